//! The inner service gave no response.

use std::io;

use apifault_runtime::interop::headers::SHOULD_RETRY;
use apifault_runtime::interop::log::Cause;
use apifault_runtime::interop::text::lossy_text;
use http::{HeaderValue, Response, StatusCode};

use crate::server::layer::{Panic, RawFailure};

pub(super) type BoxError = Box<dyn std::error::Error + Send + Sync>;

pub(super) enum Fault {
    Error(BoxError),
    /// An error that came before the service can have done anything with the request.
    Refusal(BoxError),
    Panic(Panic),
}

impl From<Panic> for Fault {
    fn from(panic: Panic) -> Self {
        Self::Panic(panic)
    }
}

impl Fault {
    pub(super) fn error(&self) -> Option<&BoxError> {
        match self {
            Self::Error(error) | Self::Refusal(error) => Some(error),
            Self::Panic(_) => None,
        }
    }

    pub(super) fn into_failure(self) -> (Response<()>, RawFailure) {
        let is_safe_to_repeat = matches!(&self, Self::Refusal(error) if is_shed_load(error));
        let io_kind = self.error().and_then(|error| error.downcast_ref()).map(io::Error::kind);
        let cause = match self {
            Self::Error(error) | Self::Refusal(error) => Cause::of_error(&*error),
            Self::Panic(Panic(cause)) => cause,
        };
        let mut head = Response::new(());
        // tower's errors are told by their text: each version has its own types, which bring in tokio.
        *head.status_mut() = match cause.text() {
            OVERLOADED => StatusCode::SERVICE_UNAVAILABLE,
            "request timed out" => StatusCode::GATEWAY_TIMEOUT,
            _ if io_kind == Some(io::ErrorKind::TimedOut) => StatusCode::GATEWAY_TIMEOUT,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        if is_safe_to_repeat {
            head.headers_mut().insert(SHOULD_RETRY, HeaderValue::from_static("true"));
        }
        (head, RawFailure { cause: Some(cause), ..RawFailure::default() })
    }
}

const OVERLOADED: &str = "service overloaded";

/// Whether a service of this type has tower's `LoadShed` in it. The error may else be a downstream's, which a
/// handler passes on after its work. Should Rust name types otherwise, a request only counts as unsafe.
pub(super) fn sheds_load(type_name: &str) -> bool {
    type_name.contains("LoadShed<")
}

/// `Debug` tells tower's type from a string or an `io::Error` that repeats its words.
fn is_shed_load(error: &BoxError) -> bool {
    lossy_text(format_args!("{error}")) == OVERLOADED
        && lossy_text(format_args!("{error:?}")).starts_with("Overloaded")
}
