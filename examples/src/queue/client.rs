use apifault::client::RetryPolicy;
use apifault::reqwest::RetryMiddleware;
use reqwest::Method;
use serde::Deserialize;
use serde_json::json;

use crate::connection::{ClientError, Connection, fetch};

/// It reads 2xx bodies too: a 202 is polled, and a failed task in a 200 is an error.
pub struct Client(Connection);

/// How a task that ran ended. Only `Stop` is a whole answer, so a caller has to look.
#[derive(Debug, PartialEq, Deserialize)]
#[serde(tag = "finishReason", rename_all = "snake_case")]
pub enum Finish {
    Stop { text: String },
    Length { text: String },
    ContentFilter,
    Error,
}

#[derive(Deserialize)]
struct Success<T> {
    data: T,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Submitted {
    queue_id: String,
}

impl Client {
    pub fn new(url: &str, key: &str, policy: RetryPolicy) -> Self {
        Self(Connection::new(url, key, RetryMiddleware::new(policy).inspect_success(true)))
    }

    /// Returns the task's id.
    pub async fn submit(&self, prompt: &str) -> Result<String, ClientError> {
        let request =
            self.0.request(Method::POST, "/queue/submit").json(&json!({ "prompt": prompt }));
        Ok(fetch::<Success<Submitted>>(request).await?.data.queue_id)
    }

    /// Polls until the task has ended.
    pub async fn result(&self, id: &str) -> Result<Finish, ClientError> {
        let request = self.0.request(Method::GET, "/queue/result").query(&[("queueId", id)]);
        Ok(fetch::<Success<Finish>>(request).await?.data)
    }
}
