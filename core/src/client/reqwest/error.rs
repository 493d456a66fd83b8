use std::any::Any;
use std::error::Error;
use std::fmt;

use apifault_client::interop::origins_only;
use apifault_runtime::interop::retry::NotFollowed;
use apifault_runtime::interop::text::lossy_text;
use apifault_runtime::{ProviderError, Retry};

use super::{reqwest, reqwest_middleware};
use crate::client::{FailureKind, RemoteError, Retryable};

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
                let not_followed = NotFollowed { retry: self.retry_class(), cause: self.into() };
                reqwest_middleware::Error::middleware(not_followed).into()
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

    fn __answer(&self) -> Option<&dyn Any> {
        self.inner().0.__answer()
    }

    fn may_fail_over(&self) -> bool {
        self.inner().0.may_fail_over()
    }

    fn to_provider_error(&self, provider: &str) -> ProviderError {
        self.inner().0.to_provider_error(provider)
    }
}
