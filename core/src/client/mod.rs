//! The caller's half: decode any error, retry by its meaning, fail over.
//!
//! Nothing here does I/O. With reqwest, the `reqwest` module has it wired up.
//!
//! ```
//! use std::time::Duration;
//!
//! use apifault::client::{Decision, Idempotency, RemoteError, RetryPolicy};
//!
//! let response = apifault::http::Response::builder()
//!     .status(409)
//!     .header("retry-after", "2")
//!     .body(r#"{"error":{"code":"busy","message":"Still running.","retryable":true}}"#)?;
//! let error = RemoteError::from_response(&response).unwrap();
//! assert_eq!(error.code(), Some("busy"));
//!
//! let mut attempts = RetryPolicy::new().jitter(false).start(Idempotency::NotIdempotent);
//! assert_eq!(attempts.decide(&error, Duration::ZERO), Decision::Wait(Duration::from_secs(2)));
//! # Ok::<(), apifault::http::Error>(())
//! ```

// These two have tonic in their API, which the client crate must not know.
mod decoder;
#[cfg(feature = "tonic")]
mod grpc;
mod remote;

#[doc(inline)]
pub use apifault_client::{
    Attempt, Attempts, Budget, Clock, Coded, Decision, FailoverError, FailureKind, Idempotency,
    RetryError, RetryEvent, RetryPolicy, Retryable, StopReason, failover, failover_blocking,
};

pub use self::decoder::Decoder;
pub use self::remote::RemoteError;
