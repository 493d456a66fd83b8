use std::time::Duration;

use apifault_runtime::Retry;
use apifault_runtime::interop::retry::{FailureKind, Retryable};

use super::error::{RetryError, StopReason};
use super::event::RetryEvent;
use super::idempotency::Idempotency;
use super::policy::RetryPolicy;
use crate::excerpt;

/// Pending work is not polled for ever, even without a deadline.
const DEFAULT_POLL_DEADLINE: Duration = Duration::from_secs(300);

/// The state of one call under a [`RetryPolicy`]. It reads no clock and does not sleep.
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 503, retry_after = "1ms")]
/// # struct Busy;
/// use std::time::Duration;
///
/// use apifault::client::{Decision, Idempotency, RetryPolicy, StopReason};
///
/// let mut attempts = RetryPolicy::new().max_retries(1).start(Idempotency::Idempotent);
/// assert!(matches!(attempts.decide(&Busy, Duration::ZERO), Decision::Wait(_)));
/// assert_eq!(attempts.decide(&Busy, Duration::from_secs(1)), Decision::Stop(StopReason::Exhausted));
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Attempts {
    policy: RetryPolicy,
    idempotency: Idempotency,
    /// False for a request whose body cannot be sent again.
    pub(crate) can_repeat: bool,
    failures: u32,
    retries: u32,
    stated_wait: Option<Duration>,
    has_timed_out: bool,
    answer: Option<Box<str>>,
}

/// What to do after a failed attempt.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// use std::time::Duration;
///
/// use apifault::client::{Decision, Idempotency, RetryPolicy, StopReason};
///
/// let decision = RetryPolicy::new().start(Idempotency::Idempotent).decide(&SoldOut, Duration::ZERO);
/// assert_eq!(decision, Decision::Stop(StopReason::NotRetryable));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Decision {
    /// Sleep this long, and try again.
    Wait(Duration),
    /// Give up.
    Stop(StopReason),
}

/// The attempt that is about to be made.
///
/// ```
/// use std::time::Duration;
///
/// use apifault::client::{Idempotency, RetryPolicy};
///
/// let policy = RetryPolicy::new().attempt_timeout(Duration::from_secs(5));
/// let first = policy.start(Idempotency::Idempotent).attempt(Duration::ZERO);
/// assert_eq!((first.number(), first.timeout()), (1, Some(Duration::from_secs(5))));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Attempt {
    number: u32,
    timeout: Option<Duration>,
}

impl Attempt {
    /// Its number, from 1.
    #[must_use]
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The time it may take: the attempt timeout, or what is left until the deadline.
    #[must_use]
    pub fn timeout(&self) -> Option<Duration> {
        self.timeout
    }
}

impl RetryPolicy {
    /// Begins one call.
    pub fn start(&self, idempotency: Idempotency) -> Attempts {
        if let Some(budget) = &self.budget {
            budget.deposit();
        }
        Attempts {
            policy: self.clone(),
            idempotency,
            can_repeat: true,
            failures: 0,
            retries: 0,
            stated_wait: None,
            has_timed_out: false,
            answer: None,
        }
    }
}

impl Attempts {
    /// The attempt to make now, `elapsed` after the call began.
    #[must_use]
    pub fn attempt(&self, elapsed: Duration) -> Attempt {
        let left = self.policy.deadline.map(|deadline| deadline.saturating_sub(elapsed));
        let timeout = [self.policy.attempt_timeout, left].into_iter().flatten().min();
        Attempt { number: self.failures.saturating_add(1), timeout }
    }

