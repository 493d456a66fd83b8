use std::fmt::{Display, Write};
use std::time::Duration;

use http::header::RETRY_AFTER;
use http::{HeaderMap, HeaderName, HeaderValue};

use crate::model::rate_limit;

pub(crate) const SHOULD_RETRY: &str = "x-should-retry";
pub(crate) const RETRY_AFTER_MS: &str = "retry-after-ms";
pub(crate) const REQUEST_ID: &str = "x-request-id";

/// Longer waits are sent as this: it fits the 32-bit integers that clients parse into.
pub(crate) const MAX_WAIT: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// A longer value would make proxies and clients refuse the whole response.
const MAX_VALUE_BYTES: usize = 8 * 1024;

/// The derive rejects the same names at compile time.
const OWNED: [&str; 11] = [
    "content-type",
    "content-length",
    "content-encoding",
    "transfer-encoding",
    "retry-after",
    RETRY_AFTER_MS,
    SHOULD_RETRY,
    REQUEST_ID,
    rate_limit::LIMIT,
    rate_limit::REMAINING,
    rate_limit::RESET,
];

/// Where [`ApiError::write_headers`](crate::ApiError::write_headers) adds response headers.
#[derive(Debug)]
pub struct Headers<'a>(pub(crate) &'a mut HeaderMap);

impl Headers<'_> {
    /// Adds a header, after any others of the same name.
    ///
    /// It is dropped if the name is not valid or is one that this library writes, or if the
    /// value is over 8 KiB or holds anything but visible ASCII, spaces and tabs.
    pub fn append(&mut self, name: &str, value: impl Display) {
        let mut text = String::new();
        if write!(text, "{value}").is_ok()
            && let Some(value) = sendable(&text)
        {
            self.append_value(name, value);
        }
    }

    pub(crate) fn append_value(&mut self, name: &str, value: HeaderValue) {
        if let Ok(name) = HeaderName::from_bytes(name.as_bytes())
            && !OWNED.contains(&name.as_str())
            && value.len() <= MAX_VALUE_BYTES
        {
            // A full map drops the header.
            let _ = self.0.try_append(name, value);
        }
    }
}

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

pub(crate) fn write_wait(headers: &mut HeaderMap, wait: Duration) {
    let wait = wait.min(MAX_WAIT);
    set(headers, RETRY_AFTER, seconds_rounded_up(wait).into());
    if wait.subsec_nanos() > 0 {
        let millis = wait.as_secs() * 1000 + u64::from(wait.subsec_nanos().div_ceil(1_000_000));
        set(headers, const { HeaderName::from_static(RETRY_AFTER_MS) }, millis.into());
    }
}
