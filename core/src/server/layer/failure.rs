use http::StatusCode;

use super::codes::{self, HttpError};
use crate::model::ApiError;
use crate::model::validation::Violations;

/// A 4xx or 5xx that came without an envelope: an extractor's rejection, an unknown route, a
/// timeout, a panic. All that it holds is safe to send.
#[derive(Debug, Clone)]
pub struct Failure {
    status: StatusCode,
    message: String,
    violations: Option<Violations>,
    may_be_repeated: bool,
}

impl Failure {
    pub(super) fn new(
        status: StatusCode,
        text: &str,
        violations: Option<Violations>,
        may_be_repeated: bool,
    ) -> Self {
        let message = match &violations {
            Some(violations) => format!("The request body is not valid: {violations}"),
            None if status.is_client_error() && !text.is_empty() => text.to_owned(),
            None => codes::description(status).to_owned(),
        };
        Self { status, message, violations, may_be_repeated }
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
        self.violations.as_ref()
    }

    /// Whether the layer's own code for this failure would be retryable.
    ///
    /// After a timeout it is false for a request that is not idempotent: the work may have been
    /// done. Keep that by putting this in a `#[api(retryable)]` field.
    #[must_use]
    pub fn is_retryable(&self) -> bool {
        HttpError::new(self.status, String::new(), None, self.may_be_repeated).is_retryable()
    }

    pub(super) fn into_error(self) -> HttpError {
        HttpError::new(self.status, self.message, self.violations, self.may_be_repeated)
    }
}
