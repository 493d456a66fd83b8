//! Decoding, retrying and failing over.

mod circular_sources;
mod declared;
mod decoded;
mod decoding;
mod failover;
mod over_http;
mod policy;
mod properties;
mod redirects;
mod redirects_under_load;
mod runners;
mod scenarios;
mod services;
mod shapes;
mod shortcuts;
mod waits;

use std::time::Duration;

use apifault::client::{RemoteError, RetryPolicy};
use serde_json::{Value, json};

const SECOND: Duration = Duration::from_secs(1);

fn response(
    status: u16,
    headers: &[(&str, &str)],
    body: impl AsRef<[u8]>,
) -> http::Response<Vec<u8>> {
    let builder =
        headers.iter().fold(http::Response::builder(), |b, (name, value)| b.header(*name, *value));
    builder.status(status).body(body.as_ref().to_vec()).unwrap()
}

fn decode(status: u16, headers: &[(&str, &str)], body: impl AsRef<[u8]>) -> RemoteError {
    RemoteError::from_response(&response(status, headers, body)).unwrap()
}

/// The response in a row of a data file.
fn response_in(row: &Value) -> http::Response<Vec<u8>> {
    let headers = row["headers"].as_object().unwrap().iter();
    let headers: Vec<_> = headers.map(|(name, value)| (&**name, value.as_str().unwrap())).collect();
    response(row["status"].as_u64().unwrap() as u16, &headers, row["body"].as_str().unwrap())
}

/// In the form of a row's `expect`.
fn facts_of(error: &RemoteError) -> Value {
    json!({
        "code": error.code(),
        "message": error.message(),
        "retryable": error.is_retryable(),
        "retry_after_ms": error.retry_after().map(|wait| wait.as_millis() as u64),
        "request_id": error.request_id(),
    })
}

/// For tests over real sockets, where a paused clock would run ahead of the network.
fn without_waits() -> RetryPolicy {
    RetryPolicy::new()
        .backoff(Duration::ZERO, Duration::ZERO)
        .poll_interval(Duration::ZERO, Duration::ZERO)
}
