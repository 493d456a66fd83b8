//! A handler's own text keeps its words, even where it starts as a framework's rejection does.

use apifault::layer::ErrorLayer;
use apifault_tests::logs;
use apifault_tests::versions::{IS_OLDER, in_axum};
use axum::Router;
use axum::extract::Path;
use axum::routing::{any, get};
use http::{Request, StatusCode};
use http_body_util::BodyExt;
use serde_json::Value;
use tower::{Layer, ServiceExt};

fn layer() -> ErrorLayer {
    logs::start();
    ErrorLayer::new().plain_rejections(true)
}

/// `line` is a method, a path and perhaps a content type.
async fn ask(app: Router, line: &str) -> Value {
    let words: Vec<_> = line.split(' ').collect();
    let mut request = Request::builder().method(words[0]).uri(words[1]);
    if let Some(content_type) = words.get(2) {
        request = request.header("content-type", *content_type);
    }
    let response = app.oneshot(request.body(String::new()).unwrap()).await.unwrap();
    error_in(&response.collect().await.unwrap().to_bytes())
}

fn error_in(body: &[u8]) -> Value {
    serde_json::from_slice::<Value>(body).unwrap()["error"].take()
}

fn logged(error: &Value) -> String {
    logs::only("request_id", error["request_id"].as_str().unwrap())["error"].clone()
}

#[track_caller]
fn assert_kept(error: &Value, text: &str) {
    assert!(error["message"] == text && error["param"].is_null(), "{text}: {error}");
    assert_eq!(logged(error), text);
}

#[tokio::test]
async fn in_axum_a_text_that_the_request_rules_out_is_kept() {
    let json = "Failed to deserialize the JSON body into the target type: ";
    for (line, text) in [
        ("PUT /links/7", "Invalid URL: it has no scheme"),
        ("PUT /links/a", "Invalid URL: it has no scheme"),
        ("PUT /links/7", "Invalid URL: links must be absolute"),
        ("PUT /links/7", "Invalid URL: Cannot parse value at index 3 with value `x` to a `u8`"),
        ("PUT /links/7", "Invalid URL: Invalid UTF-8 in `host`"),
        ("PUT /links", "Invalid URL: Cannot parse `x` to a `u8`"),
        ("GET /links", "Failed to deserialize query string: the link has expired"),
        ("POST /links?a=1", "Failed to deserialize form: the token is stale"),
        ("POST /links application/json", "Failed to deserialize form body: no file"),
        ("GET /links", &format!("{json}missing field `a` at line 1 column 2")),
        ("POST /links text/csv", &format!("{json}the stored one is stale")),
    ] {
        let own = text.to_owned();
        let handler = any(async || (StatusCode::BAD_REQUEST, own));
        let app = Router::new().route("/links", handler.clone());
        let app = app.route(&in_axum("/links/{id}"), handler).layer(layer());
        assert_kept(&ask(app, line).await, text);
    }
}

#[tokio::test]
async fn it_is_kept_where_the_layer_is_told_no_route() {
    let text = "Invalid URL: it has no scheme";
    let inner = Router::new().fallback(async move || (StatusCode::BAD_REQUEST, text));
    let app = Router::new().fallback_service(layer().layer(inner));
    assert_kept(&ask(app, "PUT /links/7").await, text);
}

#[tokio::test]
async fn a_types_complaint_counts_if_it_is_well_known_or_quotes_the_path() {
    #[derive(serde::Deserialize)]
    #[serde(try_from = "String")]
    struct Slug;

    impl TryFrom<String> for Slug {
        type Error = String;

        fn try_from(text: String) -> Result<Self, String> {
            Err(format!("'{text}' is no slug"))
        }
    }

    let app = Router::new()
        .route(&in_axum("/slugs/{id}"), get(async |_: Path<Slug>| ""))
        .route(&in_axum("/hosts/{id}"), get(async |_: Path<std::net::IpAddr>| ""))
        .route(
            &in_axum("/img-{id}").replace('{', if IS_OLDER { ":" } else { "{" }),
            get(async |_: Path<Slug>| ""),
        )
        .layer(layer());
    let inner = Router::new().route("/keys", get(async |_: Path<Slug>| "")).layer(layer());
    let app = app.nest(&in_axum("/teams/{id}"), inner);
    for line in [
        "GET /slugs/x",
        "GET /img-x",
        "GET /teams/x/keys",
        "GET /slugs/caf%C3%A9+au%20lait",
        "GET /hosts/x",
    ] {
        let error = ask(app.clone(), line).await;
        assert_eq!(error["param"], "/id", "{line}");
        assert_eq!(logged(&error), "The path parameter `id` is not valid.");
    }
}

#[tokio::test]
async fn a_real_rejection_counts_with_another_status_or_content_type() {
    let handler = async || {
        let rejection = axum::Json::<[u8; 1]>::from_bytes(br#"["hunter2"]"#).unwrap_err();
        (StatusCode::BAD_REQUEST, rejection.body_text())
    };
    let error = ask(Router::new().fallback(handler).layer(layer()), "POST / text/plain").await;
    assert_eq!(error["param"], "/0");
    assert!(!format!("{error} {}", logged(&error)).contains("hunter2"));
}

#[actix_web::test]
async fn in_actix_a_handlers_own_error_is_kept() {
    use actix_web::error::ErrorBadRequest;
    use actix_web::test::{TestRequest, call_and_read_body, init_service};
    use actix_web::web::get;
    use serde::de::{Error, value};

    const STALE: &str = "Json deserialize error: the stored one is stale";
    let of_a_cookie = async || Err::<&str, _>(ErrorBadRequest(value::Error::custom("bad cookie")));
    let app = actix_web::App::new()
        .route("/links/{id}", get().to(of_a_cookie))
        .route("/stored", get().to(async || Err::<&str, _>(ErrorBadRequest(STALE))));
    let app = init_service(app.wrap(layer())).await;
    for (path, text) in [("/links/7", "bad cookie"), ("/stored", STALE)] {
        let body = call_and_read_body(&app, TestRequest::with_uri(path).to_request()).await;
        assert_kept(&error_in(&body), text);
    }
}

#[tokio::test]
async fn a_value_that_the_form_of_axum_extra_rejects_is_withheld() {
    #[derive(serde::Deserialize)]
    enum Role {
        Admin,
    }

    let handler = async |_: axum_extra::extract::Form<std::collections::BTreeMap<String, Role>>| "";
    let request = Request::post("/").header("content-type", "application/x-www-form-urlencoded");
    let request = request.body("role=hunter2".to_owned()).unwrap();
    let response = Router::new().fallback(handler).layer(layer()).oneshot(request).await.unwrap();
    let error = error_in(&response.collect().await.unwrap().to_bytes());
    assert!(!format!("{error} {}", logged(&error)).contains("hunter2"), "{error}");
}
