//! The runners: a policy's decisions, with a clock.

use std::time::{Duration, Instant};

use apifault_runtime::interop::retry::Retryable;

use super::attempts::{Attempt, Decision};
#[cfg(feature = "tokio")]
use super::error::AttemptTimedOut;
use super::error::RetryError;
use super::idempotency::Idempotency;
use super::policy::RetryPolicy;

/// Time for [`RetryPolicy::run_blocking_with`], so that a test need not sleep.
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 503, retryable)]
/// # struct Busy;
/// use std::cell::Cell;
/// use std::time::{Duration, Instant};
///
/// use apifault::client::{Clock, Idempotency, RetryPolicy};
///
/// struct Simulated(Cell<Instant>);
///
/// impl Clock for Simulated {
///     fn now(&self) -> Instant {
///         self.0.get()
///     }
///
///     fn sleep(&self, duration: Duration) {
///         self.0.set(self.0.get() + duration);
///     }
/// }
///
/// let start = Instant::now();
/// let clock = Simulated(Cell::new(start));
/// let policy = RetryPolicy::new().jitter(false);
/// policy.run_blocking_with(&clock, Idempotency::Idempotent, |_| Err::<(), _>(Busy)).unwrap_err();
/// assert_eq!(clock.now() - start, Duration::from_secs(1 + 2));
/// ```
pub trait Clock {
    /// The current time.
    fn now(&self) -> Instant;

    /// Returns once `duration` has passed.
    fn sleep(&self, duration: Duration);
}

struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Instant {
        Instant::now()
    }

    fn sleep(&self, duration: Duration) {
        std::thread::sleep(duration);
    }
}

impl RetryPolicy {
    /// Calls `operation` until it succeeds or the policy stops, sleeping the thread in between.
    ///
    /// A thread cannot be interrupted, so give [`Attempt::timeout`] to your HTTP client.
    ///
    /// # Errors
    ///
    /// If the policy stops.
    pub fn run_blocking<T, E: Retryable>(
        &self,
        idempotency: Idempotency,
        operation: impl FnMut(Attempt) -> Result<T, E>,
    ) -> Result<T, RetryError<E>> {
        self.run_blocking_with(&SystemClock, idempotency, operation)
    }

    /// [`run_blocking`](Self::run_blocking) on a clock of your own.
    ///
    /// # Errors
    ///
    /// If the policy stops.
    pub fn run_blocking_with<T, E: Retryable>(
        &self,
        clock: &impl Clock,
        idempotency: Idempotency,
        mut operation: impl FnMut(Attempt) -> Result<T, E>,
    ) -> Result<T, RetryError<E>> {
        let (mut attempts, start) = (self.start(idempotency), clock.now());
        let elapsed = || clock.now().saturating_duration_since(start);
        loop {
            let error = match operation(attempts.attempt(elapsed())) {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            match attempts.decide(&error, elapsed()) {
                Decision::Wait(wait) => clock.sleep(wait),
                Decision::Stop(reason) => return Err(attempts.stopped(reason, Some(error))),
            }
        }
    }

    /// Calls `operation` until it succeeds or the policy stops. It needs a tokio runtime with
    /// its timer on, and drops an attempt that runs out of time.
    ///
    /// ```
    /// # #[derive(Debug, apifault::ApiError)]
    /// # #[api(status = 503, retry_after = "1ms")]
    /// # struct Busy;
    /// # #[tokio::main]
    /// # async fn main() {
    /// use apifault::client::{Attempt, Idempotency, RetryPolicy};
    ///
    /// let call = async |attempt: Attempt| if attempt.number() < 2 { Err(Busy) } else { Ok("done") };
    /// assert_eq!(RetryPolicy::new().run(Idempotency::Idempotent, call).await.unwrap(), "done");
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// If the policy stops.
    #[cfg(feature = "tokio")]
    pub async fn run<T, E: Retryable, F: Future<Output = Result<T, E>>>(
        &self,
        idempotency: Idempotency,
        mut operation: impl FnMut(Attempt) -> F,
    ) -> Result<T, RetryError<E>> {
        let (mut attempts, start) = (self.start(idempotency), tokio::time::Instant::now());
        let mut last = None;
        loop {
            let attempt = attempts.attempt(start.elapsed());
            let decision = match within(attempt.timeout(), operation(attempt)).await {
                Some(Ok(value)) => return Ok(value),
                Some(Err(error)) => attempts.decide(last.insert(error), start.elapsed()),
                None => attempts.decide(&AttemptTimedOut, start.elapsed()),
            };
            match decision {
                Decision::Wait(wait) => tokio::time::sleep(wait).await,
                Decision::Stop(reason) => return Err(attempts.stopped(reason, last)),
            }
        }
    }
}

/// `None` if `timeout` passes first.
#[cfg(feature = "tokio")]
pub async fn within<F: Future>(timeout: Option<Duration>, future: F) -> Option<F::Output> {
    match timeout {
        Some(timeout) => tokio::time::timeout(timeout, future).await.ok(),
        None => Some(future.await),
    }
}
