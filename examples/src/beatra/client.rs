use apifault::client::RetryPolicy;
use apifault::reqwest::RetryMiddleware;
use reqwest::Method;
use serde_json::{Value, json};

use crate::connection::{ClientError, Connection, fetch};

/// The service honours `Idempotency-Key`, so even a POST whose reply was lost can be repeated.
pub struct Client(Connection);

impl Client {
    pub fn new(url: &str, key: &str, policy: RetryPolicy) -> Self {
        Self(Connection::new(url, key, RetryMiddleware::new(policy).idempotency_keys(true)))
    }

    /// Returns the completion. Without `idempotency_key`, one is made up.
    pub async fn chat(
        &self,
        model: &str,
        text: &str,
        idempotency_key: Option<&str>,
    ) -> Result<Value, ClientError> {
        let body = json!({ "model": model, "messages": [{ "role": "user", "content": text }] });
        let mut request = self.0.request(Method::POST, "/v1/chat/completions").json(&body);
        if let Some(key) = idempotency_key {
            request = request.header("idempotency-key", key);
        }
        fetch(request).await
    }
}
