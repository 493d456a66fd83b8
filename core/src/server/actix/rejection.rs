//! Reads the error behind one of actix-web's responses.

use actix_web::error::{
    InternalError, JsonPayloadError, PathError, QueryPayloadError, UrlencodedError,
};
use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_TYPE, HeaderValue};
use actix_web::{Error, HttpRequest};
use apifault_runtime::Pointer;
use apifault_runtime::interop::log::Cause;
use apifault_runtime::interop::text::lossy_text;
use serde::de::value::Error as ValueError;

use crate::server::layer::evidence::{BodyKind, quotes_from_path};
use crate::server::layer::json_copy::JsonCopy;
use crate::server::layer::suspect::{self, only_suspect};
use crate::server::layer::{Blame, Place};
use crate::validation::Violations;
use crate::validation::serde_error::violation;

/// The error with its sources. anyhow's show in the alternate form.
pub(super) fn cause(error: &Error) -> Cause {
    match error.as_error::<Box<dyn std::error::Error>>() {
        Some(boxed) => Cause::of_error(&**boxed),
        None => Cause::of_error(error).with_text(lossy_text(format_args!("{error:#}"))),
    }
}

/// `text` is the body of the error's response.
pub(super) fn blame(
    error: &Error,
    text: &str,
    request: Option<&HttpRequest>,
    copy: Option<&JsonCopy>,
) -> Option<Blame> {
    if let Some(JsonPayloadError::Deserialize(error)) = error.as_error() {
        let body = copy.map(JsonCopy::take).unwrap_or_default();
        return error.is_data().then(|| Blame::Body(Violations::from_json_error(error, &body)));
    }
    if let Some(UrlencodedError::Parse(error)) = error.as_error() {
        return Some(Blame::body(Pointer::root(), &error.to_string()));
    }
    if let Some(QueryPayloadError::Deserialize(error)) = error.as_error() {
        let complaint = error.to_string();
        let name = suspect::in_query(&complaint, request.map_or("", HttpRequest::query_string));
        return Some(Blame::parameter(Place::Query, name.as_deref()));
    }
    if is_about_the_path(error, request) {
        let pairs = request.into_iter().flat_map(|request| request.match_info().iter());
        let pairs = pairs.map(|(name, value)| (name.into(), value.into()));
        let name = only_suspect(&error.to_string(), pairs);
        return Some(Blame::parameter(Place::Path, name.as_deref()));
    }
    behind_a_handler(error, text, request, copy)
}

/// actix-web sends serde's own error as a 404. With any other status it may be a handler's, from a value
/// that the handler has parsed.
fn is_about_the_path(error: &Error, request: Option<&HttpRequest>) -> bool {
    let Some(inner) = error.as_error::<InternalError<ValueError>>() else {
        return error.as_error::<PathError>().is_some();
    };
    let complaint = inner.to_string();
    let mut pairs = request.into_iter().flat_map(|request| request.match_info().iter());
    error.as_response_error().status_code() == StatusCode::NOT_FOUND
        || pairs.any(|(_, value)| quotes_from_path(&complaint, value))
}

fn body_kind(request: &HttpRequest) -> BodyKind {
    let content_type = request.headers().get(CONTENT_TYPE).map(HeaderValue::as_bytes);
    BodyKind::of(request.method().as_str(), content_type)
}

/// A service's own `error_handler` has given the error another status, and left only its text.
fn behind_a_handler(
    error: &Error,
    text: &str,
    request: Option<&HttpRequest>,
    copy: Option<&JsonCopy>,
) -> Option<Blame> {
    let in_the_body = |complaint| Blame::Body([violation(None, complaint)].into_iter().collect());
    // Unlike `text`, this is not cut short.
    let shown = error.to_string();
    let after = |start| shown.strip_prefix(start).filter(|_| text.starts_with(start));
    if let Some(complaint) = after("Json deserialize error: ")
        && (error.as_error::<InternalError<JsonPayloadError>>().is_some()
            || request.map_or(BodyKind::Other, body_kind).can_cause_json_complaint(complaint))
    {
        let body = copy.map(JsonCopy::take).unwrap_or_default();
        let is_about_syntax = serde_json::from_slice::<serde_json::Value>(&body)
            .is_err_and(|syntax| syntax.to_string() == complaint);
        return (!is_about_syntax).then(|| in_the_body(complaint));
    }
    if error.as_error::<InternalError<UrlencodedError>>().is_some() {
        return Some(in_the_body(after("Parse error: ")?.trim_end_matches('.')));
    }
    let in_query = error.as_error::<InternalError<QueryPayloadError>>().map(|_| Place::Query);
    let in_path = error.as_error::<InternalError<PathError>>().map(|_| Place::Path);
    Some(Blame::parameter(in_query.or(in_path)?, None))
}
