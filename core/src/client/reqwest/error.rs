use std::error::Error;
use std::{fmt, io};

use crate::client::{FailureKind, RemoteError, Retryable};
use crate::model::{ProviderError, Retry};

/// Why one attempt at a request failed. `?` makes one from either kind of error.
#[derive(Debug)]
#[non_exhaustive]
pub enum CallError {
    /// The server answered with an error.
    Remote(RemoteError),
    /// There was no usable answer.
    Transport(reqwest_middleware::Error),
}

impl CallError {
    /// The server's answer, if there was one.
    #[must_use]
    pub fn remote(&self) -> Option<&RemoteError> {
        match self {
            Self::Remote(error) => Some(error),
            Self::Transport(_) => None,
        }
    }

    fn inner(&self) -> (&dyn Retryable, &(dyn Error + 'static)) {
        match self {
            Self::Remote(error) => (error, error),
            Self::Transport(error) => (error, error),
        }
    }
}

impl From<RemoteError> for CallError {
    fn from(error: RemoteError) -> Self {
        Self::Remote(error)
    }
}

impl From<reqwest::Error> for CallError {
    fn from(error: reqwest::Error) -> Self {
        Self::Transport(error.into())
    }
}

impl From<reqwest_middleware::Error> for CallError {
    fn from(error: reqwest_middleware::Error) -> Self {
        Self::Transport(error)
    }
}

impl fmt::Display for CallError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.inner().1, f)
    }
}

impl Error for CallError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.inner().1.source()
    }
}

impl Retryable for CallError {
    fn retry_class(&self) -> Retry {
        self.inner().0.retry_class()
    }

    fn failure_kind(&self) -> FailureKind {
        self.inner().0.failure_kind()
    }

    fn error_code(&self) -> Option<&str> {
        self.inner().0.error_code()
    }

    fn to_provider_error(&self, provider: &str) -> ProviderError {
        self.inner().0.to_provider_error(provider)
    }
}

impl Retryable for reqwest::Error {
    fn retry_class(&self) -> Retry {
        // reqwest calls a broken body and unexpected JSON both `decode`; only the first has I/O
        // behind it.
        let mut sources = std::iter::successors(self.source(), |&source| source.source());
        let is_broken_off = self.is_body() || sources.any(<dyn Error>::is::<io::Error>);
        let is_retryable = match self.status() {
            Some(status) => crate::client::is_retryable_status(status),
            None => self.is_request() || self.is_timeout() || is_broken_off,
        };
        if is_retryable { Retry::Backoff } else { Retry::Never }
    }

    fn failure_kind(&self) -> FailureKind {
        match self.status() {
            Some(http::StatusCode::TOO_MANY_REQUESTS) => FailureKind::Declared,
            Some(_) => FailureKind::Inferred,
            None if self.is_connect() || self.is_builder() => FailureKind::NotSent,
            None if self.is_timeout() => FailureKind::TimedOut,
            None if self.retry_class() == Retry::Never => FailureKind::Inferred,
            None => FailureKind::Lost,
        }
    }
}

/// Another middleware's error is not retried, unless it is a timeout.
impl Retryable for reqwest_middleware::Error {
    fn retry_class(&self) -> Retry {
        match self {
            Self::Reqwest(error) => error.retry_class(),
            Self::Middleware(_) if self.failure_kind() == FailureKind::TimedOut => Retry::Backoff,
            Self::Middleware(_) => Retry::Never,
        }
    }

    fn failure_kind(&self) -> FailureKind {
        match self {
            Self::Reqwest(error) => error.failure_kind(),
            Self::Middleware(error) => match error.downcast_ref().map(io::Error::kind) {
                Some(io::ErrorKind::TimedOut) => FailureKind::TimedOut,
                _ => FailureKind::Inferred,
            },
        }
    }
}
