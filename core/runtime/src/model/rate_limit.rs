use std::time::{Duration, SystemTime, UNIX_EPOCH};

use http::{HeaderMap, HeaderName};

use crate::model::headers::{
    self, MAX_WAIT, RATE_LIMIT, RATE_REMAINING, RATE_RESET, seconds_rounded_up,
};

/// A caller's allowance, sent as `x-ratelimit-limit`, `-remaining` and `-reset`.
///
/// Mark a field with `#[api(rate_limit)]` to send it with an error. For a success, return it
/// from an axum handler as `(limit, body)`, or use [`write_to`](Self::write_to) or
/// [`headers`](Self::headers).
///
/// ```
/// use std::time::Duration;
///
/// use apifault::{RateLimit, http::HeaderMap};
///
/// let mut headers = HeaderMap::new();
/// RateLimit::resetting_in(100, 42, Duration::from_secs(30)).write_to(&mut headers);
/// assert_eq!(headers["x-ratelimit-remaining"], "42");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RateLimit {
    limit: u64,
    remaining: u64,
    reset: SystemTime,
}

impl RateLimit {
    /// An allowance that is renewed at `reset`.
    #[must_use]
    pub const fn new(limit: u64, remaining: u64, reset: SystemTime) -> Self {
        Self { limit, remaining, reset }
    }

    /// An allowance that is renewed `wait` from now, in a year at the latest.
    #[must_use]
    pub fn resetting_in(limit: u64, remaining: u64, wait: Duration) -> Self {
        Self::new(limit, remaining, SystemTime::now() + wait.min(MAX_WAIT))
    }

    /// Requests allowed in one window.
    #[must_use]
    pub const fn limit(&self) -> u64 {
        self.limit
    }

    /// Requests left in this window.
    #[must_use]
    pub const fn remaining(&self) -> u64 {
        self.remaining
    }

    /// When the allowance is renewed.
    #[must_use]
    pub const fn reset(&self) -> SystemTime {
        self.reset
    }

    /// The three headers, in a form that any framework takes. The reset is in Unix seconds,
    /// rounded up.
    pub fn headers(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        let reset = self.reset.duration_since(UNIX_EPOCH).map_or(0, seconds_rounded_up);
        [(RATE_LIMIT, self.limit), (RATE_REMAINING, self.remaining), (RATE_RESET, reset)]
            .into_iter()
    }

    /// Sets the three headers.
    pub fn write_to(&self, headers: &mut HeaderMap) {
        for (name, value) in self.headers() {
            headers::set(headers, HeaderName::from_static(name), value.into());
        }
    }
}
