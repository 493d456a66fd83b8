use std::borrow::Cow;

use http::StatusCode;

use super::codes::{self, HttpError};
use super::head::Signals;
use super::{Blame, Place};
use crate::model::validation::Violations;
use crate::model::validation::serde_error::NOT_VALID;
use crate::model::{ApiError, Pointer};

/// A 4xx or 5xx that came without an envelope: an extractor's rejection, an unknown route, a
/// timeout, a panic. All that it holds is safe to send.
#[derive(Debug, Clone)]
pub struct Failure {
    status: StatusCode,
    message: String,
    blame: Option<Blame>,
    is_retryable: bool,
}

/// What the layer makes of a failure. Only a mapper needs it to own its message.
pub(super) struct Diagnosis<'a> {
    status: StatusCode,
    pub(super) message: Cow<'a, str>,
    pub(super) blame: Option<Blame>,
    pub(super) is_retryable: bool,
}

impl<'a> Diagnosis<'a> {
    pub(super) fn new(
        status: StatusCode,
        text: &'a str,
        blame: Option<Blame>,
        signals: &Signals,
        is_idempotent: bool,
    ) -> Self {
        let blame = blame.filter(|_| status.is_client_error());
        let message = match &blame {
            Some(Blame::Body(violations)) => match violations.to_string() {
                fault if fault == NOT_VALID => "The request body is not valid.".into(),
                fault => format!("The request body is not valid: {fault}").into(),
            },
            _ if status.is_client_error() && !text.is_empty() => text.into(),
            _ => codes::description(status).into(),
        };
        // The handler may have done its work, and "retryable" would have a client repeat that.
        let may_be_repeated = is_idempotent || signals.has_wait;
        let by_status = || HttpError::new(status, "", may_be_repeated).is_retryable();
        let is_retryable = signals.answer().unwrap_or_else(by_status);
        Self { status, message, blame, is_retryable }
    }

    pub(super) fn to_failure(&self) -> Failure {
        let Self { status, is_retryable, .. } = *self;
        Failure {
            status,
            message: self.message.to_string(),
            blame: self.blame.clone(),
            is_retryable,
        }
    }
}

impl Failure {
    /// One for each error status, and one for each part of a request that can be at fault.
    pub(super) fn samples() -> impl Iterator<Item = Self> {
        let blames = [
            (400, Blame::body(Pointer::root(), "")),
            (422, Blame::body(Pointer::root(), "")),
            (400, Blame::parameter(Place::Query, Some("sample"))),
        ];
        let kinds = (400..600).map(|status| (status, None));
        kinds.chain(blames.map(|(status, blame)| (status, Some(blame)))).filter_map(
            |(status, blame)| {
                let status =
                    StatusCode::from_u16(status).ok().filter(|s| s.canonical_reason().is_some())?;
                Some(Diagnosis::new(status, "", blame, &Signals::default(), false).to_failure())
            },
        )
    }

    /// The status that the framework chose.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The text of a 4xx. For a 5xx, or without text, it is a general sentence about the status.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The field at fault, if a JSON or form body was well formed but did not fit its type.
    #[must_use]
    pub fn violations(&self) -> Option<&Violations> {
        match self.blame.as_ref()? {
            Blame::Body(violations) => Some(violations),
            Blame::Parameter { .. } => None,
        }
    }

    /// The name of the query or path parameter at fault, if it can be told.
    #[must_use]
    pub fn parameter(&self) -> Option<&str> {
        match self.blame.as_ref()? {
            Blame::Parameter { name, .. } => name.as_deref(),
            Blame::Body(_) => None,
        }
    }

    /// Whether the layer would send this failure as retryable.
    ///
    /// After a timeout it is false for a request that is not idempotent: the work may have been
    /// done. Keep that by putting this in a `#[api(retryable)]` field.
    #[must_use]
    pub fn is_retryable(&self) -> bool {
        self.is_retryable
    }
}
