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

mod decode;
pub(crate) mod excerpt;
mod failover;
#[cfg(feature = "tonic")]
mod grpc;
mod raw_json;
mod remote;
mod retry;

pub use self::decode::Decoder;
pub use self::failover::{FailoverError, failover, failover_blocking};
pub use self::remote::{Coded, RemoteError};
pub use self::retry::attempts::{Attempt, Attempts, Decision};
pub use self::retry::budget::Budget;
pub use self::retry::class::{FailureKind, Idempotency, Retryable};
pub use self::retry::error::{RetryError, StopReason};
pub use self::retry::event::RetryEvent;
pub use self::retry::policy::RetryPolicy;
pub use self::retry::run::Clock;
#[cfg(feature = "reqwest")]
pub(crate) use self::{decode::is_retryable_status, decode::may_be_xml_error, retry::run::within};
