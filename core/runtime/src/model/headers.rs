//! The headers that this library owns, and what any header may hold.

use std::time::Duration;

use http::{HeaderMap, HeaderName, HeaderValue};

pub(crate) const SHOULD_RETRY: &str = "x-should-retry";
pub(crate) const RETRY_AFTER_MS: &str = "retry-after-ms";
pub(crate) const REQUEST_ID: &str = "x-request-id";
pub(crate) const RATE_LIMIT: &str = "x-ratelimit-limit";
pub(crate) const RATE_REMAINING: &str = "x-ratelimit-remaining";
pub(crate) const RATE_RESET: &str = "x-ratelimit-reset";

/// Longer waits are sent as this: it fits the 32-bit integers that clients parse into.
pub(crate) const MAX_WAIT: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// A longer value would make proxies and clients refuse the whole response.
pub(crate) const MAX_VALUE_BYTES: usize = 8 * 1024;

/// `text` as a header value, if every HTTP version can carry it.
pub(crate) fn sendable(text: &str) -> Option<HeaderValue> {
    let text = text.trim_matches([' ', '\t']);
    let fits = text.is_ascii() && text.len() <= MAX_VALUE_BYTES;
    fits.then(|| HeaderValue::from_str(text).ok()).flatten()
}

/// `HeaderMap::insert` without its panic on a full map.
#[inline]
pub(crate) fn set(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    let _ = headers.try_insert(name, value);
}

pub(crate) fn seconds_rounded_up(duration: Duration) -> u64 {
    duration.as_secs().saturating_add(u64::from(duration.subsec_nanos() > 0))
}
pub(crate) fn millis_rounded_up(wait: Duration) -> u64 {
    let wait = wait.min(MAX_WAIT);
    wait.as_secs() * 1000 + u64::from(wait.subsec_nanos().div_ceil(1_000_000))
}
