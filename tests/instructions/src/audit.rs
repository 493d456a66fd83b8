//! A success among 500 routes: under the audit, and under a layer that does nothing.

use apifault::audit::Audit;
use axum::Router;
use axum::body::Body;
use axum::extract::Request;
use axum::http::Uri;
use axum::routing::get;
use futures_util::FutureExt;
use serde_json::json;
use tower::Service;
use tower::layer::util::Identity;

use crate::Case;

const SHAPES: [&str; 5] = ["", "/{id}", "/{id}/history", "/{id}/parts", "/{id}/parts/{part}"];

pub fn case(group: &str, name: &str) -> Option<Case> {
    if group != "audit" {
        return None;
    }
    let (mut routes, mut spec) = (Router::new(), json!({}));
    for path in (0..100).flat_map(|kind| SHAPES.map(|shape| format!("/api/v1/things{kind}{shape}")))
    {
        routes = routes.route(&path, get(async || "fine"));
        spec["paths"][path] = json!({ "get": { "responses": { "200": { "description": "OK" } } } });
    }
    let mut router: Router = match name {
        "bare" => routes.layer(Identity::new()),
        "apifault" => routes.layer(Audit::new(&spec).ok()?),
        _ => return None,
    }
    .with_state(());
    Some(Box::new(move || {
        let request =
            Request::get(Uri::from_static("/api/v1/things77/1234/parts")).body(Body::empty());
        router.call(request.unwrap()).now_or_never().unwrap().unwrap()
    }))
}
