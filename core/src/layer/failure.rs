use http::StatusCode;

use super::codes::{self, HttpError};
use crate::validation::Violations;

/// A 4xx or 5xx that came without an envelope: an extractor's rejection, an unknown route, a
/// timeout, a panic. All that it holds is safe to send.
#[derive(Debug, Clone)]
pub struct Failure {
    status: StatusCode,
    message: String,
    violations: Option<Violations>,
    is_idempotent: bool,
}

impl Failure {
    pub(super) fn new(
        status: StatusCode,
        text: &str,
        violations: Option<Violations>,
        is_idempotent: bool,
    ) -> Self {
        let message = match &violations {
            Some(violations) => format!("The request body is not valid: {violations}"),
            None if status.is_client_error() && !text.is_empty() => text.to_owned(),
            None => codes::description(status).to_owned(),
        };
        Self { status, message, violations, is_idempotent }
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

    /// The field at fault, if a JSON body was well formed but did not fit its type.
    #[must_use]
    pub fn violations(&self) -> Option<&Violations> {
        self.violations.as_ref()
    }

    /// Whether the request has an idempotent method or an `Idempotency-Key`.
    ///
    /// If not, a timeout should not be called retryable: the work may have been done.
    #[must_use]
    pub fn is_idempotent(&self) -> bool {
        self.is_idempotent
    }

    pub(super) fn into_error(self) -> HttpError {
        HttpError::new(self.status, self.message, self.violations, self.is_idempotent)
    }
}
