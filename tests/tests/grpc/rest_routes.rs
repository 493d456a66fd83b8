//! A caller cannot make a REST route answer as gRPC does, with a 200.

use apifault::ApiError;
use apifault::tower::ErrorLayer;
use apifault_tests::{logs, serve};
use axum::body::Body;
use axum::routing::{MethodRouter, any};
use axum::{Json, Router};
use http::{Request, StatusCode};
use tonic::Status;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tower::{Layer, ServiceBuilder, ServiceExt};

#[derive(Debug, ApiError)]
#[api(axum, status = 401)]
struct NoToken;

/// Each way for a handler to refuse, and its status.
fn refusals() -> [(MethodRouter, u16); 5] {
    [
        (any(async || NoToken), 401),
        (any(async || NoToken.to_response().map(Body::from)), 401),
        (any(async || StatusCode::UNAUTHORIZED), 401),
        (any(async || (StatusCode::FORBIDDEN, Json("no"))), 403),
        (any(async || -> StatusCode { panic!("in the check") }), 500),
    ]
}

fn layer() -> ErrorLayer {
    ErrorLayer::new().catch_panics(true)
}

async fn serve_with_tonic(router: Router) -> String {
    let (listener, url) = apifault_examples::listen(0).await.unwrap();
    let layers = ServiceBuilder::new().layer(tonic_web::GrpcWebLayer::new()).layer(layer());
    let mut server = Server::builder().accept_http1(true).layer(layers);
    tokio::spawn(server.add_routes(router.into()).serve_with_incoming(TcpIncoming::from(listener)));
    url
}

/// The HTTP status, and the gRPC one if there is one, of a request that is all that a call can be.
async fn call(url: &str, path: &str) -> (u16, Option<String>) {
    let channel = tonic::transport::Channel::from_shared(url.to_owned()).unwrap().connect_lazy();
    let request =
        Request::post(path).header("content-type", "application/grpc").header("te", "trailers");
    let response = channel.oneshot(request.body(Default::default()).unwrap()).await.unwrap();
    let code = response.headers().get("grpc-status").map(|code| code.to_str().unwrap().to_owned());
    (response.status().as_u16(), code)
}

#[tokio::test]
async fn a_rest_route_keeps_its_status_and_its_body() {
    for (handler, status) in refusals() {
        for path in ["/auth", "/v1/auth", "/v1.2/auth"] {
            let router = Router::new().route(path, handler.clone());
            for url in [serve(router.clone().layer(layer())).await, serve_with_tonic(router).await]
            {
                assert_eq!(call(&url, path).await, (status, None), "{path}");
            }
        }
        let router = Router::new().route("/shop.Orders/Place", handler).layer(layer());
        let get = Request::get("/shop.Orders/Place").header("content-type", "application/grpc");
        let response = router.oneshot(get.body(Body::empty()).unwrap()).await.unwrap();
        assert_eq!(response.status(), status);
    }
}

#[tokio::test]
async fn a_route_that_lets_the_caller_choose_the_path_keeps_its_status() {
    for (handler, status) in refusals() {
        let at = |route| Router::new().route(route, handler.clone());
        let fallback = || Router::new().fallback_service(handler.clone());
        for url in [
            serve(at("/{*path}").layer(layer())).await,
            serve(at("/{tenant}/{user}").layer(layer())).await,
            serve(fallback().layer(layer())).await,
            serve(Router::new().fallback_service(layer().layer(fallback()))).await,
            serve_with_tonic(fallback().layer(layer())).await,
        ] {
            let (seen, code) = call(&url, "/shop.Orders/Place").await;
            assert_eq!((seen, code.is_some()), (status, true));
        }
    }
}

#[tokio::test]
async fn on_tonics_server_a_parameter_that_is_named_like_a_service_keeps_the_status() {
    for (handler, status) in refusals() {
        let url = serve_with_tonic(Router::new().route("/users/{id}/check", handler)).await;
        assert_eq!(call(&url, "/users/shop.Orders/check").await.0, status);
    }
}

#[tokio::test]
async fn a_service_with_a_lower_case_name_gets_a_status() {
    let url = serve_with_tonic(Router::new().route("/greeter/Say", any(async || NoToken))).await;
    assert_eq!(call(&url, "/greeter/Say").await, (401, Some("16".into())));
}

#[tokio::test]
async fn a_call_to_a_service_is_a_200() {
    for (handler, _) in refusals() {
        let at = |route| Router::new().route(route, handler.clone());
        for (url, path) in [
            (serve(at("/shop.Orders/Place").layer(layer())).await, "/shop.Orders/Place"),
            (serve(at("/rpc/shop.Orders/{*m}").layer(layer())).await, "/rpc/shop.Orders/Place"),
            (serve_with_tonic(at("/shop.Orders/{*rest}")).await, "/shop.Orders/Place"),
            (serve(at("/orders/place").layer(layer().grpc(true))).await, "/orders/place"),
        ] {
            let (seen, code) = call(&url, path).await;
            assert_eq!((seen, code.is_some()), (200, true), "{path}");
        }
    }
}

