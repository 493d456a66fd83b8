use std::time::Duration;

use apifault::ApiError;
use apifault::envelope::SuccessFlag;

/// Only `RATE_LIMIT` is the modelled API's own name.
#[apifault::sets(
    KeyError(Unauthorized),
    LookUpError(..KeyError, Forbidden, NotFound),
    ResultError(..LookUpError, Processing),
)]
#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum, envelope = SuccessFlag, code_format = "SCREAMING_SNAKE_CASE", codes = Code, expose)]
#[api(docs_url = "/errors#{code}")]
pub enum Error {
    /// The task is not finished yet.
    #[error("at position {position}")]
    #[api(code = "PROCESSING", pending)]
    Processing {
        #[api(detail)]
        status: &'static str,
        #[api(detail)]
        position: u32,
    },
    /// The request is malformed.
    #[error("{0}")]
    #[api(code = "BAD_REQUEST", status = 400)]
    BadRequest(String),
    /// The API key is missing or not valid.
    #[error("Send a valid API key.")]
    #[api(code = "UNAUTHORIZED", status = 401, header("www-authenticate", "Bearer"))]
    Unauthorized,
    /// The task belongs to another key.
    #[error("This task belongs to another key.")]
    #[api(code = "FORBIDDEN", status = 403)]
    Forbidden,
    /// The task or the path does not exist.
    #[error("Nothing was found.")]
    #[api(code = "NOT_FOUND", status = 404)]
    NotFound,
    /// A rate limit has been reached.
    #[error("The limit is reached. Come back in {} s.", .0.as_secs())]
    #[api(code = "RATE_LIMIT", status = 429)]
    RateLimit(#[api(retry_after)] Duration),
    /// Something went wrong on our side.
    #[error(transparent)]
    #[api(code = "INTERNAL_ERROR", status = 500, retryable)]
    Internal(#[from] anyhow::Error),
}

impl ResultError {
    pub(super) fn processing(position: u32) -> Self {
        Self::Processing { status: "processing", position }
    }
}

impl Error {
    /// One error for each code.
    pub(super) fn samples() -> Vec<Self> {
        vec![
            ResultError::processing(2).into(),
            Self::BadRequest("The queueId is missing.".into()),
            Self::Unauthorized,
            Self::Forbidden,
            Self::NotFound,
            Self::RateLimit(Duration::from_secs(1)),
            anyhow::anyhow!("the worker pool is gone").into(),
        ]
    }
}
