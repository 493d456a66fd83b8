use std::fmt::{Display, Write};

use http::{HeaderMap, HeaderName, HeaderValue};

use crate::model::headers::{
    MAX_VALUE_BYTES, RATE_LIMIT, RATE_REMAINING, RATE_RESET, REQUEST_ID, RETRY_AFTER_MS,
    SHOULD_RETRY, sendable,
};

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
    RATE_LIMIT,
    RATE_REMAINING,
    RATE_RESET,
];

/// Where [`ApiError::write_headers`](crate::ApiError::write_headers) adds response headers.
///
/// ```
/// use apifault::{ApiError, Headers, http::StatusCode};
///
/// #[derive(Debug)]
/// struct SoldOut;
///
/// impl ApiError for SoldOut {
/// #     fn code(&self) -> &str { "sold_out" }
/// #     fn status(&self) -> StatusCode { StatusCode::CONFLICT }
///     // `code` and `status` are left out here.
///     fn write_headers(&self, headers: &mut Headers<'_>) {
///         headers.append("x-item", 7);
///     }
/// }
///
/// assert_eq!(SoldOut.to_response().headers()["x-item"], "7");
/// ```
#[derive(Debug)]
pub struct Headers<'a>(pub(crate) &'a mut HeaderMap);

impl Headers<'_> {
    /// Adds a header, after any others of the same name.
    ///
    /// It is dropped if the name is not valid or is one that this library writes, or if the
    /// value is over 8 KiB or holds anything but visible ASCII, spaces and tabs.
    pub fn append(&mut self, name: &str, value: impl Display) {
        let mut text = String::new();
        if let Some(value) = write!(text, "{value}").ok().and_then(|()| sendable(&text)) {
            self.append_value(name, value);
        }
    }

    pub(crate) fn append_value(&mut self, name: &str, value: HeaderValue) {
        let Ok(name) = HeaderName::from_bytes(name.as_bytes()) else { return };
        if !OWNED.contains(&name.as_str()) && value.len() <= MAX_VALUE_BYTES {
            // A full map drops the header.
            let _ = self.0.try_append(name, value);
        }
    }
}
