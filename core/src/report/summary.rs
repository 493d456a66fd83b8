//! What the log and the hooks are told of an error. It outlives the error's value.

use std::error::Error;
use std::fmt::{self, Display};

use http::StatusCode;

use crate::model::ApiError;
use crate::model::declared::LogLevel;
use crate::model::json::lossy_text;

/// A source chain can be circular.
const MAX_SOURCES: usize = 64;

pub(crate) struct Summary {
    pub(crate) code: String,
    pub(crate) internal_code: Option<String>,
    /// The status that the error was encoded with. A middleware may change it later.
    pub(crate) status: StatusCode,
    /// The level that was declared.
    pub(crate) level: Option<LogLevel>,
    /// An id that was given to `Reply`, which beats the request's.
    pub(crate) request_id: Option<String>,
    pub(crate) cause: String,
    /// What could not be written to the response.
    pub(crate) left_out: Vec<String>,
}

/// The error and its sources or, for a type that is not an `Error`, its `Debug`.
pub(super) fn cause_of(error: &dyn ApiError) -> String {
    match error.as_error() {
        Some(error) => lossy_text(Sources(error)),
        None => lossy_text(format_args!("{error:?}")),
    }
}

/// An error and its sources, joined by colons.
pub(crate) struct Sources<'a>(pub(crate) &'a (dyn Error + 'a));

impl Display for Sources<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One failing `Display` must not hide the causes behind it.
        let _ = write!(f, "{}", self.0);
        for source in std::iter::successors(self.0.source(), |&e| e.source()).take(MAX_SOURCES) {
            let _ = write!(f, ": {source}");
        }
        Ok(())
    }
}
