//! What the log and the hooks are told of an error. It outlives the error's value.

use std::borrow::Cow;

use http::StatusCode;

use super::cause::Cause;
use super::{backtrace, scope};
use crate::encode::Resolved;
use crate::model::ApiError;
use crate::model::declared::LogLevel;
use crate::model::declared::slot::location_of;
use crate::model::text::OneLine;

/// The fields of the event that come from the error.
#[derive(Debug)]
pub struct Summary {
    /// The public code. A response in a format of the service's own has none.
    pub code: Option<Cow<'static, str>>,
    /// The code of a `public_as` variant.
    pub internal_code: Option<String>,
    /// The status that the error was encoded with. A middleware may change it later.
    pub status: StatusCode,
    /// For an error that was encoded as a gRPC status.
    pub grpc_code: Option<&'static str>,
    /// The level that was declared.
    pub level: Option<LogLevel>,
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
    pub fn new(code: Option<Cow<'static, str>>, status: StatusCode, cause: Cause) -> Self {
        Self {
            code,
            internal_code: None,
            status,
            grpc_code: None,
            level: None,
            cause,
            location: None,
            backtrace: None,
            left_out: Vec::new(),
        }
    }

    /// Of `error`, which has been encoded as `resolved`.
    pub fn of(error: &dyn ApiError, resolved: &Resolved<'_>, left_out: &[String]) -> Self {
        let is_our_fault = resolved.status.is_server_error();
        let cause =
            if is_our_fault { Cause::of_api_error(error) } else { Cause::without_sources(error) };
        // The text of a type that is no `Error` is its `Debug`, which has any backtrace in it.
        let wants_backtrace = is_our_fault && error.as_error().is_some();
        let location = location_of(error).or_else(|| Some(scope::access(|scope| scope.location)?));
        Self {
            internal_code: error.internal_code().map(str::to_owned),
            level: resolved.log_level(),
            location: location.map(|location| OneLine(location).to_string()),
            backtrace: wants_backtrace.then(|| backtrace::captured_in(error)).flatten(),
            left_out: left_out.to_vec(),
            ..Self::new(Some(resolved.code()), resolved.status, cause)
        }
    }
}
