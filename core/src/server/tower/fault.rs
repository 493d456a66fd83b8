//! The inner service gave no response.

use std::io;

use apifault_runtime::interop::headers::SHOULD_RETRY;
use apifault_runtime::interop::log::Cause;
use http::{HeaderValue, Response, StatusCode};

use crate::server::layer::{Panic, RawFailure};

pub(super) type BoxError = Box<dyn std::error::Error + Send + Sync>;

pub(super) enum Fault {
    Error(BoxError),
    Panic(Panic),
}

impl From<BoxError> for Fault {
    fn from(error: BoxError) -> Self {
        Self::Error(error)
    }
}

impl From<Panic> for Fault {
    fn from(panic: Panic) -> Self {
        Self::Panic(panic)
    }
}

impl Fault {
    pub(super) fn into_failure(self) -> (Response<()>, RawFailure) {
        let (cause, io_kind) = match self {
            Self::Error(error) => {
                (Cause::of_error(&*error), error.downcast_ref().map(io::Error::kind))
            }
            Self::Panic(Panic(cause)) => (cause, None),
        };
        let mut head = Response::new(());
        // tower's errors are told by their text: naming their types would bring in tokio.
        *head.status_mut() = match cause.text() {
            "service overloaded" => StatusCode::SERVICE_UNAVAILABLE,
            "request timed out" => StatusCode::GATEWAY_TIMEOUT,
            _ if io_kind == Some(io::ErrorKind::TimedOut) => StatusCode::GATEWAY_TIMEOUT,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        // Load is shed before any work is done.
        if head.status() == StatusCode::SERVICE_UNAVAILABLE {
            head.headers_mut().insert(SHOULD_RETRY, HeaderValue::from_static("true"));
        }
        (head, RawFailure { cause: Some(cause), ..RawFailure::default() })
    }
}
