//! The two runners with a local error, on clocks that do not really wait.

use std::cell::Cell;
use std::time::{Duration, Instant};

use apifault::ApiError;
use apifault::client::Idempotency::{Idempotent, NotIdempotent};
use apifault::client::{Clock, RetryPolicy, Retryable, StopReason};

use crate::SECOND;

#[derive(Debug, PartialEq, ApiError)]
#[api(status = 503)]
enum Local {
    #[api(retryable)]
    Flaky(u32),
    Busy(#[api(retry_after)] Duration),
}

fn steady() -> RetryPolicy {
    RetryPolicy::new().jitter(false)
}

struct FakeClock(Cell<Instant>);

impl Clock for FakeClock {
    fn now(&self) -> Instant {
        self.0.get()
    }

    fn sleep(&self, duration: Duration) {
        self.0.set(self.0.get() + duration);
    }
}

#[test]
fn the_blocking_runner_sleeps_and_passes_on_the_time_that_is_left() {
    let (clock, mut timeouts) = (FakeClock(Cell::new(Instant::now())), Vec::new());
    let start = clock.now();
    let policy = steady().max_retries(9).attempt_timeout(4 * SECOND).deadline(6 * SECOND);
    let result = policy.run_blocking_with(&clock, NotIdempotent, |attempt| {
        timeouts.push(attempt.timeout().unwrap().as_secs());
        Err::<(), _>(Local::Flaky(attempt.number()))
    });
    let error = result.unwrap_err();
    assert_eq!((error.reason(), error.last_error()), (StopReason::Timeout, Some(&Local::Flaky(3))));
    assert_eq!(error.to_provider_error("p").code(), "flaky");
    assert_eq!((timeouts, clock.now() - start), (vec![4, 4, 3], 3 * SECOND));
}

#[test]
fn too_long_a_wait_is_returned_at_once() {
    let error = steady()
        .run_blocking(Idempotent, |_| Err::<(), _>(Local::Busy(3600 * SECOND)))
        .unwrap_err();
    assert_eq!(
        (error.reason(), error.attempts(), error.retry_after()),
        (StopReason::WaitTooLong, 1, Some(3600 * SECOND))
    );
}

#[tokio::test(start_paused = true)]
async fn the_async_runner_waits_and_succeeds() {
    let start = tokio::time::Instant::now();
    let outcome = |number| match number {
        1 => Err(Local::Busy(17 * SECOND)),
        2 => Err(Local::Flaky(2)),
        _ => Ok(number),
    };
    let call = async move {
        steady().run(Idempotent, |attempt| async move { outcome(attempt.number()) }).await
    };
    assert_eq!(tokio::spawn(call).await.unwrap().unwrap(), 3);
    assert_eq!(start.elapsed(), 19 * SECOND);
}

#[tokio::test(start_paused = true)]
async fn exhaustion_has_the_count_and_the_last_error() {
    let error = steady()
        .run(Idempotent, async |attempt| Err::<(), _>(Local::Flaky(attempt.number())))
        .await
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "gave up after 3 attempts: no retries are left (last answer: HTTP 503 flaky)"
    );
    assert_eq!(
        (error.reason(), error.into_last_error()),
        (StopReason::Exhausted, Some(Local::Flaky(3)))
    );
}

#[tokio::test(start_paused = true)]
async fn an_attempt_that_hangs_is_cut_off() {
    let cases = [
        (steady().attempt_timeout(5 * SECOND), Idempotent, 3, 18),
        (steady().attempt_timeout(5 * SECOND), NotIdempotent, 1, 5),
        (steady().deadline(7 * SECOND), Idempotent, 1, 7),
    ];
    for (policy, idempotency, attempts, seconds) in cases {
        let start = tokio::time::Instant::now();
        let error = policy
            .run(idempotency, |_| std::future::pending::<Result<(), Local>>())
            .await
            .unwrap_err();
        assert_eq!(
            (error.reason(), error.attempts(), start.elapsed()),
            (StopReason::Timeout, attempts, seconds * SECOND)
        );
    }
}
