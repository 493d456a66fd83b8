//! The layer on a tonic server, called by a tonic client.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use apifault::ApiError;
use apifault::client::{Idempotency, RemoteError, RetryPolicy};
use apifault::tower::ErrorLayer;
use apifault_examples::babysea::grpc::Wanted;
use apifault_tests::{http_client, logs};
use axum::extract::Request;
use axum::routing::post;
use axum::{Json, Router};
use http::StatusCode;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Channel, Server};
use tonic::{Code, Status};
use tonic_prost::ProstCodec;
use tonic_types::StatusExt;
use tower::{ServiceBuilder, ServiceExt};

use crate::{Shop, busy, pushback};

async fn handle(request: tonic::Request<Wanted>) -> Result<tonic::Response<Wanted>, Status> {
    match &*request.get_ref().code {
        "database" => Err(Shop::Database("grpc cause"))?,
        "busy" => Err(busy(Some(Duration::from_millis(1))))?,
        "long" => Err(Shop::Invalid("é ".repeat(50_000), Default::default()))?,
        "raw" => Err(Status::data_loss("As it is.")),
        "panic" => panic!("grpc secret"),
        "slow" => std::future::pending().await,
        _ => Ok(tonic::Response::new(request.into_inner())),
    }
}

fn refuse<B>(request: Request<B>) -> Result<Request<B>, Status> {
    if request.uri().path().ends_with("Refused") { Err(Shop::Internal.into()) } else { Ok(request) }
}

struct Running {
    url: String,
    /// Each code and status that the hook was told.
    counted: Arc<Mutex<Vec<String>>>,
}

async fn start() -> Running {
    logs::start();
    let unary = async |request: Request| {
        tonic::server::Grpc::new(ProstCodec::default())
            .unary(tower::service_fn(handle), request)
            .await
    };
    let router = Router::new()
        .route("/shop.Orders/Place", post(unary))
        .route(
            "/shop.Orders/Coded",
            post(async || (StatusCode::FORBIDDEN, Shop::SoldOut { item: "pen".into(), code: 1 })),
        )
        .route(
            "/shop.Orders/Text",
            post(async || (StatusCode::TOO_MANY_REQUESTS, [("retry-after", "2")], "Slow down.")),
        )
        .route("/shop.Orders/Json", post(async || (StatusCode::UNAUTHORIZED, Json("no token"))));
    let big = async || (StatusCode::FORBIDDEN, [("x-big", "b".repeat(12_000))], "t".repeat(9000));
    let router = router
        .route(
            "/shop.Orders/Plain",
            post(async || Shop::Packing.to_response().map(axum::body::Body::from)),
        )
        .route("/shop.Orders/Big", post(big))
        .route("/shop.Orders/Down", post(async || StatusCode::SERVICE_UNAVAILABLE))
        .route(
            "/shop.Orders/HalfDone",
            post(async || (StatusCode::SERVICE_UNAVAILABLE, [("x-should-retry", "false")])),
        );
    let counted = Arc::<Mutex<Vec<String>>>::default();
    let kept = Arc::clone(&counted);
    let layer = ErrorLayer::new().catch_panics(true).on_error(move |event| {
        kept.lock().unwrap().push(format!("{} {}", event.code(), event.status().as_u16()));
    });
    let (listener, url) = apifault_examples::listen(0).await.unwrap();
    let mut server = Server::builder()
        .accept_http1(true)
        .layer(ServiceBuilder::new().layer(layer).timeout(Duration::from_secs(1)).filter(refuse));
    tokio::spawn(server.add_routes(router.into()).serve_with_incoming(TcpIncoming::from(listener)));
    Running { url, counted }
}

impl Running {
    async fn call(&self, method: &str, code: &str) -> Result<tonic::Response<Wanted>, Status> {
        let channel = Channel::from_shared(self.url.clone()).unwrap().connect().await.unwrap();
        let mut client = tonic::client::Grpc::new(channel);
        client.ready().await.unwrap();
        let request = tonic::Request::new(Wanted { code: code.to_owned(), name: String::new() });
        client
            .unary(
                request,
                format!("/shop.Orders/{method}").parse().unwrap(),
                ProstCodec::default(),
            )
            .await
    }
}

