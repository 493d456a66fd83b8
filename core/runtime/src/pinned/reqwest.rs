use std::error::Error;
use std::io;

use super::{reqwest, reqwest_middleware};
use crate::model::Retry;
use crate::model::retryable::{FailureKind, Retryable, is_retryable_status};
use crate::model::sources::sources;
use crate::model::text::lossy_text;
use crate::pinned::not_followed::NotFollowed;

/// What the connector and the TLS back ends say, in small letters, of faults that no retry cures:
/// hyper-util's words for a URL that it cannot serve, as without a back end, and the word that
/// rustls, OpenSSL and the systems' own libraries all use for a peer that cannot be trusted.
const LASTING_FAULTS: [&str; 2] = ["invalid url", "certificate"];

impl Retryable for reqwest::Error {
    fn retry_class(&self) -> Retry {
        // reqwest calls a broken body and unexpected JSON both `decode`; only the first has I/O
        // behind it.
        let is_broken_off = self.is_body() || sources(self).any(<dyn Error>::is::<io::Error>);
        let is_lasting = |source: &(dyn Error + 'static)| {
            let text = lossy_text(source).to_ascii_lowercase();
            LASTING_FAULTS.iter().any(|words| text.contains(words))
        };
        let is_retryable = match self.status() {
            Some(status) => is_retryable_status(status),
            None if has_endless_sources(self) => false,
            None if self.is_builder() || self.is_connect() && sources(self).any(is_lasting) => {
                false
            }
            None => self.is_request() || self.is_timeout() || is_broken_off,
        };
        if is_retryable { Retry::Backoff } else { Retry::Never }
    }

    fn failure_kind(&self) -> FailureKind {
        match self.status() {
            Some(http::StatusCode::TOO_MANY_REQUESTS) => FailureKind::Declared,
            Some(_) => FailureKind::Inferred,
            None if has_endless_sources(self) => FailureKind::Inferred,
            None if self.is_connect() || self.is_builder() => FailureKind::NotSent,
            None if self.is_timeout() => FailureKind::TimedOut,
            None if self.retry_class() == Retry::Never => FailureKind::Inferred,
            None => FailureKind::Lost,
        }
    }

    fn error_status(&self) -> Option<http::StatusCode> {
        self.status()
    }
}

/// reqwest's `is_timeout` and `is_connect` would follow those for ever.
fn has_endless_sources(error: &reqwest::Error) -> bool {
    sources(error).last().is_some_and(|last| last.source().is_some())
}

/// Another middleware's error is not retried, unless it is a timeout.
impl Retryable for reqwest_middleware::Error {
    fn retry_class(&self) -> Retry {
        match self {
            Self::Reqwest(error) => error.retry_class(),
            Self::Middleware(_) if self.failure_kind() == FailureKind::TimedOut => Retry::Backoff,
            Self::Middleware(error) => {
                error.downcast_ref().map_or(Retry::Never, |error: &NotFollowed| error.retry)
            }
        }
    }

    fn failure_kind(&self) -> FailureKind {
        match self {
            Self::Reqwest(error) => error.failure_kind(),
            Self::Middleware(error) if error.is::<NotFollowed>() => FailureKind::Lost,
            Self::Middleware(error) => match error.downcast_ref().map(io::Error::kind) {
                Some(io::ErrorKind::TimedOut) => FailureKind::TimedOut,
                _ => FailureKind::Inferred,
            },
        }
    }

    fn error_status(&self) -> Option<http::StatusCode> {
        self.status()
    }
}
