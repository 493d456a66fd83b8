//! What the log and the hook are told.

#![cfg_attr(not(feature = "tracing"), expect(dead_code, reason = "nothing listens"))]

use http::StatusCode;

use crate::model::ApiError;

pub(super) struct Sent<'a> {
    pub(super) error: &'a dyn ApiError,
    pub(super) status: StatusCode,
    pub(super) request_id: Option<&'a str>,
    pub(super) cause: Option<Cause<'a>>,
    /// What could not be written.
    pub(super) problems: &'a [String],
}

/// Why an error happened, for the log only.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cause<'a> {
    pub(crate) code: &'a str,
    pub(crate) text: &'a str,
}
