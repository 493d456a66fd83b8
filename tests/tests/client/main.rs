//! Decoding, retrying and failing over.

mod decoded;
mod decoding;
mod failover;
mod over_http;
mod policy;
mod properties;
mod redirects;
mod runners;
mod services;
mod shapes;
mod waits;

use std::time::Duration;

use apifault::client::{RemoteError, RetryPolicy};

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

/// For tests over real sockets, where a paused clock would run ahead of the network.
fn without_waits() -> RetryPolicy {
    RetryPolicy::new()
        .backoff(Duration::ZERO, Duration::ZERO)
        .poll_interval(Duration::ZERO, Duration::ZERO)
}
