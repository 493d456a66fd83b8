//! How the audit finds a request's operation, where no router tells it.

use std::convert::Infallible;

use apifault::audit::Audit;
use futures_util::FutureExt;
use http::{Request, Response};
use serde_json::{Value, json};
use tower::{Layer, ServiceExt, service_fn};

/// Has a plain tower service give `response` to `request`, which is like `GET /items`.
pub fn answer(audit: &Audit, request: &str, response: http::response::Builder) {
    let (method, uri) = request.split_once(' ').unwrap();
    let mut response = response.body(()).ok();
    let service = service_fn(move |_| {
        std::future::ready(Ok::<Response<()>, Infallible>(response.take().unwrap()))
    });
    let request = Request::builder().method(method).uri(uri).body(()).unwrap();
    audit.layer(service).oneshot(request).now_or_never().unwrap().unwrap();
}

/// The operation that is blamed for an answer with `status`.
fn blamed(spec: &Value, request: &str, status: u16) -> Option<String> {
    let audit = Audit::new(spec).unwrap();
    answer(&audit, request, Response::builder().status(status));
    let report = audit.report().to_string();
    Some(report.strip_prefix("1 answer is not in the spec:\n  ")?.split("   ").next()?.to_owned())
}

fn with_routes(routes: &[&str]) -> Value {
    let mut spec = json!({});
    for (method, path) in routes.iter().filter_map(|route| route.split_once(' ')) {
        spec["paths"][path][method.to_lowercase()] = json!({});
    }
    spec
}

#[test]
fn a_request_goes_to_the_closest_path() {
    let spec = with_routes(&[
        "GET /",
        "GET /items/{id}",
        "GET /items/mine",
        "POST /items/new",
        "GET /items/{id}.json",
        "POST /items/{id}:cancel",
        "GET /items/{id}/parts",
        "GET /{shop}/about",
        "GET /v{major}.{minor}",
        "GET /café",
        "HEAD /items/mine",
        "GET /files/{*rest}",
        r"GET /years/{year:\d{4}}",
    ]);
    let cases = [
        ("GET /", Some("GET /")),
        ("GET /items/7?mine", Some("GET /items/{id}")),
        ("GET /items/mine", Some("GET /items/mine")),
        ("GET /items/m%69ne", Some("GET /items/mine")),
        ("GET /items/a%2Fparts", Some("GET /items/{id}")),
        ("GET /items/%FF", Some("GET /items/{id}")),
        ("GET /items/mine/parts", Some("GET /items/{id}/parts")),
        ("GET /items/7.json", Some("GET /items/{id}.json")),
        ("GET /items/.json", Some("GET /items/{id}")),
        ("POST /items/7:cancel", Some("POST /items/{id}:cancel")),
        ("GET /items/new", Some("GET /items/{id}")),
        ("GET /north/about", Some("GET /{shop}/about")),
        ("GET /v1.2", Some("GET /v{major}.{minor}")),
        ("GET /caf%C3%A9", Some("GET /café")),
        ("HEAD /items/7", Some("GET /items/{id}")),
        ("HEAD /items/mine", Some("HEAD /items/mine")),
        ("GET /files/a/b", Some("GET /files/{*rest}")),
        ("GET /years/1999", Some(r"GET /years/{year:\d{4}}")),
        ("GET /v1.", None),
        ("GET /items/", None),
        ("GET /items/7/", None),
        ("PUT /items/7", None),
        ("OPTIONS *", None),
    ];
    for (request, expected) in cases {
        assert_eq!(blamed(&spec, request, 418).as_deref(), expected, "{request}");
    }
    assert_eq!(blamed(&spec, "GET /items/new", 405), None);
    assert_eq!(blamed(&spec, "GET /items/7", 405).as_deref(), Some("GET /items/{id}"));
}

#[test]
fn the_nearest_servers_give_the_base_paths() {
    let mut spec = with_routes(&["GET /", "GET /a", "GET /b", "PUT /b"]);
    let version = json!({ "default": "v1", "enum": ["v1", "beta/v2"] });
    spec["servers"] = json!([
        { "url": "https://{host}.example/api/{version}/", "variables": { "version": version } },
        { "url": "/local" },
    ]);
    spec["paths"]["/b"]["servers"] = json!([{ "url": "http://other.example:8080" }]);
    spec["paths"]["/b"]["put"]["servers"] = json!([{ "url": "./uploads" }]);
    let found = [
        "GET /api/v1/a",
        "GET /api/beta/v2/a",
        "GET /local/a",
        "GET /local",
        "GET /b",
        "PUT /uploads/b",
    ];
    let not_found = ["GET /a", "GET /api/v3/a", "GET /locala", "GET /local/b", "PUT /b"];
    assert_eq!(found.map(|request| blamed(&spec, request, 418).is_some()), [true; 6]);
    assert_eq!(not_found.map(|request| blamed(&spec, request, 418).is_some()), [false; 5]);
}

#[tokio::test]
async fn it_works_around_a_whole_router_and_on_a_nested_one() {
    use axum::{Router, body::Body, routing::get};

    let routes = || Router::new().route("/a", get(async || "a"));
    let request = || Request::get("/api/a").body(Body::empty()).unwrap();
    let [around, nested, without_the_prefix] = ["GET /api/a", "GET /api/a", "GET /a"]
        .map(|route| Audit::new(&with_routes(&[route])).unwrap());
    around.layer(Router::new().nest("/api", routes())).oneshot(request()).await.unwrap();
    around.assert_clean();
    for audit in [nested, without_the_prefix] {
        Router::new().nest("/api", routes().layer(audit.clone())).oneshot(request()).await.unwrap();
        audit.assert_clean();
    }
}

#[test]
#[should_panic = "the one that the requests have.\n\nThese routes have answered, but have no operation in the spec:\n  GET /api/a   1 time"]
fn a_wrong_base_path_does_not_pass() {
    let audit = Audit::new(&with_routes(&["GET /a"])).unwrap();
    answer(&audit, "GET /api/a?key=hunter2", Response::builder());
    audit.assert_clean();
}

#[test]
fn made_up_routes_take_bounded_room() {
    let deep = "/a".repeat(20_000);
    let audit = Audit::new(&with_routes(&["GET /a", &format!("GET {deep}")])).unwrap();
    answer(&audit, &format!("GET {deep}"), Response::builder());
    for at in 0..1000 {
        answer(&audit, &format!("M{at} /{}", "x".repeat(at)), Response::builder().status(401));
    }
    let report = audit.report().to_string();
    assert!(
        report.lines().count() < 265 && report.lines().any(|line| line.ends_with("745 times")),
        "{report}"
    );
}

#[tokio::test]
async fn a_routers_pattern_finds_a_parameter_that_takes_the_rest() {
    let audit = Audit::new(&with_routes(&["GET /files/{path}"])).unwrap();
    let route = apifault_tests::versions::in_axum("/files/{*path}");
    let app =
        axum::Router::new().route(&route, axum::routing::get(async || "file")).layer(audit.clone());
    app.oneshot(Request::get("/files/a/b").body(axum::body::Body::empty()).unwrap()).await.unwrap();
    audit.assert_clean();
}
