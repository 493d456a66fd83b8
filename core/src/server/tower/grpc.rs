//! What the layer does differently for a gRPC call.

use std::error::Error;
use std::time::Duration;

use http::header::{CONTENT_ENCODING, CONTENT_TYPE, RETRY_AFTER};
use http::{HeaderName, HeaderValue, Request, Response, StatusCode};
use tonic::Status;

use crate::model::grpc::{PUSHBACK, pushback_for};
use crate::model::headers::set;
use crate::report::request::CodeInStatus;
use crate::server::layer::Untouched;

const STATUS: &str = "grpc-status";

/// The service that is called, if this is a gRPC call.
#[inline]
pub(super) fn service<B>(request: &Request<B>) -> Option<Box<str>> {
    let rest = request.headers().get(CONTENT_TYPE)?.as_bytes().strip_prefix(b"application/grpc")?;
    let service = request.uri().path().rsplit('/').nth(1).unwrap_or_default();
    matches!(rest.first(), None | Some(b'+' | b';')).then(|| service.into())
}

/// Lets a status pass, and has any other failure taken for text, so that a status replaces it.
pub(super) fn prepare<B>(response: &mut Response<B>) {
    let is_failure = response.status().as_u16() >= 400;
    if response.headers().contains_key(STATUS) {
        *response.status_mut() = StatusCode::OK;
    } else if is_failure && response.extensions().get::<Untouched>().is_none() {
        let content_type = response.headers().get(CONTENT_TYPE);
        if !content_type.is_some_and(|own| own.as_bytes().starts_with(b"text/plain")) {
            // Its body was not written to be a message. The layer does not read an unknown encoding.
            set(response.headers_mut(), CONTENT_TYPE, HeaderValue::from_static("text/plain"));
            set(response.headers_mut(), CONTENT_ENCODING, HeaderValue::from_static("unread"));
        }
    }
}

/// The last step before the response leaves.
pub(super) fn settle<B>(response: &mut Response<B>) {
    let source = response.extensions().get::<Status>().and_then(Error::source);
    if let Some(CodeInStatus(code)) = source.and_then(|source| source.downcast_ref()) {
        let code = code.clone();
        response.extensions_mut().insert(code);
    }
    let headers = response.headers_mut();
    let seconds = headers.get(RETRY_AFTER).and_then(|wait| wait.to_str().ok()?.parse().ok());
    if let Some(seconds) =
        seconds.filter(|_| headers.contains_key(STATUS) && !headers.contains_key(PUSHBACK))
    {
        let millis = pushback_for(Duration::from_secs(seconds));
        set(headers, HeaderName::from_static(PUSHBACK), millis.into());
    }
}
