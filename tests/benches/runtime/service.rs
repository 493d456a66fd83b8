//! What a service really runs: a handler's error, a request id, and a log line in JSON.

use std::cell::RefCell;

use apifault::tower::ErrorLayer;
use axum::body::Body;
use axum::extract::MatchedPath;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Router};
use futures_util::FutureExt;
use http::{HeaderValue, Method, Request, StatusCode, Uri};
use tower::Service;
use tower_http::request_id::{
    MakeRequestUuid, PropagateRequestIdLayer, RequestId, SetRequestIdLayer,
};

use crate::failures::{Typed, without_id};
use crate::harness::{Bench, case, on_two_threads};

const PATH: &str = "/item";

#[derive(Debug, thiserror::Error, apifault::ApiError)]
#[error("item {id} is missing")]
#[api(axum, status = 404, message = "No item has the id {id}.")]
struct NoItem {
    id: u64,
}

struct ByHand(NoItem, RequestId, Method, MatchedPath);

/// The same fields as the layer logs.
fn log(code: &str, request_id: &str, method: &str, route: &str, error: &NoItem) {
    tracing::info!(code, status = 404, response = true, request_id, method, route, %error, "api error");
}

impl IntoResponse for ByHand {
    fn into_response(self) -> Response {
        let (code, request_id) = ("no_item", self.1.header_value().to_str().unwrap());
        log(code, request_id, self.2.as_str(), self.3.as_str(), &self.0);
        let message = format!("No item has the id {}.", self.0.id);
        Typed { code, r#type: code, message: &message, retryable: false, request_id }
            .respond(StatusCode::NOT_FOUND)
    }
}

pub fn calling(router: Router, path: &'static str) -> impl Fn() -> Response + Send {
    let router = RefCell::new(router.with_state::<()>(()));
    move || {
        let mut request = Request::new(Body::empty());
        *request.uri_mut() = Uri::from_static(path);
        request.headers_mut().insert(http::header::HOST, HeaderValue::from_static("localhost"));
        router.borrow_mut().call(request).now_or_never().unwrap().unwrap()
    }
}

const NAMES: [&str; 3] = ["no error or layer", "apifault", "thiserror, tracing, tower-http"];

fn routers() -> [Router; 3] {
    let bare = Router::new().route(PATH, get(async || StatusCode::NOT_FOUND));
    let ours = Router::new().route(PATH, get(async || NoItem { id: 7 })).layer(ErrorLayer::new());
    let ids =
        (SetRequestIdLayer::x_request_id(MakeRequestUuid), PropagateRequestIdLayer::x_request_id());
    let by_hand = async |Extension(id), method, route| ByHand(NoItem { id: 7 }, id, method, route);
    let theirs = Router::new().route(PATH, get(by_hand)).layer(ids);
    [bare, ours, theirs]
}

pub fn run(bench: &Bench) {
    tracing_subscriber::fmt().json().with_writer(std::io::sink).init();
    let shared = routers();
    let call = |at: usize| calling(shared[at].clone(), PATH);
    assert_eq!(without_id(call(1)()), without_id(call(2)()));

    let [bare, ours, theirs] = [0, 1, 2].map(|at| case(NAMES[at], call(at)));
    bench.added("a logged error, one thread", bare, [ours, theirs]);
    let id = "req_0123456789abcdef0123456789abcdef";
    let line = || log("no_item", id, "GET", PATH, &NoItem { id: 7 });
    bench.group(
        "a logged error, the part that both pay",
        &[case(NAMES[1], call(1)), case("the log line alone", line)],
    );
    let [bare, ours, theirs] = [0, 1, 2].map(|at| on_two_threads(NAMES[at], move || call(at)));
    bench.added("a logged error, two threads", bare, [ours, theirs]);

    // What sharing costs. axum's own counts are part of it, as the bare router shows.
    let sharing = [0, 1].map(|at| {
        [
            on_two_threads(["no layer, one router", "apifault, one router"][at], move || call(at)),
            on_two_threads("the same, a router for each", move || {
                calling(routers()[at].clone(), PATH)
            }),
        ]
    });
    bench.group("two threads, shared or not", sharing.as_flattened());
}
