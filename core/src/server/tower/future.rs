use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, io};

use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http::response::Parts;
use http::{HeaderMap, HeaderName, HeaderValue, Response, StatusCode};
use http_body::Body;
use pin_project_lite::pin_project;

use super::{BoxError, ResponseBody};
use crate::encode::Verbatim;
use crate::model::headers;
use crate::model::validation::Violations;
use crate::report::log::Sources;
use crate::report::request::Unscoped;
use crate::server::layer::{Exchange, Head, Panic, Read, TextReader};

/// How axum starts the text for a body that is well formed but does not fit its type.
const AXUM_DATA_ERRORS: [&str; 2] = [
    "Failed to deserialize the JSON body into the target type: ",
    "Failed to deserialize form body: ",
];

pin_project! {
    /// The future of an [`ErrorService`](super::ErrorService).
    pub struct ResponseFuture<F, B> {
        #[pin]
        inner: Option<F>,
        // Boxed, so that a success does not pay to move it around.
        failing: Option<Box<Failing<B>>>,
        exchange: Exchange,
        is_head: bool,
    }
}

enum Failing<B> {
    Reading { parts: Parts, body: Pin<Box<B>>, reader: TextReader },
    Fault(Fault),
}

/// The inner service gave no response.
pub(super) struct Fault {
    status: StatusCode,
    text: String,
}

impl From<Panic> for Fault {
    fn from(Panic(text): Panic) -> Self {
        Self { status: StatusCode::INTERNAL_SERVER_ERROR, text }
    }
}

impl From<BoxError> for Fault {
    fn from(error: BoxError) -> Self {
        let text = Sources(&*error).to_string();
        let io_kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
        // tower's errors are told by their text: naming their types would bring in tokio.
        let status = match &*text {
            "service overloaded" => StatusCode::SERVICE_UNAVAILABLE,
            "request timed out" => StatusCode::GATEWAY_TIMEOUT,
            _ if io_kind == Some(io::ErrorKind::TimedOut) => StatusCode::GATEWAY_TIMEOUT,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { status, text }
    }
}

impl<F, B> ResponseFuture<F, B> {
    pub(super) fn new(inner: Result<F, Fault>, exchange: Exchange, is_head: bool) -> Self {
        let (inner, failing) = match inner {
            Ok(inner) => (Some(inner), None),
            Err(fault) => (None, Some(Box::new(Failing::Fault(fault)))),
        };
        Self { inner, failing, exchange, is_head }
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
        let finish = Finish { exchange: this.exchange, is_head: *this.is_head };
        if let Some(inner) = this.inner.as_mut().as_pin_mut() {
            let failing = match finish.exchange.run(|| inner.poll(cx)) {
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(Ok(response))) => match finish.inspect(response) {
                    Ok(response) => return Poll::Ready(Ok(response)),
                    Err(failing) => failing,
                },
                Ok(Poll::Ready(Err(error))) => Box::new(Failing::Fault(error.into().into())),
                Err(panic) => Box::new(Failing::Fault(panic.into())),
            };
            this.inner.set(None);
            *this.failing = Some(failing);
        }
        let read = match this.failing.as_deref_mut() {
            Some(Failing::Reading { body, reader, .. }) => ready!(reader.poll(cx, |cx| {
                let frame = ready!(body.as_mut().poll_frame(cx));
                Poll::Ready(frame.and_then(|frame| frame.ok()?.into_data().ok()))
            })),
            Some(Failing::Fault(fault)) => Read::Text(std::mem::take(&mut fault.text)),
            None => return Poll::Pending,
        };
        let (parts, rest) = match this.failing.take().map(|failing| *failing) {
            Some(Failing::Reading { parts, body, .. }) => (parts, Some(body)),
            Some(Failing::Fault(Fault { status, .. })) => {
                let mut parts = Response::new(()).into_parts().0;
                parts.status = status;
                // Load is shed before any work is done.
                if status == StatusCode::SERVICE_UNAVAILABLE {
                    parts.headers.insert(headers::SHOULD_RETRY, HeaderValue::from_static("true"));
                }
                (parts, None)
            }
            None => return Poll::Pending,
        };
        Poll::Ready(Ok(match read {
            Read::Text(text) => finish.failure(parts, &text),
            Read::Other { start, has_ended } => {
                finish.respond(parts, ResponseBody::resumed(start, rest.filter(|_| !has_ended)))
            }
        }))
    }
}

