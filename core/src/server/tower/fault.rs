use std::io;

use http::{HeaderValue, Response, StatusCode};

use crate::model::headers::SHOULD_RETRY;
use crate::report::sent::Sources;
use crate::server::layer::Panic;

pub(super) type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// The inner service gave no response.
pub(super) struct Fault {
    status: StatusCode,
    pub(super) text: String,
    /// What to send instead, if this is a gRPC call.
    pub(super) grpc_answer: Option<Box<Response<()>>>,
}

impl From<Panic> for Fault {
    fn from(Panic(text): Panic) -> Self {
        Self { status: StatusCode::INTERNAL_SERVER_ERROR, text, grpc_answer: None }
    }
}

impl From<BoxError> for Fault {
    fn from(error: BoxError) -> Self {
        let text = Sources(&*error).to_string();
        let io_kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
        // tower's errors are told by their text: naming their types would bring in tokio.
        let status = match &*text {
            "service overloaded" => StatusCode::SERVICE_UNAVAILABLE,
            "request timed out" => StatusCode::GATEWAY_TIMEOUT,
            _ if io_kind == Some(io::ErrorKind::TimedOut) => StatusCode::GATEWAY_TIMEOUT,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { status, text, grpc_answer: super::grpc::answer_in(&*error).map(Box::new) }
    }
}

impl Fault {
    pub(super) fn head(&self) -> Response<()> {
        let mut head = Response::new(());
        *head.status_mut() = self.status;
        // Load is shed before any work is done.
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            head.headers_mut().insert(SHOULD_RETRY, HeaderValue::from_static("true"));
        }
        head
    }
}