    /// Records a failed attempt, `elapsed` after the call began, and decides what follows.
    ///
    /// A wait is logged and given to the hook. Unless it is for a poll, it uses up a retry.
    #[must_use]
    pub fn decide(&mut self, error: &dyn Retryable, elapsed: Duration) -> Decision {
        self.failures = self.failures.saturating_add(1);
        self.stated_wait = error.retry_class().wait();
        self.has_timed_out = error.failure_kind() == FailureKind::TimedOut;
        let status = error.error_status().map(|status| format!("HTTP {}", status.as_u16()));
        let parts: Vec<_> = status
            .into_iter()
            .chain(error.error_code().map(|code| excerpt::line(code, 150)))
            .collect();
        if !parts.is_empty() {
            self.answer = Some(parts.join(" ").into());
        }
        match self.next_wait(error, elapsed) {
            Ok(wait) => {
                self.announce(&RetryEvent { attempt: self.failures, wait, error });
                Decision::Wait(wait)
            }
            Err(reason) => Decision::Stop(match error.failure_kind() {
                FailureKind::NotSent | FailureKind::Lost => StopReason::Transport,
                FailureKind::TimedOut => StopReason::Timeout,
                _ => reason,
            }),
        }
    }

    pub(crate) fn stopped<E>(&self, reason: StopReason, last: Option<E>) -> RetryError<E> {
        RetryError {
            reason,
            attempts: self.failures,
            wait: self.stated_wait,
            has_timed_out: self.has_timed_out,
            answer: self.answer.clone(),
            last,
        }
    }

    fn next_wait(
        &mut self,
        error: &dyn Retryable,
        elapsed: Duration,
    ) -> Result<Duration, StopReason> {
        let policy = &self.policy;
        let is_poll = match error.retry_class() {
            Retry::Never => return Err(StopReason::NotRetryable),
            class => matches!(class, Retry::Poll(_)),
        };
        if !self.can_repeat || !self.idempotency.allows_replay(error.failure_kind()) {
            return Err(StopReason::NotReplayable);
        }
        if !is_poll && self.retries >= policy.max_retries {
            return Err(StopReason::Exhausted);
        }
        let deadline = policy.deadline.or(is_poll.then_some(DEFAULT_POLL_DEADLINE));
        let left = deadline.unwrap_or(Duration::MAX).saturating_sub(elapsed);
        let fits = |wait: Duration| deadline.is_none() || wait < left;

        // A wait of zero says nothing, and taken literally it would mean a tight loop.
        let stated = self.stated_wait.filter(|wait| !wait.is_zero());
        let wait = match stated {
            Some(wait) if wait > policy.max_wait || !(is_poll || fits(wait)) => {
                return Err(StopReason::WaitTooLong);
            }
            _ if is_poll => {
                let (min, max) = policy.poll_interval;
                self.between(min, max, min).max(stated.unwrap_or_default())
            }
            Some(wait) => {
                let spread = self.between(wait, wait.saturating_add(wait / 10), wait);
                if fits(spread) { spread } else { wait }
            }
            None => {
                let (first, max) = policy.backoff;
                // By then any `Duration` but zero has saturated.
                let full = (0..self.retries.min(100))
                    .fold(first, |wait, _| wait.saturating_mul(2))
                    .min(max);
                self.between(Duration::ZERO, full, full)
            }
        };
        if !fits(wait) {
            return Err(StopReason::Timeout);
        }
        if !is_poll {
            if policy.budget.as_ref().is_some_and(|budget| !budget.withdraw()) {
                return Err(StopReason::BudgetSpent);
            }
            self.retries += 1;
        }
        Ok(wait)
    }

    fn between(&self, min: Duration, max: Duration, without_jitter: Duration) -> Duration {
        if !self.policy.jitter {
            return without_jitter;
        }
        let span = u64::try_from((max - min).as_nanos()).unwrap_or(u64::MAX);
        min + Duration::from_nanos(fastrand::u64(..=span))
    }

    fn announce(&self, event: &RetryEvent<'_>) {
        tracing::info!(
            target: "apifault::retry",
            attempt = event.attempt,
            wait_ms = u64::try_from(event.wait.as_millis()).unwrap_or(u64::MAX),
            code = event.error.error_code(),
            class = ?event.error.retry_class(),
            kind = ?event.error.failure_kind(),
            "retrying",
        );
        if let Some(hook) = &self.policy.hook {
            hook(event);
        }
    }
}
