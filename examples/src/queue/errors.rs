use std::sync::{MutexGuard, PoisonError};
use std::time::Duration;

use apifault::ApiError;
use apifault::envelope::SuccessFlag;
use task_queue::{CollectError, Queue, TaskId};

/// What locking the queue fails with.
type Poisoned<'a> = PoisonError<MutexGuard<'a, Queue>>;

/// Only `RATE_LIMIT` is the modelled API's own name.
#[apifault::sets(
    KeyError(NoKey, WrongKey),
    /// What any route can end in.
    RouteError(Internal): From<Poisoned<'_>>,
    SubmitError(..RouteError, Task(task_queue::SubmitError)),
    StatusError(..RouteError, Task(task_queue::FindError)),
    ResultError(..StatusError, Task(task_queue::CollectError)),
)]
#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum, envelope = SuccessFlag, code_format = "SCREAMING_SNAKE_CASE", expose)]
#[api(docs_url = "/errors#{code}")]
pub enum Error {
    #[error(transparent)]
    #[api(transparent)]
    Task(#[from] task_queue::Error),
    /// The request is malformed.
    #[error("{0}")]
    #[api(status = 400)]
    BadRequest(String),
    /// The API key is missing.
    #[error("Send an API key.")]
    #[api(
        code = "UNAUTHORIZED",
        type = "unauthorized",
        status = 401,
        header("www-authenticate", "Bearer")
    )]
    NoKey,
    /// The API key is not valid.
    #[error("Send a valid API key.")]
    #[api(same_as = NoKey)]
    WrongKey,
    /// The path does not exist.
    #[error("Nothing was found.")]
    #[api(status = 404)]
    NotFound,
    /// A rate limit has been reached.
    #[error("The limit is reached. Come back in {} s.", .0.as_secs())]
    #[api(status = 429)]
    RateLimit(#[api(retry_after)] Duration),
    /// Something went wrong on our side.
    #[error(transparent)]
    #[api(code = "INTERNAL_ERROR", status = 500, retryable)]
    Internal(#[from] anyhow::Error),
}

impl From<Poisoned<'_>> for RouteError {
    fn from(_: Poisoned<'_>) -> Self {
        anyhow::anyhow!("a handler has panicked while it held the queue").into()
    }
}

impl Error {
    /// One error for each code.
    pub(super) fn samples() -> Vec<Self> {
        vec![
            Self::Task(CollectError::processing(2).into()),
            Self::BadRequest("The queueId is missing.".into()),
            Self::WrongKey,
            task_queue::Error::Forbidden.into(),
            task_queue::Error::NoSuchTask { id: TaskId("q-7".into()) }.into(),
            Self::RateLimit(Duration::from_secs(1)),
            anyhow::anyhow!("the worker pool is gone").into(),
        ]
    }
}
