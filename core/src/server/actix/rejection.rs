//! Reads the error behind one of actix-web's responses.

use actix_web::error::{
    InternalError, JsonPayloadError, PathError, QueryPayloadError, UrlencodedError,
};
use actix_web::{Error, HttpRequest};
use apifault_runtime::Pointer;
use apifault_runtime::interop::log::Cause;
use apifault_runtime::interop::text::lossy_text;
use serde::de::value::Error as ValueError;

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
    if error.as_error::<InternalError<ValueError>>().is_some()
        || error.as_error::<PathError>().is_some()
    {
        let pairs = request.into_iter().flat_map(|request| request.match_info().iter());
        let pairs = pairs.map(|(name, value)| (name.into(), value.into()));
        let name = only_suspect(&error.to_string(), pairs);
        return Some(Blame::parameter(Place::Path, name.as_deref()));
    }
    behind_a_handler(error, text, copy)
}

/// A service's own `error_handler` has given the error another status, and left only its text.
fn behind_a_handler(error: &Error, text: &str, copy: Option<&JsonCopy>) -> Option<Blame> {
    let in_the_body = |complaint| Blame::Body([violation(None, complaint)].into_iter().collect());
    // Unlike `text`, this is not cut short.
    let shown = error.to_string();
    let after = |start| shown.strip_prefix(start).filter(|_| text.starts_with(start));
    if let Some(complaint) = after("Json deserialize error: ") {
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
