//! zhaofengli/attic: masked variants, a code from an inner error, and a wrapper that hides what a caller
//! may not discover. The wrapper keeps its `IntoResponse`.

use crate::{by_axum, text};

#[derive(Debug)]
pub enum Refusal {
    Hidden,
    ReadOnly,
}

#[derive(Debug, thiserror::Error)]
#[error("either")]
enum AnyError {
    Old(#[from] before::Error),
    New(#[from] after::Error),
}

mod before {
    use axum::Json;
    use axum::response::{IntoResponse, Response};
    use http::StatusCode;

    use super::Refusal;

    #[derive(Debug, thiserror::Error)]
    pub enum Error {
        #[error("Nothing is here.")]
        NotFound,
        #[error("Sign in first.")]
        Unauthorized,
        #[error("The server failed.")]
        Internal,
        #[error("No such cache.")]
        NoCache,
        #[error("The cache is there already.")]
        CacheExists,
        #[error("Caches come from the settings.")]
        Managed,
        #[error("No such object.")]
        NoObject,
        #[error("unknown packing: {0}")]
        Packing(String),
        #[error("Parts of it are missing.")]
        Incomplete,
        #[error("the database failed: {0}")]
        Database(String),
        #[error("the storage failed: {0}")]
        Storage(String),
        #[error("bad manifest: {0}")]
        Manifest(String),
        #[error("refused: {0:?}")]
        Access(Refusal),
        #[error("bad request: {0}")]
        Request(String),
        #[error("a shared part failed")]
        Shared(&'static str),
    }

    #[derive(Debug)]
    pub struct Failure {
        pub error: Error,
        pub may_discover: bool,
    }

    #[derive(serde::Serialize)]
    struct Body {
        code: u16,
        error: &'static str,
        message: String,
    }

    impl IntoResponse for Failure {
        fn into_response(self) -> Response {
            let error = match self.error {
                Error::NoCache | Error::NoObject | Error::Access(_) if !self.may_discover => {
                    Error::Unauthorized
                }
                Error::Access(Refusal::Hidden) => Error::Unauthorized,
                Error::Database(_) | Error::Storage(_) | Error::Manifest(_) => {
                    tracing::error!("{}", self.error);
                    Error::Internal
                }
                other => other,
            };
            let status = error.status();
            let body =
                Body { code: status.as_u16(), error: error.name(), message: error.to_string() };
            (status, Json(body)).into_response()
        }
    }

    impl Error {
        fn name(&self) -> &'static str {
            match self {
                Self::NotFound => "NotFound",
                Self::Unauthorized => "Unauthorized",
                Self::Internal => "Internal",
                Self::NoCache => "NoCache",
                Self::CacheExists => "CacheExists",
                Self::Managed => "Managed",
                Self::NoObject => "NoObject",
                Self::Packing(_) => "Packing",
                Self::Incomplete => "Incomplete",
                Self::Database(_) => "Database",
                Self::Storage(_) => "Storage",
                Self::Manifest(_) => "Manifest",
                Self::Access(_) => "Access",
                Self::Request(_) => "Request",
                Self::Shared(name) => name,
            }
        }

        fn status(&self) -> StatusCode {
            match self {
                Self::NotFound | Self::NoCache | Self::NoObject => StatusCode::NOT_FOUND,
                Self::Unauthorized => StatusCode::UNAUTHORIZED,
                Self::Access(_) => StatusCode::FORBIDDEN,
                Self::CacheExists | Self::Packing(_) | Self::Request(_) => StatusCode::BAD_REQUEST,
                Self::Incomplete => StatusCode::SERVICE_UNAVAILABLE,
                _ => StatusCode::INTERNAL_SERVER_ERROR,
            }
        }
    }
}

mod after {
    use axum::response::{IntoResponse, Response};

    use super::Refusal;

    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[api(axum, body(code = status, error = code, message), code_format = "PascalCase")]
    #[api(status = 500, expose = "all")]
    pub enum Error {
        #[error("Nothing is here.")]
        #[api(status = 404)]
        NotFound,
        #[error("Sign in first.")]
        #[api(status = 401)]
        Unauthorized,
        #[error("The server failed.")]
        #[api(message = "The server failed.")]
        Internal,
        #[error("No such cache.")]
        #[api(status = 404)]
        NoCache,
        #[error("The cache is there already.")]
        #[api(status = 400)]
        CacheExists,
        #[error("Caches come from the settings.")]
        Managed,
        #[error("No such object.")]
        #[api(status = 404)]
        NoObject,
        #[error("unknown packing: {0}")]
        #[api(status = 400)]
        Packing(String),
        #[error("Parts of it are missing.")]
        #[api(status = 503)]
        Incomplete,
        #[error("the database failed: {0}")]
        #[api(public_as = Internal)]
        Database(String),
        #[error("the storage failed: {0}")]
        #[api(public_as = Internal)]
        Storage(String),
        #[error("bad manifest: {0}")]
        #[api(public_as = Internal)]
        Manifest(String),
        #[error("refused: {0:?}")]
        #[api(status = 403)]
        Access(Refusal),
        #[error("bad request: {0}")]
        #[api(status = 400)]
        Request(String),
        #[error("a shared part failed")]
        #[api(code_with = Self::shared_name)]
        Shared(&'static str),
    }

    #[derive(Debug)]
    pub struct Failure {
        pub error: Error,
        pub may_discover: bool,
    }

    impl IntoResponse for Failure {
        fn into_response(self) -> Response {
            let error = match self.error {
                Error::NoCache | Error::NoObject | Error::Access(_) if !self.may_discover => {
                    Error::Unauthorized
                }
                Error::Access(Refusal::Hidden) => Error::Unauthorized,
                other => other,
            };
            error.into_response()
        }
    }

    impl Error {
        fn shared_name(&self) -> &str {
            if let Self::Shared(name) = self { name } else { "" }
        }
    }
}

#[test]
fn the_port_sends_the_same() {
    for may_discover in [true, false] {
        let respond = |error: AnyError| match error {
            AnyError::Old(error) => by_axum(before::Failure { error, may_discover }),
            AnyError::New(error) => by_axum(after::Failure { error, may_discover }),
        };
        assert_same_responses!(
            |error| respond(AnyError::from(error)),
            Access(Refusal::Hidden),
            Access(Refusal::ReadOnly),
            Shared("BadHash"),
            NotFound,
            Unauthorized,
            Internal,
            NoCache,
            CacheExists,
            Managed,
            NoObject,
            Packing(text()),
            Incomplete,
            Database(text()),
            Storage(text()),
            Manifest(text()),
            Request(text())
        );
    }
}
