//! A status as a `RemoteError`.

use std::time::Duration;

use apifault::client::{Coded, Idempotency, RemoteError, Retryable};
use apifault::envelope::Google;
use apifault::{ApiError, ProviderError, Reply, Retry};
use tonic::Status;
use tonic_types::{ErrorDetails, StatusExt};

use crate::{Code, Seen, Shop};

fn both_ways(error: &Shop) -> [RemoteError; 2] {
    let reply = Reply::new(error).request_id("r1");
    let as_json = RemoteError::from_response(&reply.envelope::<Google>().to_response());
    [reply.to_grpc_status().into(), as_json.unwrap()]
}

fn replays_a_post(error: &RemoteError) -> bool {
    error.is_retryable() && Idempotency::NotIdempotent.allows_replay(error.failure_kind())
}

#[test]
fn our_own_error_comes_back_whole() {
    for error in both_ways(&Shop::SoldOut { item: "5".into(), code: u128::MAX }) {
        assert_eq!((error.code_as(), error.status().as_u16()), (Coded::Known(Code::SoldOut), 409));
        assert_eq!((error.message(), error.request_id()), (Some("Sold out"), Some("r1")));
        assert!(
            matches!(error.decoded(), Some(Seen::SoldOut { item, code: u128::MAX }) if item == "5")
        );
    }
    let tried = vec![ProviderError::new("p", "c", "m")];
    let errors = [
        Shop::Busy(Some(Duration::from_millis(250)), tried),
        Shop::Packing,
        Shop::Other("é 1".into(), 503, false),
    ];
    for sent in errors {
        for error in both_ways(&sent) {
            assert_eq!((error.code(), error.retry()), (Some(sent.code()), sent.retry()));
            assert_eq!(error.provider_errors(), sent.provider_errors());
            assert_eq!(replays_a_post(&error), sent.is_retryable());
        }
    }
}

#[test]
fn another_servers_status_does_not_prove_that_no_work_was_done() {
    for (status, code, is_retryable) in [
        (Status::unavailable("connection reset"), "UNAVAILABLE", true),
        (Status::resource_exhausted("reply too large"), "RESOURCE_EXHAUSTED", true),
        (Status::not_found("no such row"), "NOT_FOUND", false),
        (Status::with_details(tonic::Code::Aborted, "m", "\u{7f}garbage".into()), "ABORTED", false),
    ] {
        let error = RemoteError::from(&status);
        assert_eq!((error.code(), error.message()), (Some(code), Some(status.message())));
        assert_eq!((error.is_retryable(), replays_a_post(&error)), (is_retryable, false));
    }
}

#[test]
fn another_servers_details_and_pushback_are_read() {
    let mut details = ErrorDetails::with_error_info("QUOTA", "other.example", []);
    details.set_retry_info(Some(Duration::from_millis(1500))).set_request_info("r2", "");
    let mut status = Status::with_error_details(tonic::Code::Unavailable, "m", details);
    let error = RemoteError::from(&status);
    assert_eq!((error.code(), error.request_id()), (Some("QUOTA"), Some("r2")));
    assert_eq!(error.retry(), Retry::After(Duration::from_millis(1500)));
    for (pushback, retry) in
        [("-1", Retry::Never), ("300", Retry::After(Duration::from_millis(300)))]
    {
        status.metadata_mut().insert("grpc-retry-pushback-ms", pushback.parse().unwrap());
        assert_eq!(RemoteError::from(&status).retry(), retry);
    }
}

#[test]
fn a_transports_own_failure_goes_on_to_the_next_provider_without_its_text() {
    let refused = tonic::ConnectError("no route to db.internal".into());
    let error = RemoteError::from(Status::from_error(Box::new(refused)));
    assert!(error.to_string().contains("db.internal"));
    assert_eq!(error.to_provider_error("p").message(), "Service Unavailable");

    let error = RemoteError::from(Status::from_error(Box::new(tonic::TimeoutExpired(()))));
    assert!(error.may_fail_over() && !replays_a_post(&error));
}
