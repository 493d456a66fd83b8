use std::fmt::Debug;

use http::{HeaderMap, Method, StatusCode};

use crate::client::RemoteError;
use crate::model::idempotency::{KEY_HEADER, is_idempotent_method};
use crate::model::{ApiError, ProviderError, Retry};

/// An error with a retry class: any [`ApiError`], a [`RemoteError`],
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

    /// The server's answer, if this error is one or holds one.
    fn remote_error(&self) -> Option<&RemoteError> {
        None
    }

    /// Whether another provider could do better. By default it could if this is retryable, or if
    /// the request was never sent.
    fn may_fail_over(&self) -> bool {
        self.retry_class().is_retryable() || self.failure_kind() == FailureKind::NotSent
    }

    /// What [`failover`](crate::client::failover) may tell your own callers about this failure.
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

/// Whether a request has the same effect when it is made twice.
///
/// ```
/// use apifault::client::Idempotency;
/// use apifault::http::{HeaderMap, Method};
///
/// assert_eq!(Idempotency::of(&Method::GET, &HeaderMap::new()), Idempotency::Idempotent);
/// assert_eq!(Idempotency::of(&Method::POST, &HeaderMap::new()), Idempotency::NotIdempotent);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Idempotency {
    /// It may be repeated after any retryable failure.
    Idempotent,
    /// It may be repeated only if the server said so, or never got it.
    NotIdempotent,
}

impl Idempotency {
    /// Idempotent if the method is, or if there is an `Idempotency-Key`.
    #[must_use]
    pub fn of(method: &Method, headers: &HeaderMap) -> Self {
        let has_key = headers.get(KEY_HEADER).is_some_and(|key| !key.is_empty());
        if has_key || is_idempotent_method(method.as_str()) {
            Self::Idempotent
        } else {
            Self::NotIdempotent
        }
    }

    /// Whether such a request may be made again after a failure of this kind.
    #[must_use]
    pub fn allows_replay(self, kind: FailureKind) -> bool {
        self == Self::Idempotent || matches!(kind, FailureKind::Declared | FailureKind::NotSent)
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
