use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http::{Method, Response, StatusCode};
use http_body::Body;
use pin_project_lite::pin_project;

use super::body_error::BodyError;
use super::fault::{BoxError, Fault};
use super::rejection::Clues;
use super::{ResponseBody, grpc};
use crate::model::headers;
use crate::report::request::GrpcCall;
use crate::server::layer::{BodyReader, Exchange, Read, Text};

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

#[expect(clippy::large_enum_variant, reason = "it is boxed if it has to wait")]
enum Failing<B> {
    Reading(Reading<B>),
    Fault(Fault),
}

struct Reading<B> {
    head: Response<()>,
    /// `None` if there is nothing in it that is wanted.
    body: Option<Pin<Box<B>>>,
    reader: BodyReader,
}

impl<B: Body<Data = Bytes>> Reading<B> {
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Read> {
        self.reader.poll(cx, |cx| {
            let Some(body) = &mut self.body else { return Poll::Ready(None) };
            let frame = ready!(body.as_mut().poll_frame(cx));
            Poll::Ready(match frame {
                Some(Ok(frame)) => frame.into_data().ok().map(Ok),
                Some(Err(error)) => Some(Err(BodyError(error).describe())),
                None => None,
            })
        })
    }
}

impl<F, B> ResponseFuture<F, B> {
    #[inline]
    pub(super) fn new(inner: F, finish: Finish) -> Self {
        Self { inner: Some(inner), failing: None, finish }
    }

    #[cold]
    pub(super) fn failed(fault: Fault, finish: Finish) -> Self {
        let failing = Some(Box::new(Failing::Fault(fault)));
        Self { inner: None, failing, finish }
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
        let finish = this.finish;
        let failing = match this.inner.as_mut().as_pin_mut() {
            None => this.failing.take().map(|failing| *failing),
            Some(inner) => Some(match finish.exchange.run(|| inner.poll(cx)) {
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(Ok(mut response))) => {
                    if finish.grpc_call(&response).is_some()
                        && let Some(answer) = grpc::answer_for(&mut response)
                    {
                        return Poll::Ready(Ok(finish.leave(answer, |()| ResponseBody::default())));
                    }
                    let Some((reader, is_empty)) = finish.inspect(&mut response) else {
                        return Poll::Ready(Ok(finish.leave(response, ResponseBody::untouched)));
                    };
                    let mut body = None;
                    let head = response.map(|own| body = (!is_empty).then(|| Box::pin(own)));
                    Failing::Reading(Reading { head, body, reader })
                }
                Ok(Poll::Ready(Err(error))) => Failing::Fault(error.into().into()),
                Err(panic) => Failing::Fault(panic.into()),
            }),
        };
        this.inner.set(None);
        Poll::Ready(Ok(match failing {
            Some(Failing::Reading(mut reading)) => match reading.poll(cx) {
                Poll::Ready(read) => finish.conclude(reading.head, read, reading.body),
                Poll::Pending => {
                    *this.failing = Some(Box::new(Failing::Reading(reading)));
                    return Poll::Pending;
                }
            },
            Some(Failing::Fault(Fault { grpc_answer: Some(answer), .. }))
                if finish.grpc_call(&answer).is_some() =>
            {
                finish.leave(*answer, |()| ResponseBody::default())
            }
            Some(Failing::Fault(fault)) => {
                finish.conclude(fault.head(), Read::Text(Text::Exact(fault.text)), None)
            }
            None => return Poll::Pending,
        }))
    }
}

pub(super) struct Finish {
    pub(super) exchange: Exchange,
    pub(super) clues: Clues,
    pub(super) outer_takes_it_for_a_call: bool,
}

/// On a response: an inner layer, which knows more of the route, has chosen between gRPC and REST.
#[derive(Clone)]
struct ProtocolChosen;

impl Finish {
    #[inline]
    fn grpc_call<B>(&self, response: &Response<B>) -> Option<&GrpcCall> {
        self.exchange
            .id
            .grpc_call()
            .filter(|_| response.extensions().get::<ProtocolChosen>().is_none())
    }

    fn is_head(&self) -> bool {
        self.exchange.id.method() == Method::HEAD
    }

    /// Also whether the body is to be taken for empty.
    #[inline]
    fn inspect<B: Body>(&self, response: &mut Response<B>) -> Option<(BodyReader, bool)> {
        if response.status() == StatusCode::OK && response.extensions().is_empty() {
            return None;
        }
        if self.exchange.id.grpc_call().is_some() && grpc::has_status(response) {
            return None;
        }
        let is_unwanted = self.grpc_call(response).is_some() && grpc::prepare(response);
        // The answer to a HEAD may have lost its body already.
        let is_empty =
            is_unwanted || !self.is_head() && response.body().size_hint().exact() == Some(0);
        Some((self.exchange.inspect(response, is_empty)?, is_empty))
    }

    fn conclude<B>(
        &mut self,
        mut head: Response<()>,
        read: Read,
        rest: Option<Pin<Box<B>>>,
    ) -> Response<ResponseBody<B>> {
        // Without the text that a GET would have had, the length of its body is not known.
        let is_length_known = self.is_head()
            && !(head.headers().get(CONTENT_LENGTH).is_some_and(|length| length != "0")
                && matches!(&read, Read::Text(text) if text.to_str().is_empty()));
        let body = match read {
            Read::Unchanged(error) => self.exchange.adopt(&mut head, &error),
            Read::Text(text) => {
                let text = text.to_str();
                let blame = self.clues.blame(&text, || self.exchange.id.route());
                self.exchange.replace(&mut head, &text, "", blame, None)
            }
            Read::Broken { start, cause } => {
                self.exchange.replace_broken(&mut head, &start, &cause, None)
            }
            Read::Other { start, has_ended } => {
                return self
                    .leave(head, |()| ResponseBody::resumed(start, rest.filter(|_| !has_ended)));
            }
        };
        if !self.is_head() {
            return self.leave(head, |()| ResponseBody::whole(body));
        }
        if is_length_known {
            headers::set(head.headers_mut(), CONTENT_LENGTH, body.len().into());
        }
        self.leave(head, |()| ResponseBody::default())
    }

    #[inline(always)]
    fn leave<A, B>(&self, mut response: Response<A>, body: impl FnOnce(A) -> B) -> Response<B> {
        self.settle(&mut response);
        response.map(body)
    }

    fn settle<B>(&self, response: &mut Response<B>) {
        if let Some(call) = self.grpc_call(response) {
            grpc::settle(response, call);
        }
        if self.outer_takes_it_for_a_call {
            response.extensions_mut().insert(ProtocolChosen);
        }
        self.exchange.leave(response, || None);
    }
}

impl<F, B> fmt::Debug for ResponseFuture<F, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture")
            .field("id", &self.finish.exchange.id)
            .finish_non_exhaustive()
    }
}
