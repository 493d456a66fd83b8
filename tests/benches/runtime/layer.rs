//! A successful request through the layer.

use std::cell::RefCell;
use std::convert::Infallible;
use std::fmt::Debug;

use apifault::tower::ErrorLayer;
use axum::Router;
use axum::body::Body;
use futures_util::FutureExt;
use http::{HeaderValue, Request, Response};
use tower::{Layer, Service, service_fn};
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};

use crate::harness::{Bench, Case, case};

fn calling<S, B>(name: &'static str, service: S, id: Option<&'static str>) -> Case<'static>
where
    S: Service<Request<Body>, Response = Response<B>, Error: Debug> + 'static,
{
    let service = RefCell::new(service);
    let call = move || {
        let mut request = Request::new(Body::empty());
        request.headers_mut().insert(http::header::HOST, HeaderValue::from_static("localhost"));
        if let Some(id) = id {
            request.headers_mut().insert("x-request-id", HeaderValue::from_static(id));
        }
        service.borrow_mut().call(request).now_or_never().unwrap().unwrap()
    };
    let response = call();
    assert!(
        response.status() == 200
            && response.headers().contains_key("x-request-id") == (name != "no layer")
    );
    case(name, call)
}

pub fn run(bench: &Bench) {
    let plain =
        service_fn(async |_: Request<Body>| Ok::<_, Infallible>(Response::new(Body::empty())));
    let router = || Router::new().route("/", axum::routing::get(async || "ok"));
    let ids = || {
        (SetRequestIdLayer::x_request_id(MakeRequestUuid), PropagateRequestIdLayer::x_request_id())
    };
    for (title, id) in [("new id", None), ("incoming id", Some("0123456789abcdef0123456789abcdef"))]
    {
        bench.group(
            &format!("a success, plain service, {title}"),
            &[
                calling("ErrorLayer", ErrorLayer::new().layer(plain), id),
                calling("tower-http set and propagate", ids().layer(plain), id),
                calling("no layer", plain, id),
            ],
        );
        bench.group(
            &format!("a success, axum router, {title}"),
            &[
                calling("ErrorLayer", router().layer(ErrorLayer::new()).with_state::<()>(()), id),
                calling(
                    "tower-http set and propagate",
                    router().layer(ids()).with_state::<()>(()),
                    id,
                ),
                calling("no layer", router().with_state::<()>(()), id),
            ],
        );
    }
}
