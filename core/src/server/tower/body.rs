use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http_body::{Body, Frame, SizeHint};
use pin_project_lite::pin_project;

use super::known_types::BodyError;
use crate::server::layer::BodyWatch;
use crate::server::resumed::Resumed;

pin_project! {
    /// The body of an [`ErrorService`](super::ErrorService)'s response.
    pub struct ResponseBody<B> {
        #[pin]
        kind: Kind<B>,
        watch: Option<BodyWatch>,
    }
}

pin_project! {
    #[project = KindProjection]
    enum Kind<B> {
        Untouched { #[pin] body: B },
        // Empty once it is sent.
        Whole { body: Bytes },
        // Boxed, so that other responses are smaller to move.
        Resumed { body: Box<Resumed<B>> },
    }
}

impl<B> ResponseBody<B> {
    pub(super) fn untouched(body: B, watch: BodyWatch) -> Self {
        Self { kind: Kind::Untouched { body }, watch: Some(watch) }
    }

    pub(super) fn whole(body: Bytes) -> Self {
        Self { kind: Kind::Whole { body }, watch: None }
    }

    pub(super) fn resumed(start: [Bytes; 2], rest: Option<Pin<Box<B>>>, watch: BodyWatch) -> Self {
        Self {
            kind: Kind::Resumed { body: Box::new(Resumed::new(start, rest)) },
            watch: Some(watch),
        }
    }
}

/// An empty body. Layers such as tower-http's CORS need one for answers of their own.
impl<B> Default for ResponseBody<B> {
    fn default() -> Self {
        Self::whole(Bytes::new())
    }
}

impl<B: Body<Data = Bytes>> Body for ResponseBody<B> {
    type Data = Bytes;
    type Error = B::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, B::Error>>> {
        let this = self.project();
        let poll = || match this.kind.project() {
            KindProjection::Untouched { body } => body.poll_frame(cx),
            KindProjection::Whole { body } => {
                Poll::Ready((!body.is_empty()).then(|| Ok(Frame::data(std::mem::take(body)))))
            }
            KindProjection::Resumed { body } => Pin::new(body).poll_frame(cx),
        };
        let Some(watch) = this.watch else { return poll() };
        watch.poll(poll).map_err(|error| {
            let error = BodyError(error);
            watch.report(error.cause());
            error.0
        })
    }

    fn is_end_stream(&self) -> bool {
        match &self.kind {
            Kind::Untouched { body } => body.is_end_stream(),
            Kind::Whole { body } => body.is_empty(),
            Kind::Resumed { body } => body.is_end_stream(),
        }
    }

    fn size_hint(&self) -> SizeHint {
        match &self.kind {
            Kind::Untouched { body } => body.size_hint(),
            Kind::Whole { body } => SizeHint::with_exact(body.len() as u64),
            Kind::Resumed { body } => body.size_hint(),
        }
    }
}

impl<B> fmt::Debug for ResponseBody<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseBody").finish_non_exhaustive()
    }
}
