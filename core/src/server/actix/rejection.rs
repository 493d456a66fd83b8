//! Reads the error behind one of actix-web's responses.

use std::borrow::Cow;

use actix_web::error::{
    InternalError, JsonPayloadError, PathError, QueryPayloadError, UrlencodedError,
};
use actix_web::{Error, HttpRequest};
use apifault_runtime::Pointer;
use apifault_runtime::interop::log::Cause;
use apifault_runtime::interop::text::lossy_text;
use serde::de::value::Error as ValueError;

use crate::server::layer::json_copy::JsonCopy;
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
        let pairs = || Some(form_urlencoded::parse(request?.query_string().as_bytes()));
        let name = Blame::name_in(&complaint)
            .map(Cow::from)
            .or_else(|| only_suspect(&complaint, pairs()?));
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

type CouldCause = fn(&str) -> bool;

/// How the standard library's parsers complain, and of which values.
const COMPLAINTS: [(&str, CouldCause); 6] = [
    ("invalid digit found in string", |value| !value.bytes().all(|byte| byte.is_ascii_digit())),
    ("from empty string", str::is_empty),
    ("number too large", |value| value.starts_with(|c: char| c.is_ascii_digit() || c == '+')),
    ("number too small", |value| value.starts_with('-')),
    ("invalid float literal", |value| value.parse::<f64>().is_err()),
    ("was not `true` or `false`", |value| value.parse::<bool>().is_err()),
];

/// actix-web does not say which parameter it refused. It is named if only one can be meant.
fn only_suspect<'a>(
    complaint: &str,
    pairs: impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)>,
) -> Option<Cow<'a, str>> {
    let could_cause = |value: &str| {
        if let Some((_, quoted)) = complaint.split_once("can not parse ") {
            quoted.starts_with(&format!("{value:?}"))
        } else if let Some((_, quoted)) = complaint.split_once("unknown variant `") {
            quoted.strip_prefix(value).is_some_and(|rest| rest.starts_with('`'))
        } else {
            COMPLAINTS
                .iter()
                .find(|known| complaint.contains(known.0))
                .is_none_or(|known| known.1(value))
        }
    };
    let mut suspects = pairs.filter(|(_, value)| could_cause(value)).map(|(name, _)| name);
    let first = suspects.next()?;
    suspects.all(|other| other == first).then_some(first)
}
