//! A status as a `RemoteError`.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use apifault::client::{Coded, Decoder, FailureKind, Idempotency, RemoteError, Retryable};
use apifault::envelope::{Envelope, Google, Member, Members};
use apifault::{ApiError, ProviderError, Reply, Retry};
use apifault_examples::babysea::grpc::Wanted;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use http_body_util::StreamBody;
use hyper::body::Frame;
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::sync::Notify;
use tonic::Status;
use tonic::transport::Endpoint;
use tonic_prost::ProstCodec;
use tonic_types::{ErrorDetails, QuotaViolation, StatusExt};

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

async fn open_stream(url: String) -> Result<tonic::Streaming<Wanted>, Status> {
    let mut client = tonic::client::Grpc::new(Endpoint::from_shared(url).unwrap().connect_lazy());
    client.ready().await.unwrap();
    let (request, path) = (tonic::Request::new(Wanted::default()), "/shop.Orders/Watch".parse());
    Ok(client.server_streaming(request, path.unwrap(), ProstCodec::default()).await?.into_inner())
}

#[track_caller]
fn assert_transport_failure(status: Status, kind: FailureKind) {
    let error = RemoteError::from(&status);
    assert_eq!((error.failure_kind(), error.retry()), (kind, Retry::Backoff), "{status:?}");
    assert_eq!(replays_a_post(&error), kind == FailureKind::NotSent);
}

#[tokio::test]
async fn a_refused_connection_was_not_sent() {
    let (_held, url) = apifault_tests::dead_port().await;
    let status = open_stream(url).await.unwrap_err();
    assert_transport_failure(status, FailureKind::NotSent);
}

/// Serves one call, which it never finishes, and drops the connection when it is told to.
async fn unfinishing_server(sends_headers: bool) -> (String, Arc<Notify>) {
    let (listener, url) = apifault_examples::listen(0).await.unwrap();
    let hang_up = Arc::new(Notify::new());
    let (told, teller) = (Arc::clone(&hang_up), Arc::clone(&hang_up));
    let service = hyper::service::service_fn(move |_| {
        let teller = Arc::clone(&teller);
        async move {
            if !sends_headers {
                teller.notify_one();
                std::future::pending::<()>().await;
            }
            let frames = stream::pending::<Frame<Bytes>>().map(Ok::<_, Infallible>);
            http::Response::builder()
                .header("content-type", "application/grpc")
                .body(StreamBody::new(frames))
        }
    });
    tokio::spawn(async move {
        let io = TokioIo::new(listener.accept().await.unwrap().0);
        let server = hyper::server::conn::http2::Builder::new(TokioExecutor::new());
        tokio::select! {
            _ = server.serve_connection(io, service) => {}
            () = told.notified() => {}
        }
    });
    (url, hang_up)
}

#[tokio::test]
async fn a_connection_that_ends_in_mid_call_is_lost() {
    let (url, _) = unfinishing_server(false).await;
    assert_transport_failure(open_stream(url).await.unwrap_err(), FailureKind::Lost);

    let (url, hang_up) = unfinishing_server(true).await;
    let mut replies = open_stream(url).await.unwrap();
    hang_up.notify_one();
    assert_transport_failure(replies.message().await.unwrap_err(), FailureKind::Lost);
}

#[test]
fn only_the_transports_own_errors_tell_what_became_of_a_call() {
    let timeout = Status::from_error(Box::new(tonic::TimeoutExpired(())));
    assert_transport_failure(timeout, FailureKind::TimedOut);

    let refused = || Status::from_error(Box::new(tonic::ConnectError("refused".into())));
    let mut of_another_call = Status::unavailable("no token");
    of_another_call.set_source(Arc::new(refused()));
    let as_a_server_sends_it = Status::new(refused().code(), refused().message());
    for status in [of_another_call, as_a_server_sends_it, Status::from_error("no key".into())] {
        assert_eq!(RemoteError::from(status).failure_kind(), FailureKind::Inferred);
    }
}

#[test]
fn data_loss_is_not_retryable() {
    let details = ErrorDetails::with_error_info("BAD_CHECKSUM", "other.example", []);
    let with_a_reason = Status::with_error_details(tonic::Code::DataLoss, "m", details);
    for status in [Status::data_loss("m"), with_a_reason] {
        let error = RemoteError::from(status);
        assert!(!error.is_retryable() && error.may_fail_over(), "{error:?}");
    }
}

#[test]
fn a_daily_quota_is_not_retried() {
    for (quota_id, is_retryable) in [("RequestsPerDay", false), ("RequestsPerMinute", true)] {
        let violation =
            QuotaViolation { quota_id: quota_id.into(), ..QuotaViolation::new("s", "d") };
        let details = ErrorDetails::with_quota_failure([violation]);
        let status = Status::with_error_details(tonic::Code::ResourceExhausted, "m", details);
        assert_eq!(RemoteError::from(status).is_retryable(), is_retryable);
    }
}

#[test]
fn a_status_is_not_read_by_the_services_http_envelope() {
    struct Numbered;

    impl Envelope for Numbered {
        const BODY: Members = &[(
            "error",
            Member::Object(&[
                ("code", Member::CodeNumber),
                ("message", Member::Message),
                ("details", Member::Details),
            ]),
        )];
    }

    #[derive(Debug, ApiError)]
    #[api(envelope = Numbered, domain = "shop.example", decoded = Read)]
    enum Error {
        #[api(code = "1004", status = 404)]
        Missing(#[api(detail = "id")] u8),
    }

    let status = Reply::new(&Error::Missing(7)).to_grpc_status();
    for decoder in [Decoder::new(), Decoder::new().catalog(Error::catalog())] {
        let error = decoder.decode_grpc(&status);
        assert_eq!(error.code(), Some("1004"));
        assert!(matches!(error.decoded(), Some(Read::Missing(7))));
    }
}
