use std::any::Any;
use std::fmt;
use std::time::Duration;

use apifault_client::interop::Answer;
use apifault_runtime::catalog::{Code, Decoded};
use apifault_runtime::{ProviderError, RateLimit, Retry};
use http::{HeaderMap, StatusCode};
use serde::Deserialize;
use serde_json::Value;

use super::{Coded, FailureKind, Retryable};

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
pub struct RemoteError(pub(super) Box<Answer>);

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
        apifault_client::interop::coded(self.code())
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
        self.0.details()
    }

    /// The details as a type of your own. Without any, it is read from `null`.
    ///
    /// # Errors
    ///
    /// If they do not fit `T`.
    pub fn details_as<'a, T: Deserialize<'a>>(&'a self) -> Result<T, serde_json::Error> {
        self.0.details_as()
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
        self.0.decoded()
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
    #[cfg(any(feature = "reqwest", feature = "reqwest012", feature = "tonic"))]
    pub(crate) fn with_kind(mut self, kind: FailureKind) -> Self {
        self.0.verdict.kind = kind;
        self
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

/// One line of under 1,000 bytes.
impl fmt::Display for RemoteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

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

    fn __answer(&self) -> Option<&dyn Any> {
        Some(&*self.0)
    }

    fn may_fail_over(&self) -> bool {
        self.is_retryable() || self.0.verdict.is_exhausted
    }

    /// The code, type and message of the upstream's envelope, each cut to about 1,000 bytes; never its
    /// raw body or headers.
    fn to_provider_error(&self, provider: &str) -> ProviderError {
        self.0.to_provider_error(provider)
    }
}
