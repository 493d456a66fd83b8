//! What the log and the hooks are told of an error. It outlives the error's value.

use http::StatusCode;

use super::cause::Cause;
use crate::model::declared::LogLevel;

#[cfg_attr(
    not(any(feature = "tower", feature = "actix")),
    expect(dead_code, reason = "only a layer needs the status and level later")
)]
pub(crate) struct Summary {
    pub(crate) code: String,
    pub(crate) internal_code: Option<String>,
    /// The status that the error was encoded with. A middleware may change it later.
    pub(crate) status: StatusCode,
    /// For an error that was encoded as a gRPC status.
    pub(crate) grpc_code: Option<&'static str>,
    /// The level that was declared.
    pub(crate) level: Option<LogLevel>,
    /// An id that was given to `Reply`, which beats the request's.
    pub(crate) request_id: Option<String>,
    pub(crate) cause: Cause,
    pub(crate) location: Option<String>,
    pub(crate) backtrace: Option<String>,
    /// What could not be written to the response.
    pub(crate) left_out: Vec<String>,
}

impl Summary {
    pub(crate) fn new(code: &str, status: StatusCode, cause: Cause) -> Self {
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
