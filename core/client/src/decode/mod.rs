//! From a response to an `Answer`.

mod body;
mod contents;
mod declared;
mod error_info;
mod hints;
mod key;
mod known;
pub(crate) mod known_body;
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

    /// Without the `xml` feature, no document is one.
    pub fn may_be_whole_error(_: &str) -> bool {
        false
    }
}

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::OnceLock;

use apifault_runtime::interop::grpc::HTTP_STATUS;
use bytes::Bytes;
use http::{HeaderMap, StatusCode};

use self::body::Body;
use self::contents::Contents;
use self::declared::Reading;
use self::hints::{Hint, Hints};
use self::key::Key;
use self::outcome::is_error_name;
pub use self::rules::Rules;
use self::verdict::Evidence;
pub use self::xml::may_be_whole_error as may_be_xml_error;
use super::raw_json::is_too_deep;
use crate::answer::Answer;

impl Rules {
    /// `None` if the response is no error.
    pub fn read(
        &self,
        status: StatusCode,
        headers: &HeaderMap,
        bytes: &[u8],
        origin: Origin<'_>,
    ) -> Option<Box<Answer>> {
        let event = if let Origin::Event(name) = origin { Some(name) } else { None };
        let is_grpc = matches!(origin, Origin::Grpc);
        let kept = &bytes[..bytes.len().min(self.max_body_bytes)];
        let (text, _) = apifault_runtime::interop::text::decode(if kept.len() == bytes.len() {
            bytes
        } else {
            &[]
        });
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
            LazyCell::new(|| self.declarations.as_ref().filter(|_| !is_grpc)?.read(json));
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
        let code = (self.code(&hints, json))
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
            wait: self.wait(&hints, json),
        };
        let verdict = evidence.verdict(self);
        let request_id = (contents.request_id.map(Cow::from))
            .or_else(|| hints.request_id().map(Cow::from))
            .or_else(|| body.id(Key::TraceId))
            .or_else(|| hints.get(Hint::ProxyId).map(Cow::from));
        Some(Box::new(Answer {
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
        }))
    }
}

/// What a body has come in.
#[derive(Debug, Clone, Copy)]
pub enum Origin<'a> {
    /// An HTTP response.
    Response,
    /// With the event's name.
    Event(&'a str),
    /// The body is this library's JSON form of a status, whatever envelope the service has for HTTP.
    Grpc,
}
