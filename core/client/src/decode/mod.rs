//! From a response to a `RemoteError`.

mod body;
mod contents;
mod declared;
mod error_info;
mod hints;
mod key;
mod known;
mod members;
mod outcome;
mod rules;
mod values;
mod verdict;
#[cfg(feature = "xml")]
mod xml;
#[cfg(not(feature = "xml"))]
mod xml {
    pub(super) fn to_json(_: &str) -> Option<String> {
        None
    }

    pub(super) use self::to_json as whole_error_to_json;

    #[cfg(feature = "reqwest")]
    pub(crate) fn may_be_whole_error(_: &str) -> bool {
        false
    }
}

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytes::Bytes;
use http::{HeaderMap, Response, StatusCode};

use self::body::Body;
use self::contents::Contents;
use self::declared::{Declarations, Reading};
use self::hints::{Hint, Hints};
use self::key::Key;
use self::outcome::is_error_name;
use self::rules::Rules;
use self::verdict::Evidence;
#[cfg(feature = "reqwest")]
pub(crate) use self::verdict::is_retryable_status;
#[cfg(feature = "reqwest")]
pub(crate) use self::xml::may_be_whole_error as may_be_xml_error;
use super::RemoteError;
use super::raw_json::is_too_deep;
use super::remote::Parts;
use crate::model::grpc::HTTP_STATUS;
use crate::model::{Catalog, Retry};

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
#[doc = include_str!("../../../manual/decoder.md")]
#[derive(Debug, Clone)]
#[must_use]
pub struct Decoder {
    rules: Rules,
    pub(crate) max_body_bytes: usize,
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Decoder {
    /// A decoder without a catalog, which reads up to 1 MiB.
    pub const fn new() -> Self {
        Self { rules: Rules::NONE, max_body_bytes: 1024 * 1024 }
    }

    /// Reads each body by the envelope that `catalog` declares for it, where it would otherwise
    /// guess. A code's retry class comes from there too, when the response does not state one.
    pub fn catalog(mut self, catalog: Catalog) -> Self {
        self.rules.declarations = Some(Arc::new(Declarations::new(catalog)));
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
        self.max_body_bytes = limit;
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
        let event = if let Origin::Event(name) = origin { Some(name) } else { None };
        let is_grpc = matches!(origin, Origin::Grpc);
        let kept = &bytes[..bytes.len().min(self.max_body_bytes)];
        let (text, _) =
            crate::model::text::decode(if kept.len() == bytes.len() { bytes } else { &[] });
        let converted = match (event, status.as_u16()) {
            (None, 200) => xml::whole_error_to_json(&text),
            (_, 400..) => xml::to_json(&text),
            _ => None,
        };
        let json = converted.as_deref().unwrap_or(if is_too_deep(&text) { "" } else { &text });
        let mut body = Body::parse(json, event);
        let is_ours = |details: &&str| details.starts_with('[') && details.contains(HTTP_STATUS);
        let standard = body
            .details()
            .filter(is_ours)
            .and_then(|_| error_info::to_standard(json))
            .filter(|json| !is_too_deep(json));
        if let Some(standard) = &standard {
            body = Body::parse(standard, event);
        }
        let declared =
            LazyCell::new(|| self.rules.declarations.as_ref().filter(|_| !is_grpc)?.read(json));
        let is_error = match (event, status.as_u16()) {
            (Some(name), _) => is_error_name(name) || body.is_error_event(),
            (_, 202) => {
                body.outcome().is_some()
                    || body.is_envelope()
                    || declared.is_some_and(|reading| reading.is_pending)
                    || Reading::of_a_built_in(json).is_some()
            }
            (_, 200) => body.outcome().is_some() || body.is_only_an_error(),
            (_, 201..300) => body.outcome().is_some(),
            // RFC 9110 has a client treat a status above 599 as a 5xx.
            (_, status) => status >= 400,
        };
        if !is_error {
            return None;
        }

        let (hints, declared) = (Hints::new(headers), *declared);
        let code = (self.rules.code(&hints, json))
            .or_else(|| declared?.code().map(Cow::from))
            .or_else(|| standard.as_ref().and_then(|_| body.error.string(Key::Code)))
            .or_else(|| hints.overriding_code().map(Cow::from))
            .or_else(|| body.code(status))
            .or_else(|| hints.get(Hint::Code).map(Cow::from))
            .or_else(|| {
                event.filter(|name| *name != "error" && is_error_name(name)).map(Cow::from)
            });
        let code = code.as_deref();
        let contents = match declared {
            Some(reading) => Contents::declared(reading, &body),
            // This library has written it, so a detail is only a detail.
            None if standard.is_some() => {
                Contents { nested_wait: None, ..Contents::guessed(&body, status, code) }
            }
            None => Contents::guessed(&body, status, code).with_the_param_of_a_built_in(json),
        };
        let evidence = Evidence {
            status,
            is_event: event.is_some(),
            hints: &hints,
            body: &body,
            code,
            contents: &contents,
            is_declared_pending: declared.is_some_and(|reading| reading.is_pending),
            wait: self.rules.wait(&hints, json),
        };
        let verdict = evidence.verdict(&self.rules);
        let request_id = (contents.request_id.map(Cow::from))
            .or_else(|| hints.request_id().map(Cow::from))
            .or_else(|| body.id(Key::TraceId))
            .or_else(|| hints.get(Hint::ProxyId).map(Cow::from));
        Some(RemoteError(Box::new(Parts {
            status,
            code: code.map(str::to_owned),
            error_type: contents.error_type,
            message: contents.message,
            param: contents.param,
            request_id: request_id.map(Cow::into_owned),
            details_json: contents.details,
            details: OnceLock::new(),
            provider_errors: contents.provider_errors,
            rate_limit: hints.rate_limit(),
            verdict,
            headers: headers.clone(),
            body: Bytes::copy_from_slice(kept),
            is_grpc,
        })))
    }
}

/// What a body has come in.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Response,
    /// With the event's name.
    Event(&'a str),
    /// The body is this library's JSON form of a status, whatever envelope the service has for HTTP.
    #[cfg_attr(not(feature = "tonic"), expect(dead_code, reason = "no status is read"))]
    Grpc,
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
