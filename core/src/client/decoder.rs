use std::time::Duration;

use apifault_client::interop::{Origin, Rules};
use apifault_runtime::{Catalog, Retry};
use http::{HeaderMap, Response, StatusCode};

use super::RemoteError;

/// Decodes responses with a service's catalog, rules of your own, or another size limit.
///
/// A body over the limit, or nested more than 128 deep, is not interpreted: its headers and its
/// status decide.
///
/// ```
/// use std::time::Duration;
///
/// use apifault::{Retry, client::Decoder, http::Response};
///
/// let decoder = Decoder::new()
///     .code_in("/fault/id")
///     .wait_in("x-backoff-ms", Duration::from_millis(1))
///     .retry_class("locked", Retry::Backoff);
/// let response = Response::builder().status(400).header("x-backoff-ms", 250);
/// let error = decoder.decode(&response.body(r#"{"fault":{"id":"locked"}}"#)?).unwrap();
/// assert_eq!(error.retry(), Retry::After(Duration::from_millis(250)));
/// # Ok::<(), apifault::http::Error>(())
/// ```
///
#[doc = include_str!("../../manual/decoder.md")]
#[derive(Debug, Clone)]
#[must_use]
pub struct Decoder {
    pub(crate) rules: Rules,
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Decoder {
    /// A decoder without a catalog, which reads up to 1 MiB.
    pub const fn new() -> Self {
        Self { rules: Rules::NONE }
    }

    /// Reads each body by the envelope that `catalog` declares for it, where it would otherwise
    /// guess. A code's retry class comes from there too, when the response does not state one.
    pub fn catalog(mut self, catalog: Catalog) -> Self {
        self.rules.set_catalog(catalog);
        self
    }

    /// Looks for the code at `place` before anywhere else: a JSON Pointer if it starts with `/`,
    /// and else a header's name.
    pub fn code_in(mut self, place: impl Into<String>) -> Self {
        self.rules.codes.push(place.into());
        self
    }

    /// Looks for a wait, as a number of `unit`, at `place` before anywhere else. The place is as
    /// for [`code_in`](Self::code_in).
    pub fn wait_in(mut self, place: impl Into<String>, unit: Duration) -> Self {
        self.rules.waits.push((place.into(), unit));
        self
    }

    /// Gives `code` this class when the response does not state one, as a catalog would. A wait in
    /// it is used if the response has none. A retryable code lets any request be sent again.
    pub fn retry_class(mut self, code: impl Into<String>, retry: Retry) -> Self {
        self.rules.classes.insert(code.into(), retry);
        self
    }

    /// Sets the size limit.
    pub fn max_body_bytes(mut self, limit: usize) -> Self {
        self.rules.max_body_bytes = limit;
        self
    }

    /// As [`RemoteError::from_response`].
    #[must_use]
    pub fn decode(&self, response: &Response<impl AsRef<[u8]>>) -> Option<RemoteError> {
        self.decode_parts(response.status(), response.headers(), response.body().as_ref())
    }

    /// As [`RemoteError::from_event`].
    #[must_use]
    pub fn decode_event(&self, name: &str, data: impl AsRef<[u8]>) -> Option<RemoteError> {
        self.read(StatusCode::OK, &HeaderMap::new(), data.as_ref(), Origin::Event(name))
    }

    pub(crate) fn decode_parts(
        &self,
        status: StatusCode,
        headers: &HeaderMap,
        bytes: &[u8],
    ) -> Option<RemoteError> {
        self.read(status, headers, bytes, Origin::Response)
    }

    pub(super) fn read(
        &self,
        status: StatusCode,
        headers: &HeaderMap,
        bytes: &[u8],
        origin: Origin<'_>,
    ) -> Option<RemoteError> {
        self.rules.read(status, headers, bytes, origin).map(RemoteError)
    }
}

impl RemoteError {
    /// Decodes every 4xx and 5xx, and a 2xx whose body tells of a failed or unfinished task.
    ///
    /// A [`Decoder`] can use the service's catalog, or another limit than 1 MiB.
    #[must_use]
    pub fn from_response(response: &Response<impl AsRef<[u8]>>) -> Option<Self> {
        Decoder::new().decode(response)
    }

    /// Decodes an event from inside a stream: one named `error`, or one whose data holds an error.
    ///
    /// ```
    /// use apifault::client::RemoteError;
    ///
    /// let error = RemoteError::from_event("error", r#"{"error":{"type":"overloaded_error"}}"#).unwrap();
    /// assert!(error.is_retryable());
    /// ```
    #[must_use]
    pub fn from_event(name: &str, data: impl AsRef<[u8]>) -> Option<Self> {
        Decoder::new().decode_event(name, data)
    }
}
