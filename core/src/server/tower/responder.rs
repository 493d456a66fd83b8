//! Turns what the inner service gave into the layer's response.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use apifault_runtime::interop::headers;
use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http::{Method, Response};
use http_body::Body;

use super::ResponseBody;
use super::fault::Fault;
use super::known_types::BodyError;
use super::rejection::RequestInputs;
#[cfg(feature = "tonic-server")]
use crate::server::layer::request::Sign;
use crate::server::layer::{BodyReader, Exchange, RawFailure, Read};

pub(super) struct Responder {
    pub(super) exchange: Exchange,
    pub(super) inputs: RequestInputs,
    #[cfg(feature = "tonic-server")]
    pub(super) outer_takes_it_for_a_call: bool,
}

pub(super) enum Step<B> {
    Send(Response<ResponseBody<B>>),
    Read(Reading<B>),
}

/// A response whose body decides what is sent.
pub(super) struct Reading<B> {
    head: Response<()>,
    /// `None` if it is known to be empty.
    body: Option<Pin<Box<B>>>,
    reader: BodyReader,
}

impl<B: Body<Data = Bytes>> Reading<B> {
    pub(super) fn poll(&mut self, cx: &mut Context<'_>, exchange: &Exchange) -> Poll<Read> {
        exchange.poll_read(&mut self.reader, cx, |cx| {
            let Some(body) = &mut self.body else { return Poll::Ready(None) };
            Poll::Ready(match ready!(body.as_mut().poll_frame(cx)) {
                Some(Ok(frame)) => frame.into_data().ok().map(Ok),
                Some(Err(error)) => Some(Err(BodyError(error).cause())),
                None => None,
            })
        })
    }
}

impl Responder {
    pub(super) fn receive<B: Body>(&self, response: Response<B>) -> Step<B> {
        #[cfg(feature = "tonic-server")]
        if self.exchange.request.grpc_call().is_some() {
            return self.receive_answer_to_a_call(response);
        }
        self.inspect(response)
    }

    pub(super) fn inspect<B: Body>(&self, mut response: Response<B>) -> Step<B> {
        // The answer to a HEAD may have lost its body already.
        let is_empty = !self.is_head() && response.body().size_hint().exact() == Some(0);
        let Some(reader) = self.exchange.inspect(&mut response, is_empty) else {
            return Step::Send(self.pass_on(response));
        };
        let (head, body) = response.into_parts();
        let (head, body) = (Response::from_parts(head, ()), (!is_empty).then(|| Box::pin(body)));
        Step::Read(Reading { head, body, reader })
    }

    pub(super) fn answer_read<B>(
        &self,
        reading: &mut Reading<B>,
        read: Read,
    ) -> Response<ResponseBody<B>> {
        let mut head = std::mem::take(&mut reading.head);
        // Without the text that a GET would have had, the length of its body is not known.
        let has_lost_its_text = matches!(&read, Read::Text(text) if text.is_empty())
            && head.headers().get(CONTENT_LENGTH).is_some_and(|length| length != "0");
        let body = match read {
            Read::Text(text) => self.exchange.replace(&mut head, self.failure_from(text)),
            Read::Broken { start, cause } => {
                let failure = RawFailure::broken(&mut head, start, cause);
                self.exchange.replace(&mut head, failure)
            }
            Read::WithoutId(body) => self.exchange.add_id(&mut head, &body),
            Read::Other { start, has_ended, text } => {
                if let Some(text) = text {
                    self.exchange.let_pass(&mut head, self.failure_from(text));
                }
                let rest = reading.body.take().filter(|_| !has_ended);
                return self.send(
                    head.map(|()| ResponseBody::resumed(start, rest, self.exchange.watch_body())),
                );
            }
        };
        self.send_whole(head, body, !has_lost_its_text)
    }

    fn failure_from(&self, text: String) -> RawFailure {
        RawFailure { blame: self.inputs.blame(&text, &self.exchange.request), text, cause: None }
    }

    pub(super) fn answer_fault<B>(&self, fault: Fault) -> Response<ResponseBody<B>> {
        #[cfg(feature = "tonic-server")]
        if let Some(answer) = self.status_in(&fault) {
            return self.send(answer);
        }
        #[cfg(feature = "tonic-server")]
        let is_panic = matches!(fault, Fault::Panic(_));
        let (mut head, failure) = fault.into_failure();
        // An unknown RPC is refused at once, and runs no handler. A REST fallback runs for any path.
        #[cfg(feature = "tonic-server")]
        if let Some(call) = self.exchange.request.grpc_call() {
            let has_run = is_panic || head.status() == http::StatusCode::GATEWAY_TIMEOUT;
            if has_run && !call.keeps_http_status {
                self.exchange.request.mark_as_served(Sign::Failure(if is_panic {
                    "INTERNAL"
                } else {
                    "DEADLINE_EXCEEDED"
                }));
            }
        }
        let body = self.exchange.replace(&mut head, failure);
        self.send_whole(head, body, true)
    }

    pub(super) fn pass_on<B>(&self, response: Response<B>) -> Response<ResponseBody<B>> {
        self.send(response.map(|body| ResponseBody::untouched(body, self.exchange.watch_body())))
    }

    pub(super) fn send_whole<B>(
        &self,
        mut head: Response<()>,
        mut body: Bytes,
        is_length_known: bool,
    ) -> Response<ResponseBody<B>> {
        if self.is_head() {
            let length = std::mem::take(&mut body).len();
            if is_length_known {
                headers::set(head.headers_mut(), CONTENT_LENGTH, length.into());
            }
        }
        self.send(head.map(|()| ResponseBody::whole(body)))
    }

    pub(super) fn send<B>(&self, mut response: Response<B>) -> Response<B> {
        #[cfg(feature = "tonic-server")]
        self.finish_answer_to_a_call(&mut response);
        self.exchange.leave(&mut response, || None);
        response
    }

    fn is_head(&self) -> bool {
        self.exchange.request.method() == Method::HEAD
    }
}
