//! matze/wastebin: a bare status, which for one variant depends on the error inside.

use axum::response::{IntoResponse, Response};

use crate::text;

/// Its handlers return the status itself.
impl IntoResponse for before::Error {
    fn into_response(self) -> Response {
        http::StatusCode::from(self).into_response()
    }
}

mod before {
    use std::io::ErrorKind;

    use http::StatusCode;

    #[derive(Debug, thiserror::Error)]
    pub enum Error {
        #[error("bad header: {0}")]
        Header(#[from] http::Error),
        #[error("only its author may remove it")]
        NotYours,
        #[error("packing failed: {0}")]
        Packing(String),
        #[error("no such paste")]
        NoPaste,
        #[error("the store failed: {0}")]
        Store(#[from] std::io::Error),
        #[error("the schema upgrade failed: {0}")]
        Upgrade(String),
        #[error("the id has the wrong length")]
        IdLength,
        #[error("the id has other letters")]
        IdLetters,
        #[error("a number is too large: {0}")]
        Overflow(#[from] std::num::TryFromIntError),
        #[error("a task failed: {0}")]
        Task(String),
        #[error("colouring failed: {0}")]
        Colouring(String),
        #[error("a date failed to format: {0}")]
        Date(#[from] std::fmt::Error),
        #[error("bad cookie: {0}")]
        Cookie(String),
    }

    impl From<Error> for StatusCode {
        fn from(error: Error) -> Self {
            match error {
                Error::Store(inner) => match inner.kind() {
                    ErrorKind::NotFound => StatusCode::NOT_FOUND,
                    _ => StatusCode::INTERNAL_SERVER_ERROR,
                },
                Error::NoPaste => StatusCode::NOT_FOUND,
                Error::NotYours => StatusCode::FORBIDDEN,
                Error::IdLength | Error::IdLetters | Error::Cookie(_) => StatusCode::BAD_REQUEST,
                Error::Header(_)
                | Error::Packing(_)
                | Error::Upgrade(_)
                | Error::Overflow(_)
                | Error::Task(_)
                | Error::Colouring(_)
                | Error::Date(_) => StatusCode::INTERNAL_SERVER_ERROR,
            }
        }
    }
}

mod after {
    use std::io::ErrorKind;

    use apifault::envelope::Empty;

    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[api(axum, envelope = Empty, status = 500)]
    pub enum Error {
        #[error("bad header: {0}")]
        Header(#[from] http::Error),
        #[error("only its author may remove it")]
        #[api(status = 403)]
        NotYours,
        #[error("packing failed: {0}")]
        Packing(String),
        #[error("no such paste")]
        #[api(status = 404)]
        NoPaste,
        #[error("the store failed: {0}")]
        #[api(status_with = Self::missing_is_404)]
        Store(#[from] std::io::Error),
        #[error("the schema upgrade failed: {0}")]
        Upgrade(String),
        #[error("the id has the wrong length")]
        #[api(status = 400)]
        IdLength,
        #[error("the id has other letters")]
        #[api(status = 400)]
        IdLetters,
        #[error("a number is too large: {0}")]
        Overflow(#[from] std::num::TryFromIntError),
        #[error("a task failed: {0}")]
        Task(String),
        #[error("colouring failed: {0}")]
        Colouring(String),
        #[error("a date failed to format: {0}")]
        Date(#[from] std::fmt::Error),
        #[error("bad cookie: {0}")]
        #[api(status = 400)]
        Cookie(String),
    }

    impl Error {
        fn missing_is_404(&self) -> u16 {
            if matches!(self, Self::Store(io) if io.kind() == ErrorKind::NotFound) {
                404
            } else {
                500
            }
        }
    }
}

#[test]
fn the_port_sends_the_same() {
    assert_same_responses!(
        crate::by_axum,
        Header(http::HeaderName::try_from("").unwrap_err().into()),
        NotYours,
        Packing(text()),
        NoPaste,
        Store(crate::io()),
        Store(std::io::ErrorKind::NotFound.into()),
        Upgrade(text()),
        IdLength,
        IdLetters,
        Overflow(u8::try_from(300).unwrap_err()),
        Task(text()),
        Colouring(text()),
        Date(std::fmt::Error),
        Cookie(text())
    );
}
