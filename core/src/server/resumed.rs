//! A body whose start has already been read.

use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http_body::{Body, Frame, SizeHint};

pub(crate) struct Resumed<B> {
    /// Each is emptied as it is sent.
    start: [Bytes; 2],
    rest: Option<Pin<Box<B>>>,
}

impl<B> Resumed<B> {
    pub(crate) fn new(start: [Bytes; 2], rest: Option<Pin<Box<B>>>) -> Self {
        Self { start, rest }
    }
}

impl<B: Body<Data = Bytes>> Body for Resumed<B> {
    type Data = Bytes;
    type Error = B::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, B::Error>>> {
        let start = self.start.iter_mut().find(|chunk| !chunk.is_empty()).map(std::mem::take);
        match (start, &mut self.rest) {
            (Some(start), _) => Poll::Ready(Some(Ok(Frame::data(start)))),
            (None, Some(rest)) => rest.as_mut().poll_frame(cx),
            (None, None) => Poll::Ready(None),
        }
    }

    fn is_end_stream(&self) -> bool {
        self.start.iter().all(Bytes::is_empty) && self.rest.as_ref().is_none_or(Body::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        let start = self.start.iter().map(|chunk| chunk.len() as u64).sum();
        let rest = self.rest.as_ref().map_or(SizeHint::with_exact(0), Body::size_hint);
        let mut hint = SizeHint::new();
        hint.set_lower(rest.lower().saturating_add(start));
        if let Some(upper) = rest.upper() {
            hint.set_upper(upper.saturating_add(start));
        }
        hint
    }
}
