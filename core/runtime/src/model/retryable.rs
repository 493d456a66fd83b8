//! The retry class of any error. It is here, and not with the client, for the reason that `pinned` gives.

use std::any::Any;
use std::fmt::Debug;

use http::StatusCode;

use crate::model::{ApiError, ProviderError, Retry};

/// An error with a retry class: any [`ApiError`], a `RemoteError`,
/// or an HTTP client's own.
///
/// ```
/// use apifault::Retry;
/// use apifault::client::Retryable;
///
/// #[derive(Debug)]
/// struct Deadlock;
///
/// impl Retryable for Deadlock {
///     fn retry_class(&self) -> Retry {
///         Retry::Backoff
///     }
/// }
///
/// assert!(Deadlock.may_fail_over());
/// ```
pub trait Retryable: Debug {
    /// Whether and when to try again.
    fn retry_class(&self) -> Retry;

    /// What is known about the request's fate. The default lets only idempotent ones be repeated.
    fn failure_kind(&self) -> FailureKind {
        FailureKind::Inferred
    }

    /// The code, for logs and hooks.
    fn error_code(&self) -> Option<&str> {
        None
    }

    /// The status, if there was a response.
    fn error_status(&self) -> Option<StatusCode> {
        None
    }

    /// The client's `Answer`, if this error is a server's or holds one.
    #[doc(hidden)]
    fn __answer(&self) -> Option<&dyn Any> {
        None
    }

    /// Whether another provider could do better. By default it could if this is retryable, or if
    /// the request was never sent.
    fn may_fail_over(&self) -> bool {
        self.retry_class().is_retryable() || self.failure_kind() == FailureKind::NotSent
    }

    /// What `failover` may tell your own callers about this failure.
    /// The default says only what kind it was.
    fn to_provider_error(&self, provider: &str) -> ProviderError {
        let (code, message) = match self.failure_kind() {
            FailureKind::NotSent => ("provider_unreachable", "The provider could not be reached."),
            FailureKind::Lost => ("provider_disconnected", "The provider's reply was lost."),
            FailureKind::TimedOut => ("provider_timeout", "The provider did not answer in time."),
            FailureKind::Declared | FailureKind::Inferred => {
                ("provider_error", "The provider failed.")
            }
        };
        ProviderError::new(provider, code, message)
            .with_retryable(self.retry_class().is_retryable())
    }
}

impl<E: ApiError + ?Sized> Retryable for E {
    fn retry_class(&self) -> Retry {
        self.retry()
    }

    fn failure_kind(&self) -> FailureKind {
        FailureKind::Declared
    }

    fn error_code(&self) -> Option<&str> {
        Some(self.code())
    }

    fn error_status(&self) -> Option<StatusCode> {
        Some(self.status())
    }

    fn to_provider_error(&self, provider: &str) -> ProviderError {
        ProviderError::from_error(provider, &self)
    }
}

/// What is known about a failed request's fate, and so whether making it again is safe.
///
/// ```
/// use apifault::client::{FailureKind, Idempotency};
///
/// assert!(Idempotency::NotIdempotent.allows_replay(FailureKind::NotSent));
/// assert!(!Idempotency::NotIdempotent.allows_replay(FailureKind::Lost));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// The server stated the retry class, or said that it is throttling. Any request may be repeated.
    Declared,
    /// The class is a guess from the status, and the work may have been done.
    Inferred,
    /// No connection was made. Any request may be repeated.
    NotSent,
    /// The request may have arrived, but no reply did.
    Lost,
    /// The request may have arrived, and time ran out.
    TimedOut,
}

/// Whether trying again may help after this status, when nothing else is known.
pub fn is_retryable_status(status: StatusCode) -> bool {
    matches!(status.as_u16(), 408 | 425 | 429 | 500 | 502..=504 | 506..)
}