struct Finish<'a> {
    exchange: &'a Exchange,
    is_head: bool,
}

impl Finish<'_> {
    /// Passes the response on, unless its body must be read first.
    #[inline]
    fn inspect<B: Body>(
        &self,
        mut response: Response<B>,
    ) -> Result<Response<ResponseBody<B>>, Box<Failing<B>>> {
        // The commonest case, without taking the response apart.
        if response.status() == StatusCode::OK {
            self.set_id(response.headers_mut());
            return Ok(response.map(ResponseBody::untouched));
        }
        let (mut parts, body) = response.into_parts();
        if let Some(error) = parts.extensions.remove::<Unscoped>()
            && let Some(body) = self.exchange.adopt(&mut parts, &error)
        {
            return Ok(self.with_new_body(parts, body, true));
        }
        if parts.extensions.get::<Verbatim>().is_some() {
            return Ok(self.respond(parts, ResponseBody::untouched(body)));
        }
        // The answer to a HEAD may have lost its body already.
        let is_known_empty = !self.is_head && body.size_hint().exact() == Some(0);
        match TextReader::for_response(&parts, is_known_empty) {
            None => Ok(self.respond(parts, ResponseBody::untouched(body))),
            Some(reader) => Err(Box::new(Failing::Reading { parts, body: Box::pin(body), reader })),
        }
    }

    fn failure<B>(&self, mut parts: Parts, text: &str) -> Response<ResponseBody<B>> {
        let had_text = parts.headers.get(CONTENT_LENGTH).is_some_and(|length| length != "0");
        let violations = AXUM_DATA_ERRORS
            .iter()
            .find_map(|start| text.strip_prefix(start))
            .filter(|_| parts.status.is_client_error());
        let body = self.exchange.replace(
            &mut parts,
            text,
            violations.map(Violations::from_path_and_complaint),
        );
        self.with_new_body(parts, body, !(had_text && text.is_empty()))
    }

    /// `is_as_for_get` is false if a GET would have had text, and so a body of another length.
    fn with_new_body<B>(
        &self,
        mut parts: Parts,
        body: Bytes,
        is_as_for_get: bool,
    ) -> Response<ResponseBody<B>> {
        if self.is_head && is_as_for_get {
            headers::set(&mut parts.headers, CONTENT_LENGTH, body.len().into());
        }
        self.respond(
            parts,
            ResponseBody::resumed(if self.is_head { Bytes::new() } else { body }, None),
        )
    }

    #[inline]
    fn respond<B>(&self, mut parts: Parts, body: B) -> Response<B> {
        self.set_id(&mut parts.headers);
        Response::from_parts(parts, body)
    }

    #[inline]
    fn set_id(&self, headers: &mut HeaderMap) {
        let id = &self.exchange.id;
        headers::set(headers, id.rules.id_header.clone(), id.value.clone());
    }
}

impl Head for Parts {
    fn status(&self) -> StatusCode {
        self.status
    }

    fn set_status(&mut self, status: StatusCode) {
        self.status = status;
    }

    fn header(&self, name: &str) -> Option<&[u8]> {
        self.headers.get(name).map(HeaderValue::as_bytes)
    }

    fn remove(&mut self, name: &str) {
        self.headers.remove(name);
    }

    fn append(&mut self, name: &HeaderName, value: &HeaderValue) {
        let _ = self.headers.try_append(name, value.clone());
    }
}

impl<F, B> fmt::Debug for ResponseFuture<F, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture").field("id", &self.exchange.id).finish_non_exhaustive()
    }
}
