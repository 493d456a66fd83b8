use apifault_runtime::ApiError;

use crate::{MAX_PROMPT_BYTES, TaskId};

// Only the queue's own tests compare errors, and they compare the enum.
#[apifault_runtime::sets(
    SubmitError(Refused),
    FindError(NoSuchTask, Forbidden),
    CollectError(..FindError, Processing),
    without = [PartialEq],
)]
#[derive(Debug, PartialEq, thiserror::Error, ApiError)]
#[api(code_format = "SCREAMING_SNAKE_CASE")]
pub enum Error {
    /// The task is not finished yet.
    #[error("at position {position}")]
    #[api(pending)]
    Processing {
        #[api(detail)]
        status: &'static str,
        #[api(detail)]
        position: u32,
    },
    /// The prompt cannot be run.
    #[error("refused: {0:?}")]
    #[api(code = "BAD_REQUEST", type = "bad_request", status = 400)]
    Refused(#[api(message_with = Refusal::advice)] Refusal),
    /// The task belongs to another key.
    #[error("another key's task")]
    #[api(status = 403, message = "This task belongs to another key.")]
    Forbidden,
    /// The task does not exist.
    #[error("no task {id:?}")]
    #[api(
        code = "NOT_FOUND",
        type = "not_found",
        status = 404,
        message = "No task has the id {id.0}."
    )]
    NoSuchTask { id: TaskId },
}

#[derive(Debug, PartialEq)]
pub enum Refusal {
    Empty,
    TooLong,
}

impl Refusal {
    fn advice(&self) -> String {
        match self {
            Self::Empty => "Send a prompt.".to_owned(),
            Self::TooLong => format!("Send a prompt of at most {MAX_PROMPT_BYTES} bytes."),
        }
    }
}

impl CollectError {
    pub fn processing(position: u32) -> Self {
        Self::Processing { status: "processing", position }
    }
}
