//! What the decoder has found in a response. `apifault` shows it to users as a `RemoteError`.

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;
use std::time::Duration;

use apifault_runtime::catalog::Decoded;
use apifault_runtime::envelope::Layout;
use apifault_runtime::interop::catalog::{Received, ReceivedBody};
use apifault_runtime::interop::envelope::{InspectLayout, of_the_code};
use apifault_runtime::interop::retry::FailureKind;
use apifault_runtime::interop::text::reason_phrase;
use apifault_runtime::{ProviderError, RateLimit, Retry};
use bytes::Bytes;
use http::{HeaderMap, StatusCode};
use serde::Deserialize;
use serde_json::Value;

use crate::decode::known_body::KnownBody;
use crate::excerpt;

/// A server's error, decoded.
#[derive(Clone)]
#[allow(
    missing_docs,
    reason = "each public field is what `RemoteError`'s method of its name gives"
)]
#[allow(missing_debug_implementations, reason = "the headers can hold cookies")]
pub struct Answer {
    pub status: StatusCode,
    pub code: Option<String>,
    pub error_type: Option<String>,
    pub message: Option<String>,
    pub param: Option<String>,
    pub request_id: Option<String>,
    pub provider_errors: Vec<ProviderError>,
    pub rate_limit: Option<RateLimit>,
    pub headers: HeaderMap,
    pub body: Bytes,
    pub verdict: Verdict,
    pub(crate) details_json: Option<String>,
    /// Parsed on first use: a retry loop never looks.
    pub(crate) details: OnceLock<Option<Value>>,
    /// Whether `body` stands for a gRPC status, and so is in no envelope of the service's.
    pub(crate) is_grpc: bool,
}

/// What the decoder has concluded about trying again. A transport that knows more may correct it.
#[derive(Debug, Clone, Copy)]
pub struct Verdict {
    /// Whether and when to try again.
    pub retry: Retry,
    /// The wait that was stated, even if the error is not retryable.
    pub wait: Option<Duration>,
    /// What is known of the request's fate.
    pub kind: FailureKind,
    /// It is not retryable only because of this provider, as when an account is spent.
    pub is_exhausted: bool,
    /// The client's own transport wrote the message, which can name hosts.
    pub is_local: bool,
}

impl Answer {
    /// The details as a value.
    pub fn details(&self) -> Option<&Value> {
        self.details
            .get_or_init(|| serde_json::from_str(self.details_json.as_deref()?).ok())
            .as_ref()
    }

    /// The details as a `T`, which is read from `null` if there are none.
    pub fn details_as<'a, T: Deserialize<'a>>(&'a self) -> Result<T, serde_json::Error> {
        serde_json::from_str(self.details_json.as_deref().unwrap_or("null"))
    }

    /// The error as a variant of a `decoded` enum.
    pub fn decoded<D: Decoded>(&self) -> Option<D> {
        D::__decode(Received::new(self))
    }

    /// What a failover may pass on of it.
    pub fn to_provider_error(&self, provider: &str) -> ProviderError {
        let by_status = format!("http_{}", self.status.as_u16());
        let code = self.code.as_deref().unwrap_or(&by_status);
        let message = self.message.as_deref().filter(|_| !self.verdict.is_local);
        let cut = |text| excerpt::cut(text, 1000);
        ProviderError::new(provider, cut(code), cut(message.unwrap_or(reason_phrase(self.status))))
            .with_error_type(cut(self.error_type.as_deref().unwrap_or(code)))
            .with_retryable(self.verdict.retry.is_retryable())
    }

    /// `None` unless the body is in `layout`, and that has a member for the code.
    fn read_as<R>(&self, layout: &Layout, read: impl FnOnce(KnownBody<'_>) -> R) -> Option<R> {
        let places = layout.places();
        of_the_code(&places).filter(|_| !self.is_grpc)?;
        KnownBody::new(&places, &self.body).map(read)
    }
}

impl ReceivedBody for Answer {
    fn code_in(&self, layout: &Layout) -> Option<String> {
        self.read_as(layout, |body| body.code())?
    }

    fn guessed_code(&self) -> Option<&str> {
        self.code.as_deref()
    }

    fn details(&self, layout: Option<&Layout>) -> Option<Cow<'_, [u8]>> {
        let copy = |body: KnownBody<'_>| Some(Cow::Owned(body.details()?.into_owned()));
        let declared = layout.and_then(|layout| self.read_as(layout, copy));
        declared.unwrap_or_else(|| Some(self.details_json.as_deref()?.as_bytes().into()))
    }
}

/// One line of under 1,000 bytes.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HTTP {}", self.status.as_u16())?;
        if let Some(name) = self.code.as_deref().or(self.status.canonical_reason()) {
            write!(f, " {}", excerpt::line(name, 150))?;
        }
        let message =
            self.message.as_deref().filter(|message| !message.is_empty()).map(str::to_owned);
        if let Some(message) = message.or_else(|| excerpt::of_body(&self.body, self.code.is_none()))
        {
            write!(f, ": {}", excerpt::line(&message, 300))?;
        }
        match &self.request_id {
            Some(id) => write!(f, " (request id {})", excerpt::line(id, 200)),
            None => Ok(()),
        }
    }
}
