//! Decisions, with no clock at all.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use apifault::client::Decision::{Stop, Wait};
use apifault::client::Idempotency::{Idempotent, NotIdempotent};
use apifault::client::{Budget, Decision, Idempotency, RemoteError, RetryPolicy, StopReason};
use apifault_tests::logs;

use crate::{SECOND, decode};

fn steady() -> RetryPolicy {
    RetryPolicy::new().jitter(false)
}

fn unavailable() -> RemoteError {
    decode(503, &[], "")
}

fn asking_for(wait: &str) -> RemoteError {
    decode(503, &[("retry-after", wait)], "")
}

fn pending() -> RemoteError {
    decode(202, &[], r#"{"success":false}"#)
}

fn decisions(policy: &RetryPolicy, error: &RemoteError, count: usize) -> Vec<Decision> {
    let mut attempts = policy.start(Idempotent);
    (0..count).map(|_| attempts.decide(error, Duration::ZERO)).collect()
}

#[test]
fn by_default_two_retries_double_from_one_second() {
    assert_eq!(
        decisions(&steady(), &unavailable(), 3),
        [Wait(SECOND), Wait(2 * SECOND), Stop(StopReason::Exhausted)]
    );
    assert_eq!(decisions(&steady(), &decode(400, &[], ""), 1), [Stop(StopReason::NotRetryable)]);
}

#[test]
fn backoff_is_capped_and_saturates() {
    let endless = steady().max_retries(u32::MAX).budget(None);
    let waits = decisions(&endless, &unavailable(), 300);
    assert_eq!(waits[4], Wait(16 * SECOND));
    assert!(waits[5..].iter().all(|wait| *wait == Wait(30 * SECOND)));

    let uncapped = endless.backoff(Duration::from_nanos(1), Duration::MAX);
    assert_eq!(decisions(&uncapped, &unavailable(), 300)[299], Wait(Duration::MAX));
    assert!(
        decisions(&uncapped.jitter(true), &unavailable(), 300).iter().all(|d| matches!(d, Wait(_)))
    );
}

#[test]
fn jitter_fills_its_range_and_never_shortens_a_servers_wait() {
    let policy = RetryPolicy::new().budget(None);
    for (error, min, max) in
        [(unavailable(), 0, 1000), (asking_for("10"), 10_000, 11_000), (pending(), 500, 2000)]
    {
        let waits = (0..1000).map(|_| match decisions(&policy, &error, 1)[0] {
            Wait(wait) => wait.as_millis(),
            Stop(reason) => panic!("{reason}"),
        });
        let (lowest, highest) =
            waits.fold((u128::MAX, 0), |(low, high), wait| (low.min(wait), high.max(wait)));
        assert!(
            (min..min + 100).contains(&lowest) && (max - 100..=max).contains(&highest),
            "{lowest} to {highest}"
        );
    }
}

#[test]
fn a_servers_wait_is_a_minimum_or_the_end() {
    let first = |policy: RetryPolicy, wait| decisions(&policy, &asking_for(wait), 1)[0];
    assert_eq!(first(steady(), "120"), Wait(120 * SECOND));
    assert_eq!(first(steady(), "121"), Stop(StopReason::WaitTooLong));
    assert_eq!(first(steady().deadline(5 * SECOND), "6"), Stop(StopReason::WaitTooLong));
    for junk in ["junk", "-5", "inf", "0"] {
        assert_eq!(first(steady(), junk), Wait(SECOND));
    }
}

#[test]
fn polls_use_no_retries_and_end_at_a_deadline() {
    for (policy, deadline) in
        [(steady(), 300 * SECOND), (steady().deadline(900 * SECOND), 900 * SECOND)]
    {
        let mut attempts = policy.budget(Budget::new(1, 0)).start(Idempotent);
        for _ in 0..50 {
            assert_eq!(attempts.decide(&pending(), deadline - SECOND), Wait(SECOND / 2));
        }
        assert_eq!(attempts.decide(&unavailable(), Duration::ZERO), Wait(SECOND));
        assert_eq!(attempts.decide(&pending(), deadline), Stop(StopReason::Timeout));
    }
}

#[test]
fn a_post_is_replayed_only_on_the_servers_word() {
    let cases = [
        (decode(500, &[], r#"{"retryable":true}"#), true),
        (decode(500, &[("x-should-retry", "true")], ""), true),
        (decode(429, &[], ""), true),
        (unavailable(), false),
        (asking_for("1"), false),
        (pending(), false),
    ];
    for (error, is_replayed) in cases {
        let expected = if is_replayed { Wait(SECOND) } else { Stop(StopReason::NotReplayable) };
        assert_eq!(
            steady().start(NotIdempotent).decide(&error, Duration::ZERO),
            expected,
            "{error}"
        );
    }
    let of = |method: &str| Idempotency::of(&method.parse().unwrap(), &http::HeaderMap::new());
    assert_eq!(
        ["GET", "PUT", "DELETE", "POST", "PATCH"].map(of),
        [Idempotent, Idempotent, Idempotent, NotIdempotent, NotIdempotent]
    );
}

#[test]
fn clones_share_a_budget_that_calls_refill() {
    let policy = steady().budget(Budget::new(1, 50));
    assert_eq!(
        decisions(&policy, &unavailable(), 2),
        [Wait(SECOND), Stop(StopReason::BudgetSpent)]
    );
    assert_eq!(decisions(&policy.clone(), &unavailable(), 1), [Stop(StopReason::BudgetSpent)]);
    assert_eq!(decisions(&policy, &unavailable(), 1), [Wait(SECOND)]);
}

#[test]
fn a_retry_is_logged_and_given_to_the_hook() {
    logs::start();
    let seen = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&seen);
    let policy = steady().max_retries(1).on_retry(move |event| {
        sink.lock().unwrap().push((
            event.attempt(),
            event.wait(),
            event.error().error_code().map(str::to_owned),
        ));
    });
    decisions(&policy, &decode(503, &[], r#"{"code":"hooked"}"#), 2);
    assert_eq!(*seen.lock().unwrap(), [(1, SECOND, Some("hooked".to_owned()))]);
    let event = logs::only("code", "hooked");
    assert_eq!([&event["attempt"], &event["wait_ms"]], ["1", "1000"]);
}
