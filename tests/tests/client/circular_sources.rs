//! An error that is its own source hangs nothing.

use std::error::Error;
use std::fmt;
use std::sync::Arc;

use apifault::Retry;
use apifault::client::{FailureKind, RemoteError, Retryable};

#[derive(Debug)]
struct Circular;

impl fmt::Display for Circular {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("round")
    }
}

impl Error for Circular {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self)
    }
}

#[test]
fn a_grpc_status_is_read_by_its_code() {
    let mut status = tonic::Status::unavailable("down");
    status.set_source(Arc::new(Circular));
    let error = RemoteError::from(status);
    assert_eq!((error.code(), error.retry()), (Some("UNAVAILABLE"), Retry::Backoff));
}

#[tokio::test]
async fn an_error_of_reqwest_is_not_retried() {
    let body = reqwest::Body::wrap_stream(futures_util::stream::iter([Err::<String, _>(Circular)]));
    let error = reqwest::Response::from(http::Response::new(body)).bytes().await.unwrap_err();
    assert_eq!((error.retry_class(), error.failure_kind()), (Retry::Never, FailureKind::Inferred));
}
