//! A response's status, headers and extensions, and what a new body does to them.

use http::response::Parts;
use http::{HeaderName, HeaderValue, StatusCode};

use crate::model::headers::{RETRY_AFTER_MS, SHOULD_RETRY};

/// actix-web has its own types for these.
pub(crate) trait Head {
    fn status(&self) -> StatusCode;
    fn set_status(&mut self, status: StatusCode);
    fn header(&self, name: &str) -> Option<&[u8]>;
    fn remove(&mut self, name: &str);
    fn append(&mut self, name: &HeaderName, value: &HeaderValue);
    fn extension<T: Clone + Send + Sync + 'static>(&self) -> Option<T>;
    fn take_extension<T: Send + Sync + 'static>(&mut self) -> Option<T>;
    fn set_extension<T: Clone + Send + Sync + 'static>(&mut self, value: T);

    /// Whether it is known to have nothing but its body's type and length, as most failures do.
    fn is_bare(&self) -> bool {
        false
    }

    /// Gives `new` back, unless this has taken all of it in place of its own.
    fn replace_if_bare(&mut self, new: Parts) -> Option<Parts> {
        Some(new)
    }

    fn set(&mut self, name: &HeaderName, value: &HeaderValue) {
        self.remove(name.as_str());
        self.append(name, value);
    }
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

pub(super) fn forget_the_bytes(head: &mut impl Head) {
    ABOUT_THE_BYTES.into_iter().for_each(|name| head.remove(name));
    if !ABOUT_THE_RESOURCE.contains(&head.status()) {
        VALIDATORS.into_iter().for_each(|name| head.remove(name));
    }
}

pub(super) fn forget_the_meaning(head: &mut impl Head) {
    ABOUT_THE_MEANING.into_iter().for_each(|name| head.remove(name));
    // On a 416 it gives the resource's length, not this body's.
    if head.status() != StatusCode::RANGE_NOT_SATISFIABLE {
        head.remove("content-range");
    }
}

/// What was meant for a route's successes must not make a cache serve its failure to others.
pub(super) fn forbid_caching(head: &mut impl Head) {
    FOR_CACHES.into_iter().for_each(|name| head.remove(name));
    let is_strict = |directive: &[u8]| {
        [&b"no-store"[..], b"no-cache", b"private"]
            .iter()
            .any(|strict| directive.trim_ascii().eq_ignore_ascii_case(strict))
    };
    if head
        .header("cache-control")
        .is_some_and(|value| !value.split(|byte| *byte == b',').any(is_strict))
    {
        head.set(&http::header::CACHE_CONTROL, &HeaderValue::from_static("no-store"));
    }
}

/// What a response's own headers say about trying again.
#[derive(Default)]
pub(super) struct Signals {
    should_retry: Option<bool>,
    pub(super) has_wait: bool,
    /// A wait of zero comes with errors that no wait cures, so it says less.
    asks_to_wait: bool,
}

impl Signals {
    /// Whether to retry, if the response says.
    pub(super) fn answer(&self) -> Option<bool> {
        self.should_retry.or(self.asks_to_wait.then_some(true))
    }

    pub(super) fn of(head: &impl Head) -> Self {
        if head.is_bare() {
            return Self::default();
        }
        let text = |name| Some(str::from_utf8(head.header(name)?).ok()?.trim());
        let waits = ["retry-after", RETRY_AFTER_MS].map(text);
        let is_real = |wait: &str| {
            wait.parse().is_ok_and(|wait: f64| wait > 0.0)
                || httpdate::parse_http_date(wait).is_ok()
        };
        Self {
            should_retry: text(SHOULD_RETRY)
                .and_then(|answer| answer.to_ascii_lowercase().parse().ok()),
            has_wait: waits.iter().any(Option::is_some),
            asks_to_wait: waits.into_iter().flatten().any(is_real),
        }
    }
}
