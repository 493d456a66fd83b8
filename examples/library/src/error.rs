use apifault::{ApiError, Located};

/// Send a library card.
#[derive(Debug, thiserror::Error, ApiError)]
#[error("the request has no valid card")]
#[api(status = 401, header("www-authenticate", "Bearer"))]
pub struct NoCard;

#[apifault::sets(
    /// What any query can end in.
    QueryError(Database, Busy): From<sqlx::Error>,
    ShowError(..QueryError, NoBook),
    AddError(..QueryError, Duplicate): From<sqlx::Error>,
    LoansError(Auth),
)]
#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum)]
pub enum Error {
    /// There is no such book.
    #[error("book {id} is missing")]
    #[api(status = 404, message = "No book has the id {id}.")]
    NoBook {
        #[api(detail)]
        id: i64,
    },
    /// Something went wrong on our side.
    #[error("the query failed")]
    #[api(code = "internal", type = "internal", status = 500)]
    Database(#[source] sqlx::Error),
    /// That exists already.
    #[error("a unique constraint is violated")]
    #[api(status = 409)]
    Duplicate(#[source] sqlx::Error),
    /// The library is busy.
    #[error("no connection was free")]
    #[api(status = 503, retry_after = "2s")]
    Busy,
    #[error(transparent)]
    #[api(transparent)]
    Auth(#[from] NoCard),
}

impl From<sqlx::Error> for QueryError {
    fn from(error: sqlx::Error) -> Self {
        match error {
            sqlx::Error::PoolTimedOut => Self::Busy,
            _ => Self::Database(error),
        }
    }
}

impl From<sqlx::Error> for AddError {
    fn from(error: sqlx::Error) -> Self {
        match &error {
            sqlx::Error::Database(cause) if cause.is_unique_violation() => Self::Duplicate(error),
            _ => QueryError::from(error).into(),
        }
    }
}

pub type Result<T, E> = std::result::Result<T, Located<E>>;
