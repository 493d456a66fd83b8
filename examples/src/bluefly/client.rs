use apifault::ApiError;
use apifault::client::{Coded, Decoder, RemoteError, RetryPolicy};
use apifault::reqwest::RetryMiddleware;
use reqwest::Method;
use serde_json::json;

use super::server::Completion;
use super::{Code, Error};
use crate::connection::{ClientError, Connection, fetch};

/// By status alone it would retry `quota_exceeded`, a 429, and `model_error`, a 500.
pub struct Client(Connection);

impl Client {
    pub fn new(url: &str, key: &str, policy: RetryPolicy) -> Self {
        let decoder = Decoder::new().catalog(Error::catalog());
        Self(Connection::new(url, key, RetryMiddleware::new(policy).decoder(decoder)))
    }

    pub async fn complete(&self, model: &str, prompt: &str) -> Result<String, ClientError> {
        let body = json!({ "model": model, "prompt": prompt });
        let completion: Completion =
            fetch(self.0.request(Method::POST, "/v1/completions").json(&body)).await?;
        Ok(completion.text)
    }
}

/// What an application shows. The server's message is for developers, and may change.
pub fn text_for_users(error: &RemoteError) -> &'static str {
    match error.code_as() {
        Coded::Known(Code::AuthenticationRequired | Code::InvalidToken | Code::TokenExpired) => {
            "Please sign in again."
        }
        Coded::Known(Code::QuotaExceeded) => "You have used this month's allowance.",
        Coded::Known(Code::ContentFiltered | Code::UnsafeContent) => "Please put that another way.",
        Coded::Known(Code::MaxTokensExceeded) => "Please shorten your text.",
        _ if error.is_retryable() => "We are busy. Please try again in a moment.",
        _ => "Something went wrong.",
    }
}
