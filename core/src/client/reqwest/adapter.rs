//! All that the versions of reqwest have in common. Each compiles it, and names its two crates.

mod error;
mod middleware;
mod read;
mod redirect;
mod unwatched;

pub use self::error::CallError;
pub use self::middleware::{RetryMiddleware, send};
pub use self::redirect::watch_redirects;
use super::reqwest::{self, Response};
use super::reqwest_middleware;
use crate::client::{Decoder, RemoteError};

mod sealed {
    pub trait Sealed {}

    impl Sealed for super::Response {}
}

/// `error_for_status`, but with the error's body. Reading that stops at the decoder's size limit,
/// or after ten seconds.
///
/// ```
/// # #[tokio::main]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let response = apifault::http::Response::builder().status(404).body(r#"{"code":"no_item"}"#)?;
/// # let response = reqwest::Response::from(response);
/// use apifault::reqwest::ResponseExt;
///
/// // `response` is a 404 with the body {"code":"no_item"}.
/// let error = response.error_for_api().await.unwrap_err();
/// assert_eq!(error.code(), Some("no_item"));
/// # Ok(())
/// # }
/// ```
pub trait ResponseExt: sealed::Sealed + Sized {
    /// Turns a 4xx or 5xx into an error. Any other response is returned with its body unread.
    fn error_for_api(self) -> impl Future<Output = Result<Self, RemoteError>> + Send;

    /// [`error_for_api`](Self::error_for_api) with a decoder of your own.
    fn error_for_api_with(
        self,
        decoder: &Decoder,
    ) -> impl Future<Output = Result<Self, RemoteError>> + Send;

    /// Also reads a 2xx, to find a failed or unfinished task. A success can still be read in full.
    ///
    /// It reads only what can be one JSON object or an XML error, and for up to ten seconds.
    fn inspect_for_api(
        self,
        decoder: &Decoder,
    ) -> impl Future<Output = Result<Self, RemoteError>> + Send;
}

impl ResponseExt for Response {
    async fn error_for_api(self) -> Result<Self, RemoteError> {
        // The middleware's decoder, if it has been here, may know more than a new one.
        read::into_result(self)?.error_for_api_with(&Decoder::new()).await
    }

    async fn error_for_api_with(self, decoder: &Decoder) -> Result<Self, RemoteError> {
        read::into_result(read::examine(self, decoder, false, None).await.0)
    }

    async fn inspect_for_api(self, decoder: &Decoder) -> Result<Self, RemoteError> {
        read::into_result(read::examine(self, decoder, true, None).await.0)
    }
}
