//! From a response to a `RemoteError`.

mod hints;
mod members;
mod shapes;
mod values;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use http::{HeaderMap, Response, StatusCode};

use self::hints::Hints;
use self::members::is_too_deep;
use self::shapes::{Body, Outcome};
use super::RemoteError;
use super::remote::{Parts, Texts};
use crate::model::catalog::RetryClass;
use crate::model::{Catalog, Retry};

/// Decodes responses with a service's catalog, or with another size limit.
///
/// A body over the limit, or nested more than 128 deep, is not interpreted: its headers and its
/// status decide.
#[derive(Debug, Clone)]
#[must_use]
pub struct Decoder {
    catalog: Option<Arc<Catalog>>,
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
        Self { catalog: None, max_body_bytes: 1024 * 1024 }
    }

    /// Takes a code's retry class from `catalog` when the response does not state one.
    pub fn catalog(mut self, catalog: Catalog) -> Self {
        self.catalog = Some(Arc::new(catalog));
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
        let is_error =
            |body: &Body<'_>| name == "error" || body.has_error() || body.outcome().is_some();
        self.read(StatusCode::OK, &HeaderMap::new(), data.as_ref(), &is_error)
    }

    pub(crate) fn decode_parts(
        &self,
        status: StatusCode,
        headers: &HeaderMap,
        bytes: &[u8],
    ) -> Option<RemoteError> {
        self.read(status, headers, bytes, &|body| match status.as_u16() {
            202 => body.outcome().is_some() || body.is_envelope(),
            200..300 => body.outcome().is_some(),
            // RFC 9110 has a client treat a status above 599 as a 5xx.
            status => status >= 400,
        })
    }

    fn read(
        &self,
        status: StatusCode,
        headers: &HeaderMap,
        bytes: &[u8],
        is_error: &dyn Fn(&Body<'_>) -> bool,
    ) -> Option<RemoteError> {
        let kept = &bytes[..bytes.len().min(self.max_body_bytes)];
        let (text, _) =
            crate::model::text::decode(if kept.len() == bytes.len() { bytes } else { &[] });
        let mut body = Body::default();
        if !is_too_deep(&text) {
            body.read(&text);
        }
        if !is_error(&body) {
            return None;
        }
        let hints = Hints::new(headers);
        let code = body.code(status).or_else(|| hints.aws_code().map(Cow::from));
        let stated_wait = hints.wait().or_else(|| body.wait());
        let reset_wait = hints.wait_for_reset();
        let wait = stated_wait.or(reset_wait);

        let class =
            code.as_deref().and_then(|code| Some(self.catalog.as_ref()?.get(code)?.retry_class()));
        let declared = body.retryable().or(hints.should_retry()).or(match class {
            Some(RetryClass::Never) => Some(false),
            Some(RetryClass::Always | RetryClass::Pending) => Some(true),
            _ => None,
        });
        let is_pending =
            status == StatusCode::ACCEPTED && body.outcome() != Some(Outcome::FailedTask);
        // At any other status, the error may merely have used up the window's last request.
        let is_rate_limited = status == StatusCode::FORBIDDEN && reset_wait.is_some();
        let inferred =
            is_pending || stated_wait.is_some() || is_rate_limited || is_retryable_status(status);
        let retry = match declared.unwrap_or(inferred) {
            false => Retry::Never,
            true if is_pending => Retry::Poll(wait),
            true => wait.map_or(Retry::Backoff, Retry::After),
        };

        Some(RemoteError(Box::new(Parts {
            status,
            texts: Texts::new([
                code.as_deref(),
                body.error_type().as_deref(),
                body.message().as_deref(),
                body.param().as_deref(),
                body.request_id().as_deref().or_else(|| hints.request_id()),
                body.details(),
            ]),
            details: OnceLock::new(),
            provider_errors: body.provider_errors(),
            rate_limit: hints.rate_limit(),
            retry,
            is_declared: declared.is_some(),
            wait,
            headers: headers.clone(),
            body: Bytes::copy_from_slice(kept),
        })))
    }
}

pub(crate) fn is_retryable_status(status: StatusCode) -> bool {
    matches!(status.as_u16(), 408 | 425 | 429 | 500 | 502..=504 | 506..)
}
