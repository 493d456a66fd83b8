//! A failure without an envelope, through a router and the layer.

use apifault::tower::ErrorLayer;
use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use http::{HeaderValue, StatusCode};
use serde::Serialize;
use serde_json::Value;
use tower_http::request_id::MakeRequestId;

use crate::harness::{Bench, case};
use crate::ids::{Counter, Uuid};
use crate::responses::parts;
use crate::service::calling;

#[derive(Serialize)]
pub struct Envelope<'a> {
    pub error: Typed<'a>,
}

#[derive(Serialize)]
pub struct Typed<'a> {
    pub code: &'a str,
    pub r#type: &'a str,
    pub message: &'a str,
    pub retryable: bool,
    pub request_id: &'a str,
}

impl Typed<'_> {
    pub fn respond(self, status: StatusCode) -> Response {
        let should_retry = HeaderValue::from_static(if self.retryable { "true" } else { "false" });
        let mut response = (status, Json(Envelope { error: self })).into_response();
        response
            .headers_mut()
            .insert(const { http::HeaderName::from_static("x-should-retry") }, should_retry);
        response
    }
}

async fn by_hand<Id: MakeRequestId + Default>(request: Request, next: Next) -> Response {
    let id = Id::default().make_request_id(&request).unwrap().into_header_value();
    let response = next.run(request).await;
    let status = response.status();
    let text = axum::body::to_bytes(response.into_body(), 64 * 1024).await.unwrap();
    let retryable = status == StatusCode::TOO_MANY_REQUESTS;
    let code = if retryable { "too_many_requests" } else { "not_found" };
    let message = if text.is_empty() {
        "Nothing is at this path.".into()
    } else {
        String::from_utf8_lossy(&text)
    };
    let error = Typed {
        code,
        r#type: code,
        message: &message,
        retryable,
        request_id: id.to_str().unwrap(),
    };
    let mut response = error.respond(status);
    response.headers_mut().insert(const { http::HeaderName::from_static("x-request-id") }, id);
    response
}

/// What two responses must have in common, once their ids are known to be in both places.
pub fn without_id(response: Response) -> (StatusCode, Option<HeaderValue>, Value) {
    let (status, headers, body) = parts(response);
    let mut body: Value = serde_json::from_slice(&body).unwrap();
    assert_eq!(body["error"]["request_id"].take(), headers["x-request-id"].to_str().unwrap());
    (status, headers.get("x-should-retry").cloned(), body)
}

pub fn run(bench: &Bench) {
    let bare = || {
        Router::new().route("/busy", get(async || (StatusCode::TOO_MANY_REQUESTS, "Slow down.")))
    };
    for (title, path) in [("a text 429 in a router", "/busy"), ("a 404 in a router", "/other")] {
        let ours = calling(bare().layer(ErrorLayer::new()), path);
        let with_uuid = calling(bare().layer(from_fn(by_hand::<Uuid>)), path);
        let with_counter = calling(bare().layer(from_fn(by_hand::<Counter>)), path);
        assert_eq!(
            [without_id(with_uuid()), without_id(with_counter())],
            [(); 2].map(|()| without_id(ours()))
        );
        bench.added(
            title,
            &[
                case("no layer", calling(bare(), path)),
                case("ErrorLayer", ours),
                case("from_fn, with a UUID", with_uuid),
                case("from_fn, with a counter", with_counter),
            ],
        );
    }
}
