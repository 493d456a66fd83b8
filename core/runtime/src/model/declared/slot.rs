//! How the runtime reads the fields of a derived value.
//!
//! The derive writes one `match`, in `ApiError::__fill`, which is quicker to compile than a method for
//! each role. An arm offers all of its variant's fields, and only the one that fits the slot is read.

use std::fmt::Display;
use std::time::{Duration, SystemTime};

use http::StatusCode;

use crate::model::{ApiError, Details, Headers, MessageWriter, ProviderError, RateLimit, Retry};

/// What is wanted of an error that lives for `'e`. It starts with what the declaration says.
pub enum Slot<'e, 'a, 'out> {
    Code(&'a mut &'e str),
    Type(&'a mut &'e str),
    Status(&'a mut StatusCode),
    /// The class of this value, if the variant's depends on it.
    Condition(&'a mut Option<Retry>),
    Wait(&'a mut Option<Wait>),
    Param(&'a mut Option<&'e str>),
    ProviderErrors(&'a mut &'e [ProviderError]),
    RateLimit(&'a mut Option<RateLimit>),
    Location(&'a mut Option<&'e dyn Display>),
    Message(&'a mut MessageWriter<'out>),
    Details(&'a mut Details<'out>),
    Headers(&'a mut Headers<'out>),
}

/// What a `retry_after` field holds.
#[derive(Clone, Copy)]
pub enum Wait {
    For(Duration),
    Until(SystemTime),
}

impl Wait {
    pub(super) fn left(self) -> Duration {
        match self {
            Self::For(wait) => wait,
            Self::Until(time) => time.duration_since(SystemTime::now()).unwrap_or_default(),
        }
    }
}

/// `ApiError::code` of a derived type.
#[inline]
pub fn code_of<T: ApiError + ?Sized>(error: &T) -> &str {
    let mut code = error.__declared().code();
    error.__fill(&mut Slot::Code(&mut code));
    code
}

/// `ApiError::status` of a derived type.
#[inline]
pub fn status_of<T: ApiError + ?Sized>(error: &T) -> StatusCode {
    let mut status = error.__declared().status();
    error.__fill(&mut Slot::Status(&mut status));
    status
}

/// The error's own `retry_after` field, and not that of a nested error.
pub(crate) fn wait_of(error: &dyn ApiError) -> Option<Wait> {
    let mut wait = None;
    error.__fill(&mut Slot::Wait(&mut wait));
    wait
}

/// Where the error was raised. A place that an inner error knows is nearer to the fault, and so
/// comes first.
#[cfg(feature = "tracing")]
pub(crate) fn location_of(error: &dyn ApiError) -> Option<&dyn Display> {
    let mut location = error.__declared().inner().and_then(location_of);
    error.__fill(&mut Slot::Location(&mut location));
    location
}
