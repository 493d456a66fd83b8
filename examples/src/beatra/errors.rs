use std::time::Duration;

use apifault::envelope::Beatra;
use apifault::validation::Violations;
use apifault::{ApiError, Pointer};

#[apifault::sets(
    KeyReuseError(IdempotencyConflict, RequestInProgress),
    ChatError(
        ..KeyReuseError,
        Unauthorized,
        InvalidApiKey,
        InvalidRequest,
        UnsupportedModel,
        UnsupportedOption,
        SafetyRejected,
        StreamingNotYetImplemented,
        PoolExhausted,
    ),
)]
#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum, aide, envelope = Beatra, code_format = "snake_case", codes = Code)]
#[api(docs_url = "/errors#{code}")]
pub enum Error {
    /// The request has no API key.
    #[error("no bearer token")]
    #[api(group = "Account", status = 401, header("www-authenticate", "Bearer"))]
    Unauthorized,
    /// The API key is not valid.
    #[error("unknown key")]
    #[api(
        group = "Account",
        status = 401,
        header("www-authenticate", "Bearer error=\"invalid_token\"")
    )]
    InvalidApiKey,
    /// The API key belongs to another region.
    #[error("key is for {region}")]
    #[api(group = "Account", status = 400, message = "This key works only in the {region} region.")]
    ApiKeyRegionMismatch { region: &'static str },
    /// The organization has been disabled.
    #[error("tenant {0} is disabled")]
    #[api(group = "Account", status = 403)]
    TenantDisabled(u64),
    /// The API key may not do this.
    #[error("missing permission")]
    #[api(group = "Account", status = 403)]
    Forbidden,
    /// The email could not be sent.
    #[error("mail relay failed")]
    #[api(group = "Account", status = 502, retryable)]
    EmailSendFailed(#[source] std::io::Error),

    /// The balance is too low for this request.
    #[error("balance too low")]
    #[api(group = "Billing", status = 402)]
    InsufficientBalance,
    /// The request could not be billed, and was not charged.
    #[error("billing failed")]
    #[api(group = "Billing", status = 500, retryable)]
    BillingFailed,
    #[error("deadlock on the ledger of tenant {0}")]
    #[api(public_as = BillingFailed)]
    LedgerDeadlock(u64),

    /// A field of the request is not valid.
    #[error("invalid request")]
    #[api(group = "Validation", status = 422)]
    InvalidRequest(
        #[api(param, detail = "errors")]
        #[source]
        Violations,
    ),
    /// The model cannot do what the request asks.
    #[error("capability missing")]
    #[api(group = "Validation", status = 400)]
    UnsupportedCapability(#[api(param)] Pointer),
    /// No model has this name.
    #[error("unknown model {model}")]
    #[api(group = "Validation", status = 400, message = "No model is called {model}.")]
    UnsupportedModel {
        model: String,
        #[api(param)]
        at: Pointer,
    },
    /// The model does not take one of the request's options.
    #[error("unsupported: {unsupported_fields:?}")]
    #[api(group = "Validation", status = 422)]
    UnsupportedOption {
        #[api(param)]
        first: Pointer,
        #[api(detail)]
        unsupported_fields: Vec<String>,
    },
    /// The input breaks the safety policy.
    #[error("flagged as {policy_category}")]
    #[api(group = "Validation", status = 400)]
    SafetyRejected {
        #[api(param)]
        at: Pointer,
        #[api(detail)]
        policy_category: &'static str,
    },
    /// The output was stopped by a filter. The same request would be stopped again.
    #[error("output filtered")]
    #[api(group = "Validation", status = 502)]
    ContentFiltered,
    /// Nothing is at this path.
    #[error("not found")]
    #[api(group = "Validation", status = 404)]
    NotFound,
    /// The HTTP request is malformed.
    #[error("{0}")]
    #[api(code = "http_error", group = "Validation", status = 400, expose)]
    Malformed(String),

    /// This idempotency key was used for a different request.
    #[error("key reused")]
    #[api(group = "Idempotency", status = 409)]
    IdempotencyConflict,
    /// A request with this idempotency key is still running.
    #[error("key in flight")]
    #[api(group = "Idempotency", status = 409, retry_after = "250ms")]
    RequestInProgress,
    /// A streamed request cannot have an idempotency key yet.
    #[error("stream with a key")]
    #[api(group = "Idempotency", status = 501)]
    StreamingNotYetImplemented,

    /// The organization has made too many requests.
    #[error("rate limited")]
    #[api(group = "Capacity", status = 429)]
    RateLimited(#[api(retry_after)] Duration),
    /// The model is not available at the moment.
    #[error("no healthy replica")]
    #[api(group = "Capacity", status = 503, retryable)]
    ModelUnavailable,
    /// The model failed while answering.
    #[error("upstream said: {0}")]
    #[api(group = "Capacity", status = 502, retryable)]
    ModelRequestFailed(String),
    /// The model did not answer in time.
    #[error("upstream timeout")]
    #[api(group = "Capacity", status = 504, retryable)]
    ModelTimeout,
    /// The model is at its own rate limit.
    #[error("upstream rate limit")]
    #[api(group = "Capacity", status = 429)]
    ModelRateLimited(#[api(retry_after)] Option<Duration>),
    /// Something went wrong on our side.
    #[error(transparent)]
    #[api(code = "internal_error", group = "Capacity", status = 500, retryable)]
    Internal(#[from] anyhow::Error),
    #[error("all {0} connections are in use")]
    #[api(public_as = Internal)]
    PoolExhausted(u32),
}
