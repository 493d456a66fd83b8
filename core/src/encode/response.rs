//! An error's status, headers and body, put together.

use std::time::Duration;

use bytes::Bytes;
use http::header::RETRY_AFTER;
use http::{HeaderMap, HeaderName, HeaderValue, Response};

use super::Resolved;
use crate::model::Headers;
use crate::model::headers::{
    MAX_WAIT, REQUEST_ID, RETRY_AFTER_MS, SHOULD_RETRY, seconds_rounded_up, sendable, set,
};

/// What the sender adds to an error.
#[derive(Clone, Copy)]
pub(crate) struct Stamp<'a> {
    pub(crate) id: Option<&'a str>,
    /// `id` as a header value, if the sender has one ready.
    pub(crate) id_value: Option<&'a HeaderValue>,
    /// In place of `x-request-id`.
    pub(crate) id_header: Option<&'a HeaderName>,
    pub(crate) should_retry_header: bool,
}

impl Stamp<'_> {
    pub(crate) const NONE: Self =
        Self { id: None, id_value: None, id_header: None, should_retry_header: true };
}

impl Resolved<'_> {
    /// Wraps the body first: moving a finished response into another type is slow.
    #[inline(always)]
    pub(crate) fn response<B>(
        &self,
        stamp: &Stamp<'_>,
        problems: &mut Vec<String>,
        wrap: impl FnOnce(Bytes) -> B,
    ) -> Response<B> {
        let mut response = self.encode(stamp.id, problems, |body, headers| {
            let mut response = Response::new(wrap(body));
            *response.headers_mut() = headers.clone();
            response
        });
        *response.status_mut() = self.status;
        self.write_headers(stamp, response.headers_mut());
        response
    }

    #[inline]
    fn write_headers(&self, stamp: &Stamp<'_>, map: &mut HeaderMap) {
        if !stamp.should_retry_header {
            map.remove(SHOULD_RETRY);
        }
        if let Some(wait) = self.retry.wait() {
            write_wait(map, wait);
        }
        if let Some(id) = stamp.id_value.cloned().or_else(|| sendable(stamp.id?)) {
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
            self.value.write_headers(&mut Headers(map));
        }
    }
}

fn write_wait(headers: &mut HeaderMap, wait: Duration) {
    let wait = wait.min(MAX_WAIT);
    set(headers, RETRY_AFTER, seconds_rounded_up(wait).into());
    if wait.subsec_nanos() > 0 {
        let millis = wait.as_secs() * 1000 + u64::from(wait.subsec_nanos().div_ceil(1_000_000));
        set(headers, const { HeaderName::from_static(RETRY_AFTER_MS) }, millis.into());
    }
}