#[tokio::test]
async fn grpc_web_gets_a_status() {
    let url =
        serve_with_tonic(Router::new().route("/shop.Orders/Place", any(async || NoToken))).await;
    let request = apifault_tests::http_client().post(format!("{url}/shop.Orders/Place"));
    let response = request.header("content-type", "application/grpc-web").send().await.unwrap();
    assert_eq!(response.status(), 200);
    assert_eq!(response.headers()["grpc-status"], "16");
}

#[tokio::test]
async fn grpc_can_be_switched_off_from_either_side_of_a_nested_layer() {
    for (handler, status) in refusals() {
        let router = || Router::new().route("/shop.Orders/Place", handler.clone());
        for url in [
            serve(router().layer(layer().grpc(false))).await,
            serve(router().layer(layer()).layer(layer().grpc(false))).await,
            serve_with_tonic(router().layer(layer().grpc(false))).await,
        ] {
            assert_eq!(call(&url, "/shop.Orders/Place").await, (status, None));
        }
    }
}

#[tokio::test]
async fn another_services_status_behind_a_middlewares_error_is_masked_and_logged() {
    #[derive(Debug, thiserror::Error)]
    #[error("the token check failed")]
    struct CheckFailed(#[source] Status);

    logs::start();
    for (source, message, cause) in [
        (
            (|| Status::not_found("hunter2")) as fn() -> _,
            "Something went wrong on the server.",
            "hunter2",
        ),
        (|| apifault::Reply::new(&NoToken).to_grpc_status(), "No token", "NoToken"),
    ] {
        let failing = tower::service_fn(move |_: Request<()>| async move {
            Err::<http::Response<Body>, _>(CheckFailed(source()))
        });
        let request =
            Request::post("/shop.Orders/Place").header("content-type", "application/grpc");
        let service = layer().grpc(true).layer(failing);
        let response = service.oneshot(request.body(()).unwrap()).await.unwrap();
        assert_eq!(Status::from_header_map(response.headers()).unwrap().message(), message);
        let id = response.headers()["x-request-id"].to_str().unwrap();
        assert!(logs::only("request_id", id)["error"].contains(cause));
    }
}

#[tokio::test]
async fn a_caller_cannot_unmask_a_status_that_is_a_rest_middlewares_error() {
    logs::start();
    let failing = tower::service_fn(async |_: Request<()>| {
        Err::<http::Response<Body>, _>(Status::not_found("hunter2"))
    });
    let request = Request::post("/shop.Orders/Place").header("content-type", "application/grpc");
    let response = layer().layer(failing).oneshot(request.body(()).unwrap()).await.unwrap();
    let sent = Status::from_header_map(response.headers()).unwrap();
    assert_eq!(sent.message(), "Something went wrong on the server.");
    let id = response.headers()["x-request-id"].to_str().unwrap();
    assert!(logs::only("request_id", id)["error"].contains("hunter2"));
}

#[tokio::test]
async fn a_fallbacks_error_does_not_make_a_path_a_label() {
    #[derive(Debug, ApiError)]
    #[api(axum, status = 404)]
    struct Nowhere;

    logs::start();
    let not_found = || Router::new().fallback(async || Nowhere);
    let panics = Router::new().fallback(async || -> () { panic!("for any path") });
    for (url, id) in [
        (serve(not_found().layer(layer())).await, "fallback-on-axum"),
        (serve_with_tonic(not_found()).await, "fallback-on-tonic"),
        (serve(panics.layer(layer())).await, "fallback-that-panics"),
    ] {
        let request = apifault_tests::http_client().post(format!("{url}/shop.Invented/Anything"));
        let content_type = if id.ends_with("tonic") { "grpc-web" } else { "grpc" };
        let request = request.header("content-type", format!("application/{content_type}"));
        let response = request.header("x-request-id", id).send().await.unwrap();
        assert!(response.headers().contains_key("grpc-status"));
        let event = logs::only("request_id", id);
        assert!(!format!("{event:?}").contains("Invented"), "{event:?}");
    }
}

#[tokio::test]
async fn a_call_that_only_an_inner_layer_sees_is_logged_with_its_own_status() {
    logs::start();
    let router = Router::new().route("/orders/place", any(async || StatusCode::BAD_GATEWAY));
    let router = router.layer(layer().grpc(true)).layer(layer());
    let request = Request::post("/orders/place").header("content-type", "application/grpc");
    let response = router.oneshot(request.body(Body::empty()).unwrap()).await.unwrap();
    assert_eq!(response.status(), 200);
    let event = logs::only("request_id", response.headers()["x-request-id"].to_str().unwrap());
    assert_eq!(
        ["level", "status", "rpc"].map(|field| &event[field]),
        ["ERROR", "502", "/orders/place"]
    );
}
