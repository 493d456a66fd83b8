use apifault::client::{RemoteError, RetryPolicy};
use apifault::reqwest::RetryMiddleware;
use reqwest::Method;
use serde_json::json;

use super::{AuthFailure, Failure, Generation, InputFailure};
use crate::connection::{ClientError, Connection, fetch};

/// Every body says whether it is retryable, so the client needs no catalog.
pub struct Client(Connection);

impl Client {
    pub fn new(url: &str, key: &str, policy: RetryPolicy) -> Self {
        Self(Connection::new(url, key, RetryMiddleware::new(policy)))
    }

    pub async fn generate(&self, model: &str, prompt: &str) -> Result<Generation, ClientError> {
        let body = json!({ "model": model, "prompt": prompt });
        fetch(self.0.request(Method::POST, "/v1/generations").json(&body)).await
    }

    pub async fn generation(&self, id: &str) -> Result<Generation, ClientError> {
        fetch(self.0.request(Method::GET, &format!("/v1/generations/{id}"))).await
    }
}

/// What an application shows, from the details as the server has typed them.
pub fn advice(error: &RemoteError) -> String {
    match error.decoded() {
        Some(Failure::Auth(AuthFailure::InsufficientCredits { required, available })) => {
            format!("Add {} credits.", required.saturating_sub(available))
        }
        Some(Failure::Input(InputFailure::FileTooLarge { max_pixels })) => {
            format!("Use an image of at most {max_pixels} pixels.")
        }
        // A newer code comes here too.
        _ => error.message().unwrap_or("Something went wrong.").to_owned(),
    }
}
