use apifault::ApiError;
use apifault::envelope::{Bluefly, WithoutRetryHeader};

/// This service does without thiserror: `Debug` is all that the derive needs.
#[derive(Debug, ApiError)]
#[api(axum, aide, envelope = WithoutRetryHeader<Bluefly>, code_format = "snake_case", codes = Code)]
#[api(docs_url = "/errors#{code}")]
pub enum Error {
    /// The request has no credentials.
    #[api(group = "Authentication", status = UNAUTHORIZED, header("www-authenticate", "Bearer"))]
    AuthenticationRequired,
    /// The API key is not valid.
    #[api(group = "Authentication", status = UNAUTHORIZED, header("www-authenticate", "Bearer"))]
    InvalidApiKey,
    /// The access token is not valid.
    #[api(group = "Authentication", status = UNAUTHORIZED, header("www-authenticate", "Bearer"))]
    InvalidToken,
    /// The access token has expired.
    #[api(group = "Authentication", status = UNAUTHORIZED, header("www-authenticate", "Bearer"))]
    TokenExpired,

    /// The account may not do this.
    #[api(group = "Authorization", status = FORBIDDEN)]
    PermissionDenied,
    /// The token lacks a scope that this route needs.
    #[api(group = "Authorization", status = FORBIDDEN)]
    InsufficientScope(#[api(details)] String),
    /// The resource belongs to someone else.
    #[api(group = "Authorization", status = FORBIDDEN)]
    ResourceForbidden,

    /// The request is malformed.
    #[api(group = "Request Validation", status = BAD_REQUEST)]
    InvalidRequest(#[api(details)] String),
    /// A parameter that is needed is missing.
    #[api(group = "Request Validation", status = BAD_REQUEST)]
    MissingParameter(#[api(details)] String),
    /// A parameter has a value that is not allowed.
    #[api(group = "Request Validation", status = BAD_REQUEST)]
    InvalidParameter(#[api(details)] String),
    /// The request has a parameter that is not known.
    #[api(group = "Request Validation", status = BAD_REQUEST)]
    UnsupportedParameter(#[api(details)] String),
    /// The body must be sent as application/json.
    #[api(group = "Request Validation", status = BAD_REQUEST)]
    InvalidContentType,

    /// The resource does not exist.
    #[api(group = "Resource", status = NOT_FOUND)]
    ResourceNotFound,
    /// No model has this name.
    #[api(group = "Resource", status = NOT_FOUND, message = "No model is called {0}.")]
    ModelNotFound(String),
    /// The resource has changed since it was read.
    #[api(group = "Resource", status = CONFLICT)]
    ResourceConflict,
    /// A resource with this name exists already.
    #[api(group = "Resource", status = CONFLICT)]
    ResourceExists,

    /// Requests are coming too fast.
    #[api(group = "Rate Limiting", status = TOO_MANY_REQUESTS, retryable)]
    RateLimitExceeded,
    /// This month's quota is used up. Waiting a little does not help.
    #[api(group = "Rate Limiting", status = TOO_MANY_REQUESTS)]
    QuotaExceeded,

    /// Something went wrong on our side.
    #[api(code = "server_error", group = "Server", status = INTERNAL_SERVER_ERROR, retryable)]
    Server,
    /// The service is down for a moment.
    #[api(group = "Server", status = SERVICE_UNAVAILABLE, retryable)]
    ServiceUnavailable,
    /// The model has more work than it can take.
    #[api(group = "Server", status = SERVICE_UNAVAILABLE, retryable)]
    ModelOverloaded(#[api(details)] Option<String>),

    /// The model cannot process this input.
    #[api(code = "model_error", group = "Model", status = INTERNAL_SERVER_ERROR)]
    ModelFailed,
    /// The output was stopped by a filter.
    #[api(group = "Model", status = UNPROCESSABLE_ENTITY)]
    ContentFiltered,
    /// The request needs more tokens than the model has room for.
    #[api(group = "Model", status = BAD_REQUEST, message = "The model has room for {limit} tokens.")]
    MaxTokensExceeded { limit: u32 },
    /// The input breaks the safety policy.
    #[api(group = "Model", status = BAD_REQUEST)]
    UnsafeContent,
}
