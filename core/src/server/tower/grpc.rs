//! What the layer does differently for a gRPC call.

use std::error::Error;
use std::time::Duration;

use http::header::{CONTENT_TYPE, RETRY_AFTER};
use http::{HeaderName, Request, Response, StatusCode};
use tonic::Status;

use crate::encode::grpc::size_of_fields;
use crate::model::grpc::{PUSHBACK, pushback_for};
use crate::model::headers::set;
use crate::report::request::CodeInStatus;
use crate::server::layer::{ErrorCode, Untouched};

/// 8 KiB, less room for the id and for what the server adds.
const MAX_TRAILER_BYTES: usize = 7 * 1024 + 512;

const STATUS: &str = "grpc-status";

/// The service that is called, if this is a gRPC call.
#[inline]
pub(super) fn service<B>(request: &Request<B>) -> Option<Box<str>> {
    let rest = request.headers().get(CONTENT_TYPE)?.as_bytes().strip_prefix(b"application/grpc")?;
    let service = request.uri().path().rsplit('/').nth(1).unwrap_or_default();
    matches!(rest.first(), None | Some(b'+' | b';')).then(|| service.into())
}

/// The answer that a middleware's error stands for, if there is a status in it.
pub(super) fn answer_in(error: &(dyn Error + 'static)) -> Option<Response<()>> {
    let mut chain = std::iter::successors(Some(error), |&error| error.source()).take(64);
    chain.find_map(|error| error.downcast_ref::<Status>()).map(|status| status.clone().into_http())
}

/// The answer in place of an error that was encoded as JSON during the call.
pub(super) fn answer_for<B>(response: &mut Response<B>) -> Option<Response<()>> {
    let status = response.extensions().get::<Status>();
    let mut answer =
        status.filter(|_| !response.headers().contains_key(STATUS))?.clone().into_http();
    *answer.extensions_mut() = std::mem::take(response.extensions_mut());
    Some(answer)
}

/// Lets a status pass, and has any other failure taken for text, so that a status replaces it.
///
/// Returns true if the body was not written to be a message, and must not be read.
pub(super) fn prepare<B>(response: &mut Response<B>) -> bool {
    if response.headers().contains_key(STATUS) {
        *response.status_mut() = StatusCode::OK;
    }
    let content_type = response.headers().get(CONTENT_TYPE);
    let is_unwanted = response.status().as_u16() >= 400
        && response.extensions().get::<Untouched>().is_none()
        && !content_type.is_some_and(|own| own.as_bytes().starts_with(b"text/plain"));
    if is_unwanted {
        response.headers_mut().remove(CONTENT_TYPE);
    }
    is_unwanted
}

/// The last step before the response leaves.
pub(super) fn settle<B>(response: &mut Response<B>) {
    let source = response.extensions().get::<Status>().and_then(Error::source);
    if let Some(CodeInStatus(code)) = source.and_then(|source| source.downcast_ref()) {
        let code = code.clone();
        response.extensions_mut().insert(code);
    }
    let is_ours = response.extensions().get::<ErrorCode>().is_some();
    let headers = response.headers_mut();
    // What a failure had besides may not fit beside the status that has replaced it.
    if is_ours && size_of_fields(headers) > MAX_TRAILER_BYTES {
        let is_needed = |name: &HeaderName| {
            name == CONTENT_TYPE || name == RETRY_AFTER || name.as_str().starts_with("grpc-")
        };
        let needed = headers.iter().filter(|(name, _)| is_needed(name));
        *headers = needed.map(|(name, value)| (name.clone(), value.clone())).collect();
    }
    let seconds = headers.get(RETRY_AFTER).and_then(|wait| wait.to_str().ok()?.parse().ok());
    if let Some(seconds) =
        seconds.filter(|_| headers.contains_key(STATUS) && !headers.contains_key(PUSHBACK))
    {
        let millis = pushback_for(Duration::from_secs(seconds));
        set(headers, HeaderName::from_static(PUSHBACK), millis.into());
    }
}
