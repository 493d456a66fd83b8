use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http::{Method, Response, StatusCode};
use http_body::Body;
use pin_project_lite::pin_project;

use super::fault::{BoxError, Fault};
use super::rejection::Clues;
use super::{ResponseBody, grpc};
use crate::model::headers;
use crate::server::layer::{BodyReader, Exchange, Read};

pin_project! {
    /// The future of an [`ErrorService`](super::ErrorService).
    pub struct ResponseFuture<F, B> {
        #[pin]
        inner: Option<F>,
        // Boxed, so that a success does not pay to move it around.
        failing: Option<Box<Failing<B>>>,
        finish: Finish,
    }
}

#[expect(clippy::large_enum_variant, reason = "it is only ever in a box")]
enum Failing<B> {
    Reading { head: Response<()>, body: Pin<Box<B>>, reader: BodyReader },
    Fault(Fault),
}

impl<F, B> ResponseFuture<F, B> {
    pub(super) fn new(inner: Result<F, Fault>, exchange: Exchange, clues: Clues) -> Self {
        let (inner, failing) = match inner {
            Ok(inner) => (Some(inner), None),
            Err(fault) => (None, Some(Box::new(Failing::Fault(fault)))),
        };
        Self { inner, failing, finish: Finish { exchange, clues } }
    }
}

impl<F, B, E> Future for ResponseFuture<F, B>
where
    F: Future<Output = Result<Response<B>, E>>,
    E: Into<BoxError>,
    B: Body<Data = Bytes>,
{
    type Output = Result<Response<ResponseBody<B>>, Infallible>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let mut this = self.project();
        let finish = &*this.finish;
        if let Some(inner) = this.inner.as_mut().as_pin_mut() {
            let failing = match finish.exchange.run(|| inner.poll(cx)) {
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(Ok(mut response))) => {
                    if finish.is_grpc()
                        && let Some(answer) = grpc::answer_for(&mut response)
                    {
                        return Poll::Ready(Ok(finish.leave(answer, |()| ResponseBody::default())));
                    }
                    let Some(reader) = finish.inspect(&mut response) else {
                        return Poll::Ready(Ok(finish.leave(response, ResponseBody::untouched)));
                    };
                    let (head, body) = response.into_parts();
                    Failing::Reading {
                        head: Response::from_parts(head, ()),
                        body: Box::pin(body),
                        reader,
                    }
                }
                Ok(Poll::Ready(Err(error))) => Failing::Fault(error.into().into()),
                Err(panic) => Failing::Fault(panic.into()),
            };
            this.inner.set(None);
            *this.failing = Some(Box::new(failing));
        }
        let read = match this.failing.as_deref_mut() {
            Some(Failing::Reading { body, reader, .. }) => ready!(reader.poll(cx, |cx| {
                let frame = ready!(body.as_mut().poll_frame(cx));
                Poll::Ready(frame.and_then(|frame| frame.ok()?.into_data().ok()))
            })),
            Some(Failing::Fault(fault)) => {
                match fault.grpc_answer.take().filter(|_| finish.is_grpc()) {
                    Some(answer) => {
                        return Poll::Ready(
                            Ok(finish.leave(*answer, |()| ResponseBody::default())),
                        );
                    }
                    None => Read::Text(std::mem::take(&mut fault.text)),
                }
            }
            None => return Poll::Pending,
        };
        let (head, rest) = match this.failing.take().map(|failing| *failing) {
            Some(Failing::Reading { head, body, .. }) => (head, Some(body)),
            Some(Failing::Fault(fault)) => (fault.head(), None),
            None => return Poll::Pending,
        };
        Poll::Ready(Ok(finish.conclude(head, read, rest)))
    }
}

struct Finish {
    exchange: Exchange,
    clues: Clues,
}

impl Finish {
    #[inline]
    fn is_grpc(&self) -> bool {
        self.exchange.id.grpc_service().is_some()
    }

    fn is_head(&self) -> bool {
        self.exchange.id.method() == Method::HEAD
    }

    #[inline]
    fn inspect<B: Body>(&self, response: &mut Response<B>) -> Option<BodyReader> {
        if response.status() == StatusCode::OK && response.extensions().is_empty() {
            return None;
        }
        if self.is_grpc() {
            grpc::prepare(response);
        }
        // The answer to a HEAD may have lost its body already.
        let is_known_empty = !self.is_head() && response.body().size_hint().exact() == Some(0);
        self.exchange.inspect(response, is_known_empty)
    }

    fn conclude<B>(
        &self,
        mut head: Response<()>,
        read: Read,
        rest: Option<Pin<Box<B>>>,
    ) -> Response<ResponseBody<B>> {
        let had_length = head.headers().get(CONTENT_LENGTH).is_some_and(|length| length != "0");
        // Without the text that a GET would have had, the length of its body is not known.
        let is_as_for_get = !(had_length && matches!(&read, Read::Text(text) if text.is_empty()));
        let body = match read {
            Read::Unchanged(error) => self.exchange.adopt(&mut head, &error),
            Read::Text(text) => {
                let blame = self.clues.blame(&text, self.exchange.id.route());
                self.exchange.replace(&mut head, &text, "", blame)
            }
            Read::Other { start, has_ended } => {
                return self
                    .leave(head, |()| ResponseBody::resumed(start, rest.filter(|_| !has_ended)));
            }
        };
        if !self.is_head() {
            return self.leave(head, |()| ResponseBody::whole(body));
        }
        if is_as_for_get {
            headers::set(head.headers_mut(), CONTENT_LENGTH, body.len().into());
        }
        self.leave(head, |()| ResponseBody::default())
    }

    #[inline]
    fn leave<A, B>(&self, mut response: Response<A>, body: impl FnOnce(A) -> B) -> Response<B> {
        if self.is_grpc() {
            grpc::settle(&mut response);
        }
        self.exchange.leave(&mut response, || None);
        response.map(body)
    }
}

impl<F, B> fmt::Debug for ResponseFuture<F, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture")
            .field("id", &self.finish.exchange.id)
            .finish_non_exhaustive()
    }
}
