use std::fmt;
use std::sync::OnceLock;
use std::time::Duration;

use bytes::Bytes;
use http::{HeaderMap, StatusCode};
use serde::Deserialize;
use serde_json::Value;

use super::{FailureKind, Retryable, excerpt};
use crate::model::catalog::decoded::Received;
use crate::model::catalog::{Code, Decoded};
use crate::model::{ProviderError, RateLimit, Retry};

/// An error that a server sent, in whatever shape it came.
///
/// It is not an [`ApiError`](crate::ApiError), so an upstream's text cannot reach your own
/// callers by accident.
///
/// ```
/// use apifault::{client::RemoteError, http::Response};
///
/// let body = r#"{"error":{"code":"slow_down","message":"Too fast."}}"#;
/// let response = Response::builder().status(429).header("retry-after", 3).body(body)?;
///
/// let error = RemoteError::from_response(&response).unwrap();
/// assert_eq!((error.code(), error.message()), (Some("slow_down"), Some("Too fast.")));
/// assert_eq!(error.retry_after().unwrap().as_secs(), 3);
/// # Ok::<(), apifault::http::Error>(())
/// ```
#[derive(Clone)]
pub struct RemoteError(pub(super) Box<Parts>);

#[derive(Clone)]
pub(super) struct Parts {
    pub(super) status: StatusCode,
    pub(super) code: Option<String>,
    pub(super) error_type: Option<String>,
    pub(super) message: Option<String>,
    pub(super) param: Option<String>,
    pub(super) request_id: Option<String>,
    pub(super) details_json: Option<String>,
    /// Parsed on first use: a retry loop never looks.
    pub(super) details: OnceLock<Option<Value>>,
    pub(super) provider_errors: Vec<ProviderError>,
    pub(super) rate_limit: Option<RateLimit>,
    pub(super) verdict: Verdict,
    pub(super) headers: HeaderMap,
    pub(super) body: Bytes,
    /// Whether `body` stands for a gRPC status, and so is in no envelope of the service's.
    pub(super) is_grpc: bool,
}

/// What the decoder has concluded about trying again.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub(crate) retry: Retry,
    pub(crate) wait: Option<Duration>,
    pub(crate) kind: FailureKind,
    /// It is not retryable only because of this provider, as when an account is spent.
    pub(crate) is_exhausted: bool,
    /// The client's own transport wrote the message, which can name hosts.
    pub(crate) is_local: bool,
}

/// A [`RemoteError`]'s code, matched against an enum of codes.
///
/// ```
/// use apifault::ApiError;
/// use apifault::client::{Coded, RemoteError};
///
/// #[derive(Debug, ApiError)]
/// #[api(codes = Code, status = 409)]
/// enum ShopError {
///     SoldOut,
/// }
///
/// let error = RemoteError::from_response(&ShopError::SoldOut.to_response()).unwrap();
/// assert!(matches!(error.code_as(), Coded::Known(Code::SoldOut)));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Coded<'a, C> {
    /// One of the enum's codes.
    Known(C),
    /// A code that the enum lacks, perhaps a newer one.
    Unknown(&'a str),
    /// The response has no code.
    Missing,
}

impl<'a, C: Code> Coded<'a, C> {
    pub(super) fn of(code: Option<&'a str>) -> Self {
        match code {
            Some(code) => C::from_code(code).map_or(Self::Unknown(code), Self::Known),
            None => Self::Missing,
        }
    }
}

impl RemoteError {
    /// The status. For an event it is 200, the stream's own.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    /// The code.
    #[must_use]
    pub fn code(&self) -> Option<&str> {
        self.0.code.as_deref()
    }

