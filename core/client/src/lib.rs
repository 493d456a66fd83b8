#![doc = include_str!("../README.md")]
#![warn(missing_docs, missing_debug_implementations, unreachable_pub)]

mod answer;
mod coded;
mod decode;
mod excerpt;
mod failover;
#[doc(hidden)]
pub mod interop;
mod raw_json;
mod retry;

pub use apifault_runtime::interop::retry::{FailureKind, Retryable};

pub use self::coded::Coded;
pub use self::failover::{FailoverError, failover, failover_blocking};
pub use self::retry::attempts::{Attempt, Attempts, Decision};
pub use self::retry::budget::Budget;
pub use self::retry::error::{RetryError, StopReason};
pub use self::retry::event::RetryEvent;
pub use self::retry::idempotency::Idempotency;
pub use self::retry::policy::RetryPolicy;
pub use self::retry::run::Clock;
