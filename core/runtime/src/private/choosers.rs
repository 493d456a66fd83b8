//! Calls the function that a key such as `status_with` names.

use std::borrow::Cow;

use http::StatusCode;

use super::fields::{RetryField, StatusField, status, text};
use crate::model::{FieldWriter, Retry};

pub fn retryable_if<T: ?Sized>(error: &T, condition: fn(&T) -> bool) -> Option<Retry> {
    Some(condition(error).retry_class())
}

pub fn status_with<T, S: StatusField>(error: &T, choose: fn(&T) -> S) -> Option<StatusCode> {
    status(Some(&choose(error)))
}

pub fn code_with<'a, T>(error: &'a T, choose: fn(&'a T) -> &'a str) -> Option<&'a str> {
    text(Some(choose(error)))
}

pub fn message_with<'a, T, M: Into<Cow<'a, str>>>(
    out: &mut FieldWriter<'_, '_>,
    error: &'a T,
    choose: fn(&'a T) -> M,
) {
    if let FieldWriter::Message(out) = out {
        out.text(&choose(error).into());
    }
}
