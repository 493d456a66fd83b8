//! What the layer does differently for a gRPC call.

mod recognize;

use std::error::Error;
use std::time::Duration;

use http::header::{CONTENT_TYPE, RETRY_AFTER};
use http::{HeaderName, Response, StatusCode};
use tonic::Status;

pub(super) use self::recognize::call_in;
use crate::encode::grpc::size_of_fields;
use crate::model::grpc::{PUSHBACK, pushback_for};
use crate::model::headers::set;
use crate::report::request::{CodeInStatus, GrpcCall};
use crate::server::layer::{ErrorCode, Untouched};

/// 8 KiB, less room for the id and for what the server adds.
const MAX_TRAILER_BYTES: usize = 7 * 1024 + 512;

const STATUS: &str = "grpc-status";

/// The answer that a middleware's error stands for, if that is a status.
///
/// A status among its sources counts only if apifault made it. Any other is likely to be another
/// service's, whose text is not for our caller.
pub(super) fn answer_in(error: &(dyn Error + 'static)) -> Option<Response<()>> {
    let is_ours = |status: &&Status| status.source().is_some_and(<dyn Error>::is::<CodeInStatus>);
    let sources = std::iter::successors(error.source(), |&error| error.source()).take(64);
    let ours = || sources.filter_map(<dyn Error>::downcast_ref).find(is_ours);
    let mut answer = error.downcast_ref().or_else(ours)?.clone().into_http();
    // What any other caller would get.
    *answer.status_mut() = StatusCode::INTERNAL_SERVER_ERROR;
    Some(answer)
}

/// The answer in place of an error that was encoded as JSON during the call.
pub(super) fn answer_for<B>(response: &mut Response<B>) -> Option<Response<()>> {
    let status = response.extensions().get::<Status>();
    let mut answer = status.filter(|_| !has_status(response))?.clone().into_http();
    *answer.status_mut() = response.status();
    *answer.extensions_mut() = std::mem::take(response.extensions_mut());
    Some(answer)
}

/// Has any failure taken for text, so that a status replaces it.
///
/// Returns true if the body was not written to be a message, and must not be read.
pub(super) fn prepare<B>(response: &mut Response<B>) -> bool {
    let content_type = response.headers().get(CONTENT_TYPE);
    let is_unwanted = response.status().as_u16() >= 400
        && response.extensions().get::<Untouched>().is_none()
        && !content_type.is_some_and(|own| own.as_bytes().starts_with(b"text/plain"));
    if is_unwanted {
        response.headers_mut().remove(CONTENT_TYPE);
    }
    is_unwanted
}

pub(super) fn has_status<B>(response: &Response<B>) -> bool {
    response.headers().contains_key(STATUS)
}

/// The last step before the response leaves.
pub(super) fn settle<B>(response: &mut Response<B>, call: &GrpcCall) {
    if has_status(response) && !call.keeps_http_status {
        *response.status_mut() = StatusCode::OK;
    }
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
