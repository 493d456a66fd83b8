use std::error::Error;
use std::{fmt, io};

use crate::client::excerpt::origins_only;
use crate::client::{FailureKind, RemoteError, Retryable};
use crate::model::json::lossy_text;
use crate::model::sources::sources;
use crate::model::{ProviderError, Retry};

/// Why one attempt at a request failed. `?` makes one from either kind of error.
///
/// `Display` and `Debug` show only the origin of a URL, since the rest can hold a key.
///
/// ```
/// # #[tokio::main]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let response = apifault::http::Response::builder().status(404).body(r#"{"code":"no_item"}"#)?;
/// # let response = reqwest::Response::from(response);
/// use apifault::reqwest::{CallError, ResponseExt};
///
/// async fn text_of(response: reqwest::Response) -> Result<String, CallError> {
///     Ok(response.error_for_api().await?.text().await?)
/// }
///
/// let error = text_of(response).await.unwrap_err();
/// assert_eq!(error.remote().unwrap().code(), Some("no_item"));
/// # Ok(())
/// # }
/// ```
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

    /// The failure of what followed a redirect, which must not pass for that of the request itself.
    pub(super) fn after_redirect(self) -> Self {
        match self {
            Self::Remote(error) => Self::Remote(error.with_kind(FailureKind::Inferred)),
            _ if self.failure_kind() == FailureKind::NotSent => {
                reqwest_middleware::Error::middleware(NotFollowed(self)).into()
            }
            Self::Transport(_) => self,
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
        match self {
            Self::Remote(error) => fmt::Display::fmt(error, f),
            Self::Transport(error) => f.write_str(&without_secrets(error, &lossy_text(error))),
        }
    }
}

impl fmt::Debug for CallError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Remote(error) => f.debug_tuple("Remote").field(error).finish(),
            Self::Transport(error) => {
                write!(
                    f,
                    "Transport({})",
                    without_secrets(error, &lossy_text(format_args!("{error:?}")))
                )
            }
        }
    }
}

fn without_secrets(error: &reqwest_middleware::Error, text: &str) -> String {
    // A URL that is not valid for HTTP may have no `://` to be found by.
    match error.url() {
        Some(url) => origins_only(&text.replace(url.as_str(), &url.origin().ascii_serialization())),
        None => origins_only(text),
    }
}

/// What the connector and the TLS back ends say, in small letters, of faults that no retry cures:
/// hyper-util's words for a URL that it cannot serve, as without a back end, and the word that
/// rustls, OpenSSL and the systems' own libraries all use for a peer that cannot be trusted.
const LASTING_FAULTS: [&str; 2] = ["invalid url", "certificate"];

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

    fn error_status(&self) -> Option<http::StatusCode> {
        self.inner().0.error_status()
    }

    fn remote_error(&self) -> Option<&RemoteError> {
        self.remote()
    }

    fn may_fail_over(&self) -> bool {
        self.inner().0.may_fail_over()
    }

    fn to_provider_error(&self, provider: &str) -> ProviderError {
        self.inner().0.to_provider_error(provider)
    }
}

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
            Some(status) => crate::client::is_retryable_status(status),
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

/// The request was sent and answered with a redirect. It is the next one that was not sent.
#[derive(Debug)]
struct NotFollowed(CallError);

impl fmt::Display for NotFollowed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the server's redirect could not be followed")
    }
}

impl Error for NotFollowed {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.0)
    }
}

/// Another middleware's error is not retried, unless it is a timeout.
impl Retryable for reqwest_middleware::Error {
    fn retry_class(&self) -> Retry {
        match self {
            Self::Reqwest(error) => error.retry_class(),
            Self::Middleware(_) if self.failure_kind() == FailureKind::TimedOut => Retry::Backoff,
            Self::Middleware(error) => {
                error.downcast_ref().map_or(Retry::Never, |NotFollowed(cause)| cause.retry_class())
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
