//! Any request for the stock extractors of axum and actix-web, and any bytes as a failure's body.

#![no_main]

use std::collections::BTreeMap;

use actix_web::{App, test, web};
use apifault::http::{Request, Response, StatusCode, Uri};
use apifault::layer::ErrorLayer;
use apifault_fuzz::Message;
use axum::body::{Body, Bytes, to_bytes};
use axum::extract::{Form, Json, Path, Query};
use axum::{Router, middleware::map_request, routing::post};
use libfuzzer_sys::fuzz_target;
use serde::Deserialize;
use serde_json::Value;
use tower::{Layer, ServiceExt};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(dead_code, reason = "only its rejections matter")]
struct Order {
    count: u8,
    rows: Option<Vec<Order>>,
    tags: Option<BTreeMap<String, (bool, char)>>,
    payment: Option<Payment>,
}

#[derive(Deserialize)]
#[serde(tag = "type")]
#[expect(dead_code, reason = "only its rejections matter")]
enum Payment {
    Cash,
    Card { number: u64 },
}

thread_local! {
    static RUNTIME: actix_web::rt::SystemRunner = actix_web::rt::System::new();
    static AXUM: [Router; 2] = {
        let app = Router::new()
            .route("/json", post(async |_: Json<Order>| ""))
            .route("/form", post(async |_: Form<Order>| ""))
            .route("/path/{a}/{b}", post(async |_: Path<(u8, bool)>, _: Query<Order>| ""))
            .layer(ErrorLayer::new());
        [app.clone(), app.layer(map_request(apifault::axum::keep_json))]
    };
}

fn assert_is_an_envelope(status: u16, body: &[u8]) {
    if status >= 400 {
        let error = &serde_json::from_slice::<Value>(body).expect("a rejection is JSON")["error"];
        assert!(error["code"].is_string() && error["request_id"].is_string(), "{error}");
        let pointer = error["param"].as_str().unwrap_or_default();
        assert!(pointer.is_empty() || pointer.starts_with('/'), "{error}");
    }
}

async fn ask_axum(uri: &Uri, message: &Message<'_>) {
    for app in AXUM.with(Clone::clone) {
        let mut request = Request::post(uri).body(Body::from(message.body.to_vec())).unwrap();
        *request.headers_mut() = message.headers.clone();
        let (head, body) = app.oneshot(request).await.unwrap().into_parts();
        if !head.headers.contains_key("grpc-status") {
            assert_is_an_envelope(head.status.as_u16(), &to_bytes(body, usize::MAX).await.unwrap());
        }
    }
}

async fn ask_actix(uri: &str, message: &Message<'_>) {
    let app = App::new()
        .route("/json", web::post().to(async |_: web::Json<Order>| ""))
        .route("/form", web::post().to(async |_: web::Form<Order>| ""))
        .route(
            "/path/{a}/{b}",
            web::post().to(async |_: web::Path<(u8, bool)>, _: web::Query<Order>| ""),
        )
        .wrap(ErrorLayer::new());
    let mut request = test::TestRequest::post().uri(uri).set_payload(message.body.to_vec());
    for (name, value) in &message.headers {
        request = request.append_header((name.as_str(), value.as_bytes()));
    }
    let response = test::call_service(&test::init_service(app).await, request.to_request()).await;
    assert_is_an_envelope(response.status().as_u16(), &test::read_body(response).await);
}

/// The layer passes such a body on whole, or replaces it.
async fn fail_with(status: StatusCode, message: &Message<'_>) {
    let inner = tower::service_fn(|_: Request<Body>| {
        let mut response = Response::new(Body::from(Bytes::copy_from_slice(message.body)));
        (*response.status_mut(), *response.headers_mut()) = (status, message.headers.clone());
        std::future::ready(Ok::<_, std::convert::Infallible>(response))
    });
    let response = ErrorLayer::new().layer(inner).oneshot(Request::default()).await.unwrap();
    assert_eq!(response.status(), status);
    let body = to_bytes(Body::new(response.into_body()), usize::MAX).await.unwrap();
    if body != message.body {
        assert!(status.is_client_error() || status.is_server_error());
        assert_is_an_envelope(status.as_u16(), &body);
    }
}

fuzz_target!(|input: &[u8]| {
    let Some(message) = Message::read(input) else { return };
    let line = message.first_line;
    RUNTIME.with(|runtime| {
        runtime.block_on(async {
            if let Ok(status) = line.parse() {
                fail_with(status, &message).await;
            } else if let Ok(uri) = line.parse()
                && line.parse::<actix_web::http::Uri>().is_ok()
            {
                ask_axum(&uri, &message).await;
                ask_actix(line, &message).await;
            }
        });
    });
});
