//! What the log and the hooks are told of an error. It outlives the error's value.

use http::StatusCode;

use super::cause::Cause;
use crate::model::declared::LogLevel;

/// The fields of the event that come from the error.
#[derive(Debug)]
pub struct Summary {
    /// The public code.
    pub code: String,
    /// The code of a `public_as` variant.
    pub internal_code: Option<String>,
    /// The status that the error was encoded with. A middleware may change it later.
    pub status: StatusCode,
    /// For an error that was encoded as a gRPC status.
    pub grpc_code: Option<&'static str>,
    /// The level that was declared.
    pub level: Option<LogLevel>,
    /// An id that was given to `Reply`, which beats the request's.
    pub request_id: Option<String>,
    /// Why it happened.
    pub cause: Cause,
    /// Where it was raised.
    pub location: Option<String>,
    /// anyhow's, for a 5xx.
    pub backtrace: Option<String>,
    /// What could not be written to the response.
    pub left_out: Vec<String>,
}

impl Summary {
    /// With nothing else known.
    pub fn new(code: &str, status: StatusCode, cause: Cause) -> Self {
        Self {
            code: code.to_owned(),
            internal_code: None,
            status,
            grpc_code: None,
            level: None,
            request_id: None,
            cause,
            location: None,
            backtrace: None,
            left_out: Vec::new(),
        }
    }
}
