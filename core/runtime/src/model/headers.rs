//! The headers that this library owns, and what any header may hold.

use std::time::Duration;

use http::{HeaderMap, HeaderName, HeaderValue};

/// Whether trying again can help.
pub const SHOULD_RETRY: &str = "x-should-retry";
/// A wait that is not whole seconds.
pub const RETRY_AFTER_MS: &str = "retry-after-ms";
/// The request's id.
pub const REQUEST_ID: &str = "x-request-id";
/// Requests allowed in one window.
pub const RATE_LIMIT: &str = "x-ratelimit-limit";
/// Requests left in this window.
pub const RATE_REMAINING: &str = "x-ratelimit-remaining";
/// When the allowance is renewed.
pub const RATE_RESET: &str = "x-ratelimit-reset";
/// Makes a request safe to repeat.
pub const IDEMPOTENCY_KEY: &str = "idempotency-key";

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
pub fn set(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    let _ = headers.try_insert(name, value);
}

pub(crate) fn seconds_rounded_up(duration: Duration) -> u64 {
    duration.as_secs().saturating_add(u64::from(duration.subsec_nanos() > 0))
}

pub(crate) fn millis_rounded_up(wait: Duration) -> u64 {
    let wait = wait.min(MAX_WAIT);
    wait.as_secs() * 1000 + u64::from(wait.subsec_nanos().div_ceil(1_000_000))
}

/// Whether a request is safe to repeat without a key: by RFC 9110, section 9.2.2, or as a `QUERY`.
pub fn is_idempotent_method(method: &str) -> bool {
    matches!(method, "GET" | "HEAD" | "OPTIONS" | "TRACE" | "PUT" | "DELETE" | "QUERY")
}
