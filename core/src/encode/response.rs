//! An error's status, headers and body, put together.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use bytes::Bytes;
use http::header::{CONTENT_TYPE, RETRY_AFTER};
use http::{HeaderMap, HeaderName, HeaderValue, Response};

use super::Resolved;
use super::template::Template;
use crate::model::Headers;
use crate::model::declared::Wait;
use crate::model::envelope::RetryAfter;
use crate::model::headers::{
    MAX_WAIT, REQUEST_ID, RETRY_AFTER_MS, SHOULD_RETRY, millis_rounded_up, seconds_rounded_up,
    sendable, set,
};

/// A response's extension that makes an `ErrorLayer` leave its status and body as they are.
///
/// In axum, return `(status, Untouched, body)`. Elsewhere put it in the response's extensions. The
/// response still gets the id header, and its text is not masked.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(
    not(any(feature = "tower", feature = "actix")),
    expect(unreachable_pub, reason = "`layer` exports it")
)]
pub struct Untouched;

/// What the sender adds to an error.
#[derive(Clone, Copy)]
pub(crate) struct Stamp<'a> {
    pub(crate) id: Option<&'a str>,
    /// `id` as a header value, if the sender has one ready.
    pub(crate) id_value: Option<&'a HeaderValue>,
    /// In place of `x-request-id`.
    pub(crate) id_header: Option<&'a HeaderName>,
    pub(crate) sends_id_header: bool,
    pub(crate) should_retry_header: bool,
}

impl Stamp<'_> {
    pub(crate) const NONE: Self = Self {
        id: None,
        id_value: None,
        id_header: None,
        sends_id_header: true,
        should_retry_header: true,
    };
}

impl Resolved<'_> {
    /// Wraps the body first: moving a finished response into another type is slow.
    /// `room` gives an empty map, which may have been used before.
    #[inline(always)]
    pub(crate) fn response<B>(
        &self,
        stamp: &Stamp<'_>,
        problems: &mut Vec<String>,
        room: impl FnOnce() -> HeaderMap,
        wrap: impl FnOnce(Bytes) -> B,
    ) -> Response<B> {
        let template = Template::of(self);
        let mut response = Response::new(wrap(self.body_from(template, stamp.id, problems)));
        match template {
            // A copy has no room for more.
            Some(template) if stamp.id.is_none() => {
                *response.headers_mut() = template.headers.clone()
            }
            _ => {
                *response.headers_mut() = room();
                self.write_fixed_headers(response.headers_mut());
            }
        }
        if self.layout.is_plain_text {
            response.extensions_mut().insert(Untouched);
        }
        *response.status_mut() = self.status;
        self.write_headers(stamp, response.headers_mut());
        response
    }

    /// The headers that a template can hold.
    #[inline]
    pub(super) fn write_fixed_headers(&self, headers: &mut HeaderMap) {
        headers.insert(
            CONTENT_TYPE,
            match self.layout.content_type {
                // Spares checking its bytes again.
                "application/json" => const { HeaderValue::from_static("application/json") },
                other => HeaderValue::from_static(other),
            },
        );
        if self.layout.should_retry_header && self.status.as_u16() >= 400 {
            let answer = match self.retry.is_retryable() {
                true => const { HeaderValue::from_static("true") },
                false => const { HeaderValue::from_static("false") },
            };
            headers.insert(const { HeaderName::from_static(SHOULD_RETRY) }, answer);
        }
    }

    #[inline]
    fn write_headers(&self, stamp: &Stamp<'_>, map: &mut HeaderMap) {
        if !stamp.should_retry_header {
            map.remove(SHOULD_RETRY);
        }
        if let Some(wait) = self.retry.wait() {
            self.write_wait(map, wait.min(MAX_WAIT));
        }
        if stamp.sends_id_header
            && let Some(id) = stamp.id_value.cloned().or_else(|| sendable(stamp.id?))
        {
            if let Some(name) = self.layout.request_id_header {
                set(map, HeaderName::from_static(name), id.clone());
            }
            let default = || const { HeaderName::from_static(REQUEST_ID) };
            set(map, stamp.id_header.map_or_else(default, HeaderName::clone), id);
        }
        if self.may_have_headers() {
            if let Some(limit) = self.value.rate_limit() {
                limit.write_to(map);
            }
            self.with_additions().write_headers(&mut Headers(map));
        }
    }

    fn write_wait(&self, map: &mut HeaderMap, wait: Duration) {
        let form = self.layout.retry_after;
        let value = match form {
            RetryAfter::SecondsAndMillis | RetryAfter::Seconds => {
                Some(seconds_rounded_up(wait).into())
            }
            RetryAfter::SecondsRoundedDown => Some(wait.as_secs().into()),
            RetryAfter::Date => http_date(match self.value.__wait() {
                Some(Wait::Until(time)) => time,
                _ => SystemTime::now() + wait,
            }),
        };
        if let Some(value) = value {
            set(map, RETRY_AFTER, value);
        }
        if form == RetryAfter::SecondsAndMillis && wait.subsec_nanos() > 0 {
            set(
                map,
                const { HeaderName::from_static(RETRY_AFTER_MS) },
                millis_rounded_up(wait).into(),
            );
        }
    }
}

/// Rounded up, and held to the years 1970 to 9999, outside which httpdate panics.
fn http_date(time: SystemTime) -> Option<HeaderValue> {
    const LAST_SECOND: u64 = 253_402_300_799;
    let seconds = time.duration_since(UNIX_EPOCH).map_or(0, seconds_rounded_up).min(LAST_SECOND);
    sendable(&httpdate::fmt_http_date(UNIX_EPOCH.checked_add(Duration::from_secs(seconds))?))
}
