use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::budget::Budget;
use super::event::RetryEvent;

type Hook = dyn Fn(&RetryEvent<'_>) + Send + Sync;

/// How often and how long to retry. Clones share one [`Budget`].
///
/// Use a runner, such as [`run_blocking`](Self::run_blocking), or drive it yourself from
/// [`start`](Self::start).
///
/// ```
/// use apifault::client::{Idempotency, RetryPolicy};
///
/// #[derive(Debug, apifault::ApiError)]
/// #[api(status = 503, retry_after = "1ms")]
/// struct Busy;
///
/// let answer = RetryPolicy::new().max_retries(3).run_blocking(Idempotency::Idempotent, |attempt| {
///     if attempt.number() < 4 { Err(Busy) } else { Ok("done") }
/// });
/// assert_eq!(answer.unwrap(), "done");
/// ```
#[derive(Clone)]
#[must_use]
pub struct RetryPolicy {
    pub(super) max_retries: u32,
    pub(super) backoff: (Duration, Duration),
    pub(super) jitter: bool,
    pub(super) max_wait: Duration,
    pub(super) poll_interval: (Duration, Duration),
    pub(super) attempt_timeout: Option<Duration>,
    pub(super) deadline: Option<Duration>,
    pub(super) budget: Option<Budget>,
    pub(super) hook: Option<Arc<Hook>>,
}

impl Default for RetryPolicy {
    fn default() -> Self {
        Self {
            max_retries: 2,
            backoff: (Duration::from_secs(1), Duration::from_secs(30)),
            jitter: true,
            max_wait: Duration::from_secs(120),
            poll_interval: (Duration::from_millis(500), Duration::from_secs(2)),
            attempt_timeout: None,
            deadline: None,
            budget: Some(Budget::default()),
            hook: None,
        }
    }
}

impl RetryPolicy {
    /// A policy with each setting's default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Retries after the first attempt; 2 by default. Polls do not count.
    pub fn max_retries(mut self, retries: u32) -> Self {
        self.max_retries = retries;
        self
    }

    /// The first wait, which then doubles up to `max`; 1 s and 30 s by default.
    pub fn backoff(mut self, first: Duration, max: Duration) -> Self {
        self.backoff = (first, max);
        self
    }

    /// Whether waits are random; on by default.
    ///
    /// A backoff is then anything from zero to its full length, and a server's wait grows by up
    /// to a tenth.
    pub fn jitter(mut self, enabled: bool) -> Self {
        self.jitter = enabled;
        self
    }

    /// The longest wait that a server may ask for; 120 s by default. A longer one ends the call.
    pub fn max_wait(mut self, wait: Duration) -> Self {
        self.max_wait = wait;
        self
    }

    /// The time between polls of pending work; 0.5 s to 2 s by default. Without jitter it is `min`.
    pub fn poll_interval(mut self, min: Duration, max: Duration) -> Self {
        self.poll_interval = (min, max.max(min));
        self
    }

    /// The time that one attempt may take; unlimited by default.
    pub fn attempt_timeout(mut self, timeout: Duration) -> Self {
        self.attempt_timeout = Some(timeout);
        self
    }

    /// The time that the whole call may take. Without one, polling ends after five minutes.
    ///
    /// With the reqwest middleware it ends at a success's headers, so it does not limit the reading
    /// of that body. reqwest's own `timeout` does.
    pub fn deadline(mut self, deadline: Duration) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// The budget that retries are taken from, or `None` for no such limit.
    pub fn budget(mut self, budget: impl Into<Option<Budget>>) -> Self {
        self.budget = budget.into();
        self
    }

    /// Calls `hook` before each wait.
    pub fn on_retry(mut self, hook: impl Fn(&RetryEvent<'_>) + Send + Sync + 'static) -> Self {
        self.hook = Some(Arc::new(hook));
        self
    }
}

impl fmt::Debug for RetryPolicy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RetryPolicy")
            .field("max_retries", &self.max_retries)
            .field("backoff", &self.backoff)
            .field("attempt_timeout", &self.attempt_timeout)
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}