    /// The code as a variant of the enum that `#[api(codes = Name)]` made.
    #[must_use]
    pub fn code_as<C: Code>(&self) -> Coded<'_, C> {
        Coded::of(self.code())
    }

    /// The type.
    #[must_use]
    pub fn error_type(&self) -> Option<&str> {
        self.0.error_type.as_deref()
    }

    /// The message, if the body has one where it is known to look.
    #[must_use]
    pub fn message(&self) -> Option<&str> {
        self.0.message.as_deref()
    }

    /// The request field at fault, as the server wrote it.
    #[must_use]
    pub fn param(&self) -> Option<&str> {
        self.0.param.as_deref()
    }

    /// The request id, from the body or else from a header.
    #[must_use]
    pub fn request_id(&self) -> Option<&str> {
        self.0.request_id.as_deref()
    }

    /// The details, where a decoder's catalog says they lie. Without one, they are the body's
    /// `details`, or else its `errors` or `data`.
    ///
    /// A `Value` can take up to 100 times the room of its JSON. [`details_as`](Self::details_as) need not.
    #[must_use]
    pub fn details(&self) -> Option<&Value> {
        self.0
            .details
            .get_or_init(|| serde_json::from_str(self.0.details_json.as_deref()?).ok())
            .as_ref()
    }

    /// The details as a type of your own. Without any, it is read from `null`.
    ///
    /// # Errors
    ///
    /// If they do not fit `T`.
    pub fn details_as<'a, T: Deserialize<'a>>(&'a self) -> Result<T, serde_json::Error> {
        serde_json::from_str(self.0.details_json.as_deref().unwrap_or("null"))
    }

    /// The error as a variant of the enum that `#[api(decoded = Name)]` makes. `None` for a code
    /// that the enum lacks, or details that do not fit it; this error still has all that was sent.
    ///
    /// ```
    /// use apifault::{ApiError, client::RemoteError};
    ///
    /// #[derive(Debug, ApiError)]
    /// #[api(decoded = Refusal)]
    /// enum ShopError {
    ///     #[api(status = 402)]
    ///     NoCredit { #[api(detail)] needed: u32, account: u64 },
    /// }
    ///
    /// let response = ShopError::NoCredit { needed: 5, account: 7 }.to_response();
    /// let error = RemoteError::from_response(&response).unwrap();
    /// assert!(matches!(error.decoded(), Some(Refusal::NoCredit { needed: 5 })));
    /// ```
    #[must_use]
    pub fn decoded<D: Decoded>(&self) -> Option<D> {
        let details = self.0.details_json.as_deref().map(str::as_bytes);
        let body = if self.0.is_grpc { &[] } else { self.body() };
        D::__decode(Received::new(body, self.code(), details))
    }

    /// The failure of each upstream that the server tried, up to 1,000.
    #[must_use]
    pub fn provider_errors(&self) -> &[ProviderError] {
        &self.0.provider_errors
    }

    /// The `x-ratelimit-*` headers or their like, if all three are there.
    #[must_use]
    pub fn rate_limit(&self) -> Option<RateLimit> {
        self.0.rate_limit
    }

    /// Whether and when to try again.
    #[must_use]
    pub fn retry(&self) -> Retry {
        self.0.verdict.retry
    }

    /// Whether trying again can help.
    #[must_use]
    pub fn is_retryable(&self) -> bool {
        self.0.verdict.retry.is_retryable()
    }

    /// The wait that the response states, whether or not it is retryable.
    #[must_use]
    pub fn retry_after(&self) -> Option<Duration> {
        self.0.verdict.wait
    }

    /// The response's headers.
    #[must_use]
    pub fn headers(&self) -> &HeaderMap {
        &self.0.headers
    }

    /// The body as it came, up to the decoder's limit.
    #[must_use]
    pub fn body(&self) -> &[u8] {
        &self.0.body
    }

    /// For a transport that knows more of the request's fate than the response says.
    #[cfg(any(feature = "reqwest", feature = "tonic"))]
    pub(crate) fn with_kind(mut self, kind: FailureKind) -> Self {
        self.0.verdict.kind = kind;
        self
    }
}

/// One line of under 1,000 bytes.
impl fmt::Display for RemoteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HTTP {}", self.status().as_u16())?;
        if let Some(name) = self.code().or(self.status().canonical_reason()) {
            write!(f, " {}", excerpt::line(name, 150))?;
        }
        let message = self.message().filter(|message| !message.is_empty()).map(str::to_owned);
        if let Some(message) =
            message.or_else(|| excerpt::of_body(self.body(), self.code().is_none()))
        {
            write!(f, ": {}", excerpt::line(&message, 300))?;
        }
        match self.request_id() {
            Some(id) => write!(f, " (request id {})", excerpt::line(id, 200)),
            None => Ok(()),
        }
    }
}

/// Leaves out the headers and the body, which can be large and hold cookies.
impl fmt::Debug for RemoteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RemoteError")
            .field("summary", &self.to_string())
            .field("retry", &self.retry())
            .finish_non_exhaustive()
    }
}

impl std::error::Error for RemoteError {}

impl Retryable for RemoteError {
    fn retry_class(&self) -> Retry {
        self.retry()
    }

    fn failure_kind(&self) -> FailureKind {
        self.0.verdict.kind
    }

    fn error_code(&self) -> Option<&str> {
        self.code()
    }

    fn error_status(&self) -> Option<StatusCode> {
        Some(self.status())
    }

    fn remote_error(&self) -> Option<&RemoteError> {
        Some(self)
    }

    fn may_fail_over(&self) -> bool {
        self.is_retryable() || self.0.verdict.is_exhausted
    }

    /// The code, type and message of the upstream's envelope, each cut to about 1,000 bytes; never its
    /// raw body or headers.
    fn to_provider_error(&self, provider: &str) -> ProviderError {
        let by_status = format!("http_{}", self.status().as_u16());
        let code = self.code().unwrap_or(&by_status);
        let message = self
            .message()
            .filter(|_| !self.0.verdict.is_local)
            .unwrap_or_else(|| crate::model::error::reason_phrase(self.status()));
        let cut = |text| excerpt::cut(text, 1000);
        ProviderError::new(provider, cut(code), cut(message))
            .with_error_type(cut(self.error_type().unwrap_or(code)))
            .with_retryable(self.is_retryable())
    }
}
