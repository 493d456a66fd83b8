use apifault_runtime::interop::log::Cause;
use apifault_runtime::{ApiError, Pointer};
use http::StatusCode;

use super::codes::{self, HttpError};
use super::head::{Head, RetryHeaders};
use super::{Blame, Place, wording};
use crate::validation::Violations;
use crate::validation::serde_error::NOT_VALID;

/// A 4xx or 5xx that came without an envelope: an extractor's rejection, an unknown route, a
/// timeout, a panic. All that it holds is safe to send.
///
/// ```
/// # #[cfg(feature = "axum")]
/// # tokio::runtime::Runtime::new().unwrap().block_on(async {
/// # use axum::{Router, body::Body, extract::Request, routing::get};
/// # use tower::ServiceExt;
/// use apifault::ApiError;
/// use apifault::layer::{ErrorLayer, Failure};
///
/// #[derive(Debug, ApiError)]
/// #[api(body(error = message), status = 400, message = "Refused: {0}")]
/// struct Refused(String);
///
/// let layer = ErrorLayer::new().map_failures(|failure: Failure| Refused(failure.status().to_string()));
/// let app = Router::new().layer(layer);
/// let response = app.oneshot(Request::get("/nowhere").body(Body::empty()).unwrap()).await.unwrap();
/// # let body = axum::body::to_bytes(response.into_body(), 1024).await.unwrap();
/// assert_eq!(body, r#"{"error":"Refused: 404 Not Found"}"#);
/// # });
/// ```
///
/// # Whether it is retryable
///
/// The first of these rules that applies decides.
///
/// 1. The response's own `x-should-retry` is obeyed.
/// 2. A response with a `Retry-After` or `retry-after-ms` above zero is retryable.
/// 3. A 425 or 429 is retryable.
/// 4. After a 408, 502, 503 or 504 the handler may have done its work. Such a failure is retryable only
///    if the request has an idempotent method or an `Idempotency-Key`, if the response states any wait,
///    or if tower's load shedding dropped the request as it arrived.
/// 5. No other failure is retryable.
///
/// A response's own `x-should-retry` or wait also overrides the class of the error that you map it to.
#[derive(Debug, Clone)]
pub struct Failure {
    status: StatusCode,
    message: String,
    pub(super) blame: Option<Blame>,
    is_retryable: bool,
}

/// A failure as an adapter found it. Its texts may be internal.
#[derive(Default)]
pub(crate) struct RawFailure {
    /// The response's body.
    pub(crate) text: String,
    /// What the framework knows besides, for the log.
    pub(crate) cause: Option<Cause>,
    pub(crate) blame: Option<Blame>,
}

impl RawFailure {
    /// For a body that failed after `start`. A cut-off text is no message, and the response no success.
    pub(crate) fn broken(head: &mut impl Head, start: String, cause: Cause) -> Self {
        if head.status().as_u16() < 400 {
            head.set_status(StatusCode::INTERNAL_SERVER_ERROR);
        }
        let text = if head.status().is_server_error() { start } else { String::new() };
        Self { text, cause: Some(cause), blame: None }
    }

    /// What to log, if that is not the message. A 4xx's text can quote a rejected password.
    pub(super) fn take_cause(&mut self, status: StatusCode) -> Option<Cause> {
        let text = if status.is_server_error() { &*self.text } else { "" };
        let Some(cause) = self.cause.take().filter(|cause| !cause.text().is_empty()) else {
            let text = match &self.blame {
                Some(blame) if status.is_client_error() => blame.for_the_log()?,
                _ => Some(text).filter(|text| !text.is_empty())?.to_owned(),
            };
            return Some(Self::cause_from(text));
        };
        Some(if text.contains(cause.text()) {
            cause.with_text(text.to_owned())
        } else if cause.text().contains(text) {
            cause
        } else {
            behind(text, cause)
        })
    }

    pub(super) fn reword_plainly(&mut self) {
        match &mut self.blame {
            Some(Blame::Body(violations)) => *violations = wording::of_violations(violations),
            Some(Blame::Parameter { name, place }) => {
                self.text = place.sentence(name.as_deref(), &wording::of_a_parameter(&self.text));
            }
            None => {}
        }
    }

    /// For a failure that no error value stands behind.
    pub(super) fn cause_from(text: String) -> Cause {
        Cause::new("Failure", text)
    }
}

/// Puts what was being done before the cause's text.
pub(super) fn behind(context: &str, cause: Cause) -> Cause {
    let text = format!("{context}: {}", cause.text());
    cause.with_text(text)
}

impl Failure {
    pub(super) fn new(
        status: StatusCode,
        raw: RawFailure,
        retry_headers: &RetryHeaders,
        is_idempotent: bool,
    ) -> Self {
        let blame = raw.blame.filter(|_| status.is_client_error());
        let message = match &blame {
            Some(Blame::Body(violations)) => match violations.to_string() {
                fault if fault == NOT_VALID => "The request body is not valid.".to_owned(),
                fault => format!("The request body is not valid: {fault}"),
            },
            _ if status.is_client_error() && !raw.text.is_empty() => raw.text,
            _ => codes::description(status).to_owned(),
        };
        // The handler may have done its work, and "retryable" would have a client repeat that.
        let may_be_repeated = is_idempotent || retry_headers.has_wait;
        let by_status = || HttpError::new(status, "", may_be_repeated).is_retryable();
        let is_retryable = retry_headers.answer().unwrap_or_else(by_status);
        Self { status, message, blame, is_retryable }
    }

    /// One for each error status, and one for each part of a request that can be at fault.
    pub(super) fn samples() -> impl Iterator<Item = Self> {
        let blames = [
            (400, Blame::body(Pointer::root(), "")),
            (422, Blame::body(Pointer::root(), "")),
            (400, Blame::parameter(Place::Query, Some("sample"))),
        ];
        let kinds = (400..600).map(|status| (status, None));
        kinds.chain(blames.map(|(status, blame)| (status, Some(blame)))).filter_map(
            |(status, blame)| {
                let status =
                    StatusCode::from_u16(status).ok().filter(|s| s.canonical_reason().is_some())?;
                let raw = RawFailure { blame, ..RawFailure::default() };
                Some(Self::new(status, raw, &RetryHeaders::default(), false))
            },
        )
    }

    pub(super) fn into_message(self) -> String {
        self.message
    }

    /// The status that the framework chose.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The text of a 4xx. For a 5xx, or without text, it is a general sentence about the status.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The field at fault, if a JSON or form body was well formed but did not fit its type.
    #[must_use]
    pub fn violations(&self) -> Option<&Violations> {
        match self.blame.as_ref()? {
            Blame::Body(violations) => Some(violations),
            Blame::Parameter { .. } => None,
        }
    }

    /// The name of the query or path parameter at fault, if it can be told.
    #[must_use]
    pub fn parameter(&self) -> Option<&str> {
        match self.blame.as_ref()? {
            Blame::Parameter { name, .. } => name.as_deref(),
            Blame::Body(_) => None,
        }
    }

    /// Whether the layer would send this failure as retryable.
    ///
    /// After a timeout it is false for a request that is not idempotent: the work may have been
    /// done. Keep that by putting this in a `#[api(retryable)]` field.
    #[must_use]
    pub fn is_retryable(&self) -> bool {
        self.is_retryable
    }
}
