//! A response's status, headers and extensions, and what a new body does to them.

use apifault_runtime::interop::headers::{RETRY_AFTER_MS, SHOULD_RETRY};
use http::header::CACHE_CONTROL;
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

/// actix-web has its own types for these.
pub(crate) trait Head {
    fn status(&self) -> StatusCode;
    fn set_status(&mut self, status: StatusCode);
    fn header(&self, name: &HeaderName) -> Option<&[u8]>;
    fn set(&mut self, name: &HeaderName, value: &HeaderValue);
    fn each_header(&self) -> impl Iterator<Item = (&str, &[u8])>;
    /// `write` fills an empty map. Of that, the values of each name that the response lacks are added.
    fn add_missing(&mut self, write: impl FnOnce(&mut HeaderMap));
    fn remove_headers(&mut self, is_unwanted: impl Fn(&str) -> bool);
    fn extension<T: Clone + Send + Sync + 'static>(&self) -> Option<T>;
    fn take_extension<T: Send + Sync + 'static>(&mut self) -> Option<T>;
    fn set_extension<T: Clone + Send + Sync + 'static>(&mut self, value: T);
}

/// A content type without its parameters.
pub(crate) fn media_type(content_type: &[u8]) -> &[u8] {
    let end = content_type.iter().position(|byte| *byte == b';').unwrap_or(content_type.len());
    content_type[..end].trim_ascii()
}

/// Moves what the encoder tells a layer onto another response.
#[cfg(any(feature = "actix", feature = "tonic-server"))]
pub(crate) fn move_extensions(from: &mut http::Extensions, to: &mut impl Head) {
    use super::request::BodyWithoutId;
    use super::{ErrorCode, Untouched};

    fn one<T: Clone + Send + Sync + 'static>(from: &mut http::Extensions, to: &mut impl Head) {
        if let Some(value) = from.remove::<T>() {
            to.set_extension(value);
        }
    }
    one::<ErrorCode>(from, to);
    one::<BodyWithoutId>(from, to);
    one::<Untouched>(from, to);
    #[cfg(feature = "tonic-server")]
    one::<tonic::Status>(from, to);
}

/// Headers that describe the bytes of a body, and so are wrong for any other.
const ABOUT_THE_BYTES: [&str; 9] = [
    "content-length",
    "content-encoding",
    "transfer-encoding",
    "trailer",
    "accept-ranges",
    "content-md5",
    "digest",
    "content-digest",
    "repr-digest",
];

const VALIDATORS: [&str; 2] = ["etag", "last-modified"];

/// With these, validators tell the caller the state of the resource, and not of this body.
const ABOUT_THE_RESOURCE: [StatusCode; 4] = [
    StatusCode::CONFLICT,
    StatusCode::PRECONDITION_FAILED,
    StatusCode::RANGE_NOT_SATISFIABLE,
    StatusCode::PRECONDITION_REQUIRED,
];

/// Headers that are wrong once the body says something else.
const ABOUT_THE_MEANING: [&str; 5] =
    ["content-type", "content-language", "content-location", "content-disposition", SHOULD_RETRY];

/// Besides `cache-control`, these can make a cache keep a response.
const FOR_CACHES: [&str; 3] = ["expires", "cdn-cache-control", "surrogate-control"];

fn is_about_the_bytes(name: &str, status: StatusCode) -> bool {
    ABOUT_THE_BYTES.contains(&name)
        || VALIDATORS.contains(&name) && !ABOUT_THE_RESOURCE.contains(&status)
}

pub(super) fn forget_the_bytes(head: &mut impl Head) {
    let status = head.status();
    head.remove_headers(|name| is_about_the_bytes(name, status));
}

/// Keeps what still holds of a failure's head, once it has another body and this status.
pub(super) fn forget_the_failure(head: &mut impl Head, status: StatusCode) {
    if head.status().is_server_error() {
        forbid_caching(head);
    }
    head.set_status(status);
    head.remove_headers(|name| {
        ABOUT_THE_MEANING.contains(&name)
            || is_about_the_bytes(name, status)
            // On a 416 it gives the resource's length, not this body's.
            || name == "content-range" && status != StatusCode::RANGE_NOT_SATISFIABLE
    });
}

/// What was meant for a route's successes must not make a cache serve its failure to others.
fn forbid_caching(head: &mut impl Head) {
    head.remove_headers(|name| FOR_CACHES.contains(&name));
    let is_strict = |directive: &[u8]| {
        [&b"no-store"[..], b"no-cache", b"private"]
            .iter()
            .any(|strict| directive.trim_ascii().eq_ignore_ascii_case(strict))
    };
    if head
        .header(&CACHE_CONTROL)
        .is_some_and(|value| !value.split(|byte| *byte == b',').any(is_strict))
    {
        head.set(&CACHE_CONTROL, &HeaderValue::from_static("no-store"));
    }
}

/// What a response's own headers say about trying again.
#[derive(Default)]
pub(super) struct RetryHeaders {
    should_retry: Option<bool>,
    pub(super) has_wait: bool,
    /// A wait of zero comes with errors that no wait cures, so it says less.
    asks_to_wait: bool,
}

impl RetryHeaders {
    /// Whether to retry, if the response says.
    pub(super) fn answer(&self) -> Option<bool> {
        self.should_retry.or(self.asks_to_wait.then_some(true))
    }

    pub(super) fn of(head: &impl Head) -> Self {
        let (mut answer, mut waits) = (None, [None; 2]);
        for (name, value) in head.each_header() {
            let first = match name {
                SHOULD_RETRY => &mut answer,
                "retry-after" => &mut waits[0],
                RETRY_AFTER_MS => &mut waits[1],
                _ => continue,
            };
            first.get_or_insert(value);
        }
        let text = |value: Option<_>| Some(std::str::from_utf8(value?).ok()?.trim());
        let waits = waits.map(text);
        let is_real = |wait: &str| {
            wait.parse().is_ok_and(|wait: f64| wait > 0.0)
                || httpdate::parse_http_date(wait).is_ok()
        };
        Self {
            should_retry: text(answer).and_then(|answer| answer.to_ascii_lowercase().parse().ok()),
            has_wait: waits.iter().any(Option::is_some),
            asks_to_wait: waits.into_iter().flatten().any(is_real),
        }
    }
}
