//! What the four clients share.

use apifault::client::RetryError;
use apifault::reqwest::{CallError, RetryMiddleware, send, watch_redirects};
use reqwest::Method;
use reqwest::redirect::Policy;
use reqwest_middleware::{ClientBuilder, ClientWithMiddleware, RequestBuilder};
use serde::de::DeserializeOwned;

#[derive(Debug, thiserror::Error)]
pub enum ClientError {
    #[error(transparent)]
    Call(#[from] RetryError<CallError>),
    #[error("the reply could not be read")]
    Reply(#[from] reqwest::Error),
}

impl ClientError {
    /// The service's last answer, if it gave one.
    pub fn remote(&self) -> Option<&apifault::client::RemoteError> {
        match self {
            Self::Call(error) => error.last_error()?.remote(),
            Self::Reply(_) => None,
        }
    }
}

/// A retrying HTTP client for one service and one key.
pub struct Connection {
    http: ClientWithMiddleware,
    url: String,
    key: String,
}

impl Connection {
    pub fn new(url: &str, key: &str, retries: RetryMiddleware) -> Self {
        // The examples run on loopback, which a proxy from the environment could not reach.
        let http = reqwest::Client::builder()
            .no_proxy()
            .redirect(watch_redirects(Policy::default()))
            .build()
            .expect("a client without TLS builds");
        let http = ClientBuilder::new(http).with(retries).build();
        Self { http, url: url.to_owned(), key: key.to_owned() }
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}{path}", self.url)).bearer_auth(&self.key)
    }
}

pub async fn fetch<T: DeserializeOwned>(request: RequestBuilder) -> Result<T, ClientError> {
    Ok(send(request).await?.json().await?)
}
