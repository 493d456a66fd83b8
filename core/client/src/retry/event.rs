use std::time::Duration;

use apifault_runtime::interop::retry::Retryable;

/// A retry or a poll that is about to happen, as given to the `on_retry` hook.
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 503, retry_after = "1ms")]
/// # struct Busy;
/// use apifault::client::{Idempotency, RetryPolicy};
///
/// let (sender, failed) = std::sync::mpsc::channel();
/// let policy = RetryPolicy::new().on_retry(move |retry| sender.send(retry.attempt()).unwrap());
/// policy.run_blocking(Idempotency::Idempotent, |_| Err::<(), _>(Busy)).unwrap_err();
/// assert!(failed.try_iter().eq([1, 2]));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct RetryEvent<'a> {
    pub(super) attempt: u32,
    pub(super) wait: Duration,
    pub(super) error: &'a dyn Retryable,
}

impl<'a> RetryEvent<'a> {
    /// The number of the attempt that failed, from 1.
    #[must_use]
    pub fn attempt(&self) -> u32 {
        self.attempt
    }

    /// The time until the next one.
    #[must_use]
    pub fn wait(&self) -> Duration {
        self.wait
    }

    /// The failure.
    #[must_use]
    pub fn error(&self) -> &'a dyn Retryable {
        self.error
    }
}