#[tokio::test]
async fn an_error_gets_an_id_one_log_event_and_one_call_of_the_hook() {
    let server = start().await;
    assert!(server.call("Place", "fine").await.unwrap().metadata().contains_key("x-request-id"));
    assert_eq!(server.call("Place", "raw").await.unwrap_err().message(), "As it is.");

    let status = server.call("Place", "database").await.unwrap_err();
    let id = status.get_details_request_info().unwrap().request_id;
    assert_eq!(status.metadata().get("x-request-id").unwrap(), &id);
    let event = logs::only("request_id", &id);
    assert_eq!(
        [&event["internal_code"], &event["status"], &event["response"]],
        ["database", "500", "true"]
    );
    assert!(event["error"].contains("grpc cause"));
    assert_eq!(*server.counted.lock().unwrap(), ["internal 500"]);
}

#[tokio::test]
async fn every_failure_of_a_call_is_a_status() {
    let server = start().await;
    let cases = [
        ("Place", "panic", Code::Internal, "internal_server_error 500", Some("-1")),
        ("Place", "slow", Code::DeadlineExceeded, "gateway_timeout 504", Some("-1")),
        ("Place", "long", Code::InvalidArgument, "invalid 422", None),
        ("Coded", "", Code::FailedPrecondition, "sold_out 409", None),
        ("Plain", "", Code::Unavailable, "packing 202", Some("2000")),
        ("Big", "", Code::PermissionDenied, "forbidden 403", None),
        ("Refused", "", Code::Internal, "internal 500", Some("-1")),
        ("Text", "", Code::ResourceExhausted, "too_many_requests 429", Some("2000")),
        ("Json", "", Code::Unauthenticated, "unauthorized 401", None),
        ("Missing", "", Code::Unimplemented, "not_found 404", None),
        ("Down", "", Code::Unavailable, "service_unavailable 503", None),
        ("HalfDone", "", Code::Unavailable, "service_unavailable 503", Some("-1")),
    ];
    for (method, wanted, code, counted, wait) in cases {
        let status = server.call(method, wanted).await.unwrap_err();
        assert_eq!((status.code(), pushback(&status)), (code, wait), "{status:?}");
        assert!(!status.message().contains("secret") && !status.message().contains("token"));
        assert!(status.get_details_error_info().unwrap().domain.starts_with("shop."));
        assert_eq!(RemoteError::from(status).code(), counted.split(' ').next());
    }
    assert_eq!(*server.counted.lock().unwrap(), cases.map(|case| case.3));
}

#[tokio::test]
async fn the_same_port_answers_http_with_json() {
    let url = format!("{}/shop.Orders/Text", start().await.url);
    let response = http_client().post(url).send().await.unwrap();
    assert_eq!(response.status(), 429);
    assert_eq!(
        response.json::<serde_json::Value>().await.unwrap()["error"]["message"],
        "Slow down."
    );
}

#[tokio::test]
async fn the_retry_policy_works_on_calls() {
    let (server, policy) = (start().await, RetryPolicy::new().max_retries(1));
    for (code, calls) in [("busy", 2), ("database", 3)] {
        let call = async |_| server.call("Place", code).await.map_err(RemoteError::from);
        policy.run(Idempotency::NotIdempotent, call).await.unwrap_err();
        assert_eq!(server.counted.lock().unwrap().len(), calls);
    }
}

#[tokio::test]
async fn a_replaced_failure_has_the_envelopes_id_header_whatever_its_body_was() {
    let router = Router::new()
        .route("/shop.Orders/Text", post(async || (StatusCode::CONFLICT, "Taken.")))
        .route("/shop.Orders/Json", post(async || (StatusCode::BAD_GATEWAY, Json(1))))
        .layer(ErrorLayer::new().envelope::<apifault::envelope::Anthropic>());
    for method in ["Text", "Json", "Missing"] {
        let request = Request::post(format!("/shop.Orders/{method}"))
            .header("content-type", "application/grpc");
        let response = router.clone().oneshot(request.body(String::new()).unwrap()).await.unwrap();
        let headers = response.headers();
        assert!(headers.contains_key("grpc-status"));
        assert_eq!(headers["request-id"], headers["x-request-id"]);
    }
}

#[tokio::test]
async fn a_bare_503_is_retried_only_if_the_call_is_idempotent() {
    let server = start().await;
    let policy = RetryPolicy::new().max_retries(1).backoff(Duration::ZERO, Duration::ZERO);
    for (idempotency, attempts) in [(Idempotency::Idempotent, 2), (Idempotency::NotIdempotent, 1)] {
        let call = async |_| server.call("Down", "").await.map_err(RemoteError::from);
        assert_eq!(policy.run(idempotency, call).await.unwrap_err().attempts(), attempts);
    }
}
