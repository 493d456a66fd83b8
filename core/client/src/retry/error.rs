use std::any::Any;
use std::error::Error;
use std::fmt;
use std::time::Duration;

use apifault_runtime::catalog::{Code, Decoded};
use apifault_runtime::interop::retry::{FailureKind, Retryable};
use apifault_runtime::{ProviderError, Retry};
use http::StatusCode;
use serde::Deserialize;
use serde_json::Value;

use crate::answer::Answer;
use crate::coded::{Coded, coded};

/// Why a call was given up.
///
/// ```
/// use apifault::client::{Idempotency, RetryPolicy, StopReason};
///
/// #[derive(Debug, apifault::ApiError)]
/// #[api(status = 503, retry_after = "30m")]
/// struct Busy;
///
/// let error = RetryPolicy::new().run_blocking(Idempotency::Idempotent, |_| Err::<(), _>(Busy)).unwrap_err();
/// assert_eq!(error.reason(), StopReason::WaitTooLong);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// The error is not retryable.
    NotRetryable,
    /// The error is retryable, but the request is not idempotent or its body cannot be sent again.
    NotReplayable,
    /// Every retry has been used.
    Exhausted,
    /// The shared budget has no retry left.
    BudgetSpent,
    /// The server's wait is above the cap, or ends after the deadline.
    WaitTooLong,
    /// The last attempt timed out, or the next would be after the deadline.
    Timeout,
    /// The last attempt got no reply, and could not or may not be repeated.
    Transport,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotRetryable => "the error is not retryable",
            Self::NotReplayable => "the request cannot safely be sent again",
            Self::Exhausted => "no retries are left",
            Self::BudgetSpent => "the retry budget is spent",
            Self::WaitTooLong => "the server asks for too long a wait",
            Self::Timeout => "time ran out",
            Self::Transport => "there was no reply",
        })
    }
}

/// A call that was given up. Its `source` is the last error.
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 503, retry_after = "1ms")]
/// # struct Busy;
/// use apifault::client::{Idempotency, RetryPolicy};
///
/// let error = RetryPolicy::new().run_blocking(Idempotency::Idempotent, |_| Err::<(), _>(Busy)).unwrap_err();
/// assert_eq!((error.attempts(), error.code()), (3, Some("busy")));
/// assert!(matches!(error.last_error(), Some(Busy)));
/// ```
#[derive(Debug, Clone)]
pub struct RetryError<E> {
    pub(super) reason: StopReason,
    pub(super) attempts: u32,
    pub(super) wait: Option<Duration>,
    /// The last attempt did, so `last` may be from an earlier one.
    pub(super) has_timed_out: bool,
    /// The status and code of the last answer. `Display` cannot ask `E` for them.
    pub(super) answer: Option<Box<str>>,
    pub(super) last: Option<E>,
}

impl<E> RetryError<E> {
    /// Why it was given up.
    #[must_use]
    pub fn reason(&self) -> StopReason {
        self.reason
    }

    /// How many attempts were made, polls included.
    #[must_use]
    pub fn attempts(&self) -> u32 {
        self.attempts
    }

    /// The wait that the last attempt's error asked for.
    #[must_use]
    pub fn retry_after(&self) -> Option<Duration> {
        self.wait
    }

    /// The last error. There is none if the runner timed out every attempt.
    #[must_use]
    pub fn last_error(&self) -> Option<&E> {
        self.last.as_ref()
    }

    /// The last error, by value.
    #[must_use]
    pub fn into_last_error(self) -> Option<E> {
        self.last
    }
}

impl<E> fmt::Display for RetryError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.attempts == 1 { "" } else { "s" };
        write!(f, "gave up after {} attempt{plural}: {}", self.attempts, self.reason)?;
        self.answer.as_ref().map_or(Ok(()), |answer| write!(f, " (last answer: {answer})"))
    }
}

impl<E: Error + 'static> Error for RetryError<E> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.last.as_ref().map(|last| last as _)
    }
}

/// Shortcuts to the last error. Each gives `None` if that has no such part, as when the connection failed.
impl<E: Retryable> RetryError<E> {
    /// The last error's status.
    #[must_use]
    pub fn status(&self) -> Option<StatusCode> {
        self.last_error()?.error_status()
    }

    /// The last error's code.
    #[must_use]
    pub fn code(&self) -> Option<&str> {
        self.last_error()?.error_code()
    }

    /// That code as a variant of the enum that `#[api(codes = Name)]` makes.
    #[must_use]
    pub fn code_as<C: Code>(&self) -> Coded<'_, C> {
        coded(self.code())
    }

    /// The message of the server's last answer.
    #[must_use]
    pub fn message(&self) -> Option<&str> {
        self.answer()?.message.as_deref()
    }

    /// The request id of that answer.
    #[must_use]
    pub fn request_id(&self) -> Option<&str> {
        self.answer()?.request_id.as_deref()
    }

    /// The details of that answer.
    #[must_use]
    pub fn details(&self) -> Option<&Value> {
        self.answer()?.details()
    }

    /// Those details as a type of your own. Without any, it is read from `null`.
    ///
    /// # Errors
    ///
    /// If the details do not fit `T`.
    pub fn details_as<'a, T: Deserialize<'a>>(&'a self) -> Result<T, serde_json::Error> {
        self.answer().map_or_else(|| T::deserialize(Value::Null), Answer::details_as)
    }

    /// That answer as a variant of the enum that `#[api(decoded = Name)]` makes.
    #[must_use]
    pub fn decoded<D: Decoded>(&self) -> Option<D> {
        self.answer()?.decoded()
    }

    fn answer(&self) -> Option<&Answer> {
        self.__answer()?.downcast_ref()
    }

    fn decisive(&self) -> &dyn Retryable {
        match &self.last {
            Some(last) if !self.has_timed_out => last,
            _ => &AttemptTimedOut,
        }
    }
}

/// So that a failover can follow retries.
impl<E: Retryable> Retryable for RetryError<E> {
    fn retry_class(&self) -> Retry {
        self.decisive().retry_class()
    }

    fn failure_kind(&self) -> FailureKind {
        self.decisive().failure_kind()
    }

    fn error_code(&self) -> Option<&str> {
        self.decisive().error_code()
    }

    fn error_status(&self) -> Option<StatusCode> {
        self.decisive().error_status()
    }

    fn __answer(&self) -> Option<&dyn Any> {
        self.last_error()?.__answer()
    }

    fn may_fail_over(&self) -> bool {
        self.decisive().may_fail_over()
    }

    fn to_provider_error(&self, provider: &str) -> ProviderError {
        self.decisive().to_provider_error(provider)
    }
}

/// An attempt that the runner itself has cut off.
#[derive(Debug)]
pub(super) struct AttemptTimedOut;

impl Retryable for AttemptTimedOut {
    fn retry_class(&self) -> Retry {
        Retry::Backoff
    }

    fn failure_kind(&self) -> FailureKind {
        FailureKind::TimedOut
    }
}
