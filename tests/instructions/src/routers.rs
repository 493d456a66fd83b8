//! A request through an axum router: bare, with the layer, and with what a service would write instead.

use std::sync::atomic::{AtomicU64, Ordering};

use apifault::layer::ErrorLayer;
use axum::Router;
use axum::body::Body;
use axum::extract::Request;
use axum::http::{HeaderValue, StatusCode, Uri};
use axum::middleware::{Next, from_fn};
use axum::response::Response;
use axum::routing::get;
use futures_util::FutureExt;
use tower::Service;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};

use crate::{Case, Envelope, Typed};

#[derive(Debug, apifault::ApiError)]
#[api(axum, status = 404, message = "No item has the id {0}.")]
struct NoItem(u64);

pub fn case(group: &str, name: &str) -> Option<Case> {
    let path = match group {
        "success" => "/ok",
        "text-429" => "/text",
        "handler-error" | "logged-error" => "/error",
        _ => return None,
    };
    if group == "logged-error" {
        tracing_subscriber::fmt().json().with_writer(std::io::sink).init();
    }
    let routes = Router::new()
        .route("/text", get(async || (StatusCode::TOO_MANY_REQUESTS, "Slow down.")))
        .route("/ok", get(async || "fine"))
        .route("/error", get(async || NoItem(7)));
    let mut router: Router = match name {
        "bare" => routes,
        "apifault" => routes.layer(ErrorLayer::new()),
        "tower-http" => routes.layer((
            SetRequestIdLayer::x_request_id(MakeRequestUuid),
            PropagateRequestIdLayer::x_request_id(),
            from_fn(with_the_given_id),
        )),
        "counter" => routes.layer(from_fn(with_a_counter)),
        _ => return None,
    }
    .with_state(());
    Some(Box::new(move || {
        let request = Request::get(Uri::from_static(path)).body(Body::empty()).unwrap();
        router.call(request).now_or_never().unwrap().unwrap()
    }))
}

async fn with_a_counter(request: Request, next: Next) -> Response {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    let id = format!("req_{:032x}", NEXT.fetch_add(1, Ordering::Relaxed));
    let mut response = in_the_envelope(next.run(request).await, &id).await;
    response.headers_mut().insert("x-request-id", id.try_into().unwrap());
    response
}

async fn with_the_given_id(request: Request, next: Next) -> Response {
    let id = request.headers()["x-request-id"].clone();
    in_the_envelope(next.run(request).await, id.to_str().unwrap()).await
}

async fn in_the_envelope(response: Response, id: &str) -> Response {
    if response.status().is_success() {
        return response;
    }
    let (mut head, body) = response.into_parts();
    let text = axum::body::to_bytes(body, 64 * 1024).await.unwrap();
    let (code, message) = ("too_many_requests", &String::from_utf8_lossy(&text));
    let error = Typed { code, r#type: code, message, retryable: true, request_id: Some(id) };
    head.headers.remove("content-length");
    head.headers.insert("content-type", HeaderValue::from_static("application/json"));
    head.headers.insert("x-should-retry", HeaderValue::from_static("true"));
    Response::from_parts(head, serde_json::to_vec(&Envelope { error }).unwrap().into())
}
