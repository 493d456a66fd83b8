//! Waits for the inner service's response and then, if it may be a failure, for its body.

use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::Response;
use http_body::Body;
use pin_project_lite::pin_project;

use super::ResponseBody;
use super::fault::{BoxError, Fault, sheds_load};
use super::responder::{Reading, Responder, Step};

pin_project! {
    /// The future of an [`ErrorService`](super::ErrorService).
    pub struct ResponseFuture<F, B> {
        // At most one of these three is there.
        #[pin]
        inner: Option<F>,
        reading: Option<Box<Reading<B>>>,
        fault: Option<Box<Fault>>,
        responder: Responder,
        // The type name of a service that dropped the request as it was called, and has not waited since.
        refusing: Option<&'static str>,
    }
}

impl<F, B> ResponseFuture<F, B> {
    /// `stack` is the name of the inner service's type.
    pub(super) fn called(inner: F, responder: Responder, stack: &'static str) -> Self {
        let refusing = (!responder.exchange.request.is_held_elsewhere()).then_some(stack);
        Self { inner: Some(inner), reading: None, fault: None, responder, refusing }
    }

    pub(super) fn failed(fault: Fault, responder: Responder) -> Self {
        Self { inner: None, reading: None, fault: Some(Box::new(fault)), responder, refusing: None }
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
        let responder = this.responder;
        if let Some(inner) = this.inner.as_mut().as_pin_mut() {
            let refusing = this.refusing.take();
            match responder.exchange.run(|| inner.poll(cx)) {
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(Ok(response))) => match responder.receive(response) {
                    Step::Send(response) => return Poll::Ready(Ok(response)),
                    // A failure's body is nearly always there at once.
                    Step::Read(mut reading) => match reading.poll(cx, &responder.exchange) {
                        Poll::Ready(read) => {
                            return Poll::Ready(Ok(responder.answer_read(&mut reading, read)));
                        }
                        Poll::Pending => *this.reading = Some(Box::new(reading)),
                    },
                },
                Ok(Poll::Ready(Err(error))) if refusing.is_some_and(sheds_load) => {
                    *this.fault = Some(Box::new(Fault::Refusal(error.into())));
                }
                Ok(Poll::Ready(Err(error))) => {
                    *this.fault = Some(Box::new(Fault::Error(error.into())))
                }
                Err(panic) => *this.fault = Some(Box::new(panic.into())),
            }
            this.inner.set(None);
        }
        if let Some(fault) = this.fault.take() {
            return Poll::Ready(Ok(responder.answer_fault(*fault)));
        }
        let Some(reading) = this.reading else { return Poll::Pending };
        let read = ready!(reading.poll(cx, &responder.exchange));
        let response = responder.answer_read(reading, read);
        *this.reading = None;
        Poll::Ready(Ok(response))
    }
}

impl<F, B> fmt::Debug for ResponseFuture<F, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture")
            .field("id", &self.responder.exchange.request)
            .finish_non_exhaustive()
    }
}
