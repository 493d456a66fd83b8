//! An error's status, headers and body, put together.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use bytes::Bytes;
use http::header::{CONTENT_TYPE, RETRY_AFTER};
use http::{HeaderMap, HeaderName, HeaderValue, Response};

use super::Resolved;
use crate::model::Headers;
use crate::model::declared::Row;
use crate::model::declared::slot::{Wait, wait_of};
use crate::model::envelope::{Format, RetryAfter};
use crate::model::headers::{
    MAX_WAIT, REQUEST_ID, RETRY_AFTER_MS, SHOULD_RETRY, millis_rounded_up, seconds_rounded_up,
    sendable, set,
};

/// A response's extension that makes an `ErrorLayer` leave its status and body as they are.
///
/// In axum, return `(status, Untouched, body)`. Elsewhere put it in the response's extensions. The
/// response still gets the id header, and its text is not masked.
///
/// ```
/// # tokio::runtime::Runtime::new().unwrap().block_on(async {
/// # use axum::{Router, body::Body, extract::Request, routing::get};
/// # use tower::ServiceExt;
/// use apifault::layer::{ErrorLayer, Untouched};
/// use axum::http::StatusCode;
///
/// let health = async || (StatusCode::SERVICE_UNAVAILABLE, Untouched, "warming up");
/// let app = Router::new().route("/health", get(health)).layer(ErrorLayer::new());
/// let response = app.oneshot(Request::get("/health").body(Body::empty()).unwrap()).await.unwrap();
/// # let body = axum::body::to_bytes(response.into_body(), 1024).await.unwrap();
/// assert_eq!(body, "warming up");
/// # });
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Untouched;

/// `x-request-id`.
pub static DEFAULT_ID_HEADER: HeaderName = HeaderName::from_static(REQUEST_ID);

/// What the sender of a response decides, and not the error.
#[derive(Debug)]
pub struct ResponseOptions<'a> {
    /// The request's id.
    pub id: Option<&'a str>,
    /// `id` as a header value, if the sender has one ready.
    pub id_value: Option<&'a HeaderValue>,
    /// `None` if no header is to carry the id.
    pub id_header: Option<&'a HeaderName>,
    /// False leaves `x-should-retry` out of every envelope.
    pub sends_should_retry: bool,
}

impl<'a> ResponseOptions<'a> {
    /// The defaults, for a response outside a layer.
    pub fn with_id(id: Option<&'a str>) -> Self {
        Self { id, id_value: None, id_header: Some(&DEFAULT_ID_HEADER), sends_should_retry: true }
    }
}

impl Resolved<'_> {
    /// What could not be written is described in `left_out`.
    pub fn response(
        &self,
        options: &ResponseOptions<'_>,
        left_out: &mut Vec<String>,
    ) -> Response<Bytes> {
        let mut response = Response::new(self.body(options.id, left_out));
        *response.status_mut() = self.status;
        self.write_headers(options, response.headers_mut());
        // A layer would take it for a failure that has no envelope.
        if self.layout.format != Format::Json {
            response.extensions_mut().insert(Untouched);
        }
        response
    }

    /// The headers of a response.
    pub fn write_headers(&self, options: &ResponseOptions<'_>, map: &mut HeaderMap) {
        if self.layout.format != Format::Empty {
            set(map, CONTENT_TYPE, (self.layout.content_type_value)());
        }
        if self.layout.should_retry_header
            && options.sends_should_retry
            && self.status.as_u16() >= 400
        {
            let answer = match self.retry.is_retryable() {
                true => const { HeaderValue::from_static("true") },
                false => const { HeaderValue::from_static("false") },
            };
            set(map, const { HeaderName::from_static(SHOULD_RETRY) }, answer);
        }
        if let Some(wait) = self.retry.wait() {
            self.write_wait(map, wait.min(MAX_WAIT));
        }
        if let Some(id_header) = options.id_header
            && let Some(id) = options.id_value.cloned().or_else(|| sendable(options.id?))
        {
            if let Some(name) = self.layout.request_id_header {
                set(map, HeaderName::from_static(name), id.clone());
            }
            set(map, id_header.clone(), id);
        }
        self.write_own_headers(map);
    }

    /// The rate limit, and the headers that the error declares.
    pub fn write_own_headers(&self, map: &mut HeaderMap) {
        let has_some = |row: &Row| row.rate_limit_field || !row.headers.is_empty();
        if self.wrapper.is_some() || self.declared.is_none_or(has_some) {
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
            RetryAfter::Date => http_date(match wait_of(self.value) {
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
