use apifault_runtime::interop::headers::{IDEMPOTENCY_KEY, is_idempotent_method};
use apifault_runtime::interop::retry::FailureKind;
use http::{HeaderMap, Method};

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
        let has_key = headers.get(IDEMPOTENCY_KEY).is_some_and(|key| !key.is_empty());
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
