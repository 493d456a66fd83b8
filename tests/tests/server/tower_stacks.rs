//! The layer with plain hyper, and among other tower layers.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

use apifault::ApiError;
use apifault::tower::ErrorLayer;
use apifault_tests::{http_client, logs, serve};
use axum::Router;
use axum::routing::{get, post};
use http::{Request, Response};
use http_body_util::{BodyExt, Full};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tower::{Layer, Service, ServiceBuilder, ServiceExt, service_fn};
use tower_http::cors::CorsLayer;
use tower_http::limit::RequestBodyLimitLayer;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};

use crate::Seen;
use crate::apps::AppError;

#[tokio::test]
async fn plain_hyper() {
    logs::start();
    let service =
        service_fn(async |request: Request<hyper::body::Incoming>| match request.uri().path() {
            "/error" => Ok(AppError::NoItem(1).to_response().map(Full::new)),
            "/slow" => std::future::pending().await,
            _ => Err(io::Error::other("hunter2")),
        });
    let service = ServiceBuilder::new()
        .layer(ErrorLayer::new())
        .timeout(Duration::from_millis(20))
        .service(service);
    let (listener, url) = apifault_examples::listen(0).await.unwrap();
    tokio::spawn(async move {
        let stream = TokioIo::new(listener.accept().await.unwrap().0);
        hyper::server::conn::http1::Builder::new()
            .serve_connection(stream, TowerToHyperService::new(service))
            .await
    });

    let http = http_client();
    let cases = [
        ("/error", "no_item", "item 1 is missing"),
        ("/slow", "gateway_timeout", "request timed out"),
        ("/failing", "internal_server_error", "hunter2"),
    ];
    for (path, code, cause) in cases {
        let seen = Seen::of(http.get(format!("{url}{path}"))).await;
        assert_eq!([seen.error("code"), seen.error("request_id")], [code, seen.id()]);
        assert_eq!(logs::only("request_id", seen.id())["error"], cause);
    }
}

#[tokio::test]
async fn shed_load_is_a_retryable_503() {
    let never =
        service_fn(|_: Request<()>| std::future::pending::<Result<Response<String>, Infallible>>());
    let mut service = ServiceBuilder::new()
        .layer(ErrorLayer::new())
        .load_shed()
        .concurrency_limit(1)
        .service(never);
    let _running = service.ready().await.unwrap().call(Request::new(()));
    let response = service.oneshot(Request::post("/").body(()).unwrap()).await.unwrap();
    assert_eq!(response.status(), 503);
    assert_eq!(response.headers()["x-should-retry"], "true");
}

#[tokio::test]
async fn an_overload_after_work_may_have_been_done_is_retryable_only_if_idempotent() {
    type Answer = Result<Response<String>, tower::BoxError>;
    fn overloaded() -> Answer {
        Err(tower::load_shed::error::Overloaded::new().into())
    }

    let after_a_wait = service_fn(|_: Request<()>| async {
        tokio::task::yield_now().await;
        overloaded()
    });
    let with_the_request = service_fn(async |_request: Request<()>| overloaded());
    let in_words = service_fn(|_: Request<()>| async { Err("service overloaded".into()) });
    let at_once = ErrorLayer::new().layer(service_fn(|_: Request<()>| async { overloaded() }));
    let response = at_once.oneshot(Request::post("/").body(()).unwrap()).await.unwrap();
    assert_eq!(response.headers()["x-should-retry"], "false");
    for service in
        [after_a_wait.boxed_clone(), with_the_request.boxed_clone(), in_words.boxed_clone()]
    {
        let service = tower::load_shed::LoadShed::new(service);
        for (method, should_retry) in [("POST", "false"), ("GET", "true")] {
            let request = Request::builder().method(method).body(()).unwrap();
            let response = ErrorLayer::new().layer(service.clone()).oneshot(request).await.unwrap();
            assert_eq!(response.status(), 503);
            assert_eq!(response.headers()["x-should-retry"], should_retry);
        }
    }
}

fn routes() -> Router {
    Router::new()
        .route("/", get(async || AppError::NotReady))
        .route("/upload", post(async |body: String| body))
}

#[tokio::test]
async fn tower_https_id_layers_work_on_either_side() {
    let ids = || {
        (SetRequestIdLayer::x_request_id(MakeRequestUuid), PropagateRequestIdLayer::x_request_id())
    };
    let stacks = [
        (routes().layer(ErrorLayer::new()).layer(ids()), false),
        (routes().layer(ids()).layer(ErrorLayer::new()), true),
    ];
    for (app, is_our_id) in stacks {
        let seen = Seen::of(http_client().get(serve(app).await)).await;
        assert_eq!(seen.headers.get_all("x-request-id").iter().count(), 1);
        assert_eq!(seen.error("request_id"), seen.id());
        assert_eq!(seen.id().starts_with("req_"), is_our_id);
    }
}

#[tokio::test]
async fn a_limit_layers_rejection_keeps_cors() {
    let url = serve(
        routes()
            .layer(RequestBodyLimitLayer::new(1))
            .layer(CorsLayer::permissive())
            .layer(ErrorLayer::new()),
    )
    .await;
    let seen = Seen::of(
        http_client().post(format!("{url}/upload")).header("origin", "http://a.test").body("ab"),
    )
    .await;
    assert_eq!(
        (seen.error("code").as_str(), seen.header("access-control-allow-origin")),
        (Some("content_too_large"), Some("*"))
    );
}

#[tokio::test]
async fn around_a_whole_router_head_has_no_stale_length() {
    let app = ErrorLayer::new()
        .layer(routes().route("/text", get(async || (http::StatusCode::GONE, "text"))));
    for (path, has_length) in [("/", true), ("/text", false)] {
        let response =
            app.clone().oneshot(Request::head(path).body(String::new()).unwrap()).await.unwrap();
        assert_eq!(response.headers()["content-type"], "application/json");
        assert_eq!(response.headers().contains_key("content-length"), has_length);
        assert!(response.collect().await.unwrap().to_bytes().is_empty());
    }
}

#[tokio::test]
async fn an_inner_errors_text_is_logged_as_it_is() {
    logs::start();
    let failing =
        service_fn(async |_: Request<()>| Err::<Response<Full<bytes::Bytes>>, _>(" boom\n"));
    let response = ErrorLayer::new().layer(failing).oneshot(Request::new(())).await.unwrap();
    let id = response.headers()["x-request-id"].to_str().unwrap();
    assert_eq!(logs::only("request_id", id)["error"], r" boom\n");
}

#[tokio::test]
async fn a_body_may_have_any_type_of_error() {
    struct Unprintable<'a>(#[expect(dead_code, reason = "only its lifetime matters")] &'a str);

    logs::start();
    let borrowed = String::from("cut");
    let failing = service_fn(|_: Request<()>| {
        let frames = [Err::<hyper::body::Frame<bytes::Bytes>, _>(Unprintable(&borrowed))];
        let body = http_body_util::StreamBody::new(futures_util::stream::iter(frames));
        std::future::ready(Response::builder().status(502).body(body))
    });
    let response = ErrorLayer::new().layer(failing).oneshot(Request::new(())).await.unwrap();
    let id = response.headers()["x-request-id"].to_str().unwrap();
    assert!(logs::only("request_id", id)["error"].contains("Unprintable"));
}
