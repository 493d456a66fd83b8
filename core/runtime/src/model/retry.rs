use std::time::Duration;

/// Whether and when a failed request should be made again.
///
/// ```
/// use std::time::Duration;
///
/// use apifault::{ApiError, Retry};
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 503, retry_after = "2s")]
/// struct Busy;
///
/// assert_eq!(Busy.retry(), Retry::After(Duration::from_secs(2)));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Retry {
    /// The same request would fail the same way.
    Never,
    /// Try again, at a pace that the caller chooses.
    Backoff,
    /// Try again, but not before this much time has passed.
    After(Duration),
    /// The work is not finished: ask again, not before the wait if there is one.
    Poll(Option<Duration>),
}

impl Retry {
    /// True for everything but [`Never`](Self::Never).
    #[must_use]
    pub const fn is_retryable(self) -> bool {
        !matches!(self, Self::Never)
    }

    /// The stated wait, if there is one.
    #[must_use]
    pub const fn wait(self) -> Option<Duration> {
        match self {
            Self::After(wait) => Some(wait),
            Self::Poll(wait) => wait,
            Self::Never | Self::Backoff => None,
        }
    }
}
