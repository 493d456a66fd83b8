//! Remembers what was answered to each idempotency key.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde_json::Value;

use super::errors::KeyReuseError;

#[derive(Clone, Default)]
pub struct Keys(Arc<Mutex<HashMap<String, Claim>>>);

struct Claim {
    request: Value,
    /// Whoever is working on the request holds a second reference to this.
    answer: Arc<OnceLock<Value>>,
}

impl Keys {
    /// Does `work` once for each key. A repeat gets the same answer, or one of the two 409s.
    pub async fn once(
        &self,
        key: &str,
        request: Value,
        work: impl Future<Output = Value>,
    ) -> Result<Value, KeyReuseError> {
        let answer = {
            let mut claims = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let new = || Claim { request: request.clone(), answer: Arc::default() };
            let claim = claims.entry(key.to_owned()).or_insert_with(new);
            match claim.answer.get() {
                _ if claim.request != request => return Err(KeyReuseError::IdempotencyConflict),
                Some(answer) => return Ok(answer.clone()),
                None if Arc::strong_count(&claim.answer) > 1 => {
                    return Err(KeyReuseError::RequestInProgress);
                }
                None => Arc::clone(&claim.answer),
            }
        };
        let value = work.await;
        Ok(answer.get_or_init(|| value).clone())
    }
}
