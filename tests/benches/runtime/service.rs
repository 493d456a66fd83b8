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
    MakeRequestId, PropagateRequestIdLayer, RequestId, SetRequestIdLayer,
};

use crate::failures::{Typed, without_id};
use crate::harness::{Bench, case, on_two_threads};
use crate::ids::{Counter, Uuid};

pub const PATH: &str = "/item";

#[derive(Debug, thiserror::Error, apifault::ApiError)]
#[error("item {id} is missing")]
#[api(axum, status = 404, message = "No item has the id {id}.")]
struct NoItem {
    id: u64,
}

#[derive(Debug, thiserror::Error, apifault::ApiError)]
#[error("the item could not be loaded")]
#[api(axum, status = 500)]
struct Storage(#[source] std::io::Error);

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

pub fn with_apifault() -> Router {
    Router::new().route(PATH, get(async || NoItem { id: 7 })).layer(ErrorLayer::new())
}

/// thiserror, tracing and tower-http.
pub fn by_hand(ids: impl MakeRequestId + Clone + Send + Sync + 'static) -> Router {
    let handler = async |Extension(id), method, route| ByHand(NoItem { id: 7 }, id, method, route);
    let layers = (SetRequestIdLayer::x_request_id(ids), PropagateRequestIdLayer::x_request_id());
    Router::new().route(PATH, get(handler)).layer(layers)
}

pub fn run(bench: &Bench) {
    let routers = [
        ("no error or layer", Router::new().route(PATH, get(async || StatusCode::NOT_FOUND))),
        ("apifault", with_apifault()),
        ("by hand, with a UUID", by_hand(Uuid)),
        ("by hand, with a counter", by_hand(Counter)),
    ];
    let answer = |router: &Router| without_id(calling(router.clone(), PATH)());
    routers[2..].iter().for_each(|(_, theirs)| assert_eq!(answer(theirs), answer(&routers[1].1)));

    let cases = routers.each_ref().map(|(name, router)| case(name, calling(router.clone(), PATH)));
    bench.added("a logged error, one thread", &cases);
    let cases = routers
        .each_ref()
        .map(|(name, router)| on_two_threads(name, || calling(router.clone(), PATH)));
    bench.added("a logged error, two threads", &cases);

    let failing = async || Storage(std::io::Error::other("the disk is full"));
    let failing = Router::new().route(PATH, get(failing)).layer(ErrorLayer::new());
    let cases = [
        case("a 404", calling(with_apifault(), PATH)),
        case("a 500 with a source", calling(failing, PATH)),
    ];
    bench.group("a logged 500", &cases);
}
