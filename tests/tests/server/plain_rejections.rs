//! With `plain_rejections`, a rejection names no Rust type.

#![expect(dead_code, reason = "the inputs are only deserialized")]

use std::collections::BTreeMap;
use std::num::NonZeroU8;

use apifault::layer::ErrorLayer;
use apifault_tests::versions::in_axum;
use apifault_tests::{logs, serve};
use serde::Deserialize;
use serde_json::json;

use crate::Seen;
use crate::apps::{App, serve_actix};

#[derive(Deserialize)]
enum Plan {
    Free,
    Paid,
    Team,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Search {
    page: Option<u8>,
    offset: Option<i8>,
    size: Option<NonZeroU8>,
    ratio: Option<f64>,
    exact: Option<bool>,
    plan: Option<Plan>,
}

#[derive(Deserialize)]
struct Needed {
    term: String,
}

#[derive(Deserialize)]
#[serde(tag = "type")]
enum Shape {
    Dot,
}

#[derive(Deserialize)]
struct Order {
    id: Option<i64>,
    count: Option<u8>,
    size: Option<NonZeroU8>,
    price: Option<f32>,
    gift: Option<bool>,
    initial: Option<char>,
    note: Option<String>,
    rows: Option<Vec<u64>>,
    pair: Option<(u8, u8)>,
    labels: Option<BTreeMap<String, String>>,
    search: Option<Needed>,
    plan: Option<Plan>,
    shape: Option<Shape>,
    host: Option<std::net::IpAddr>,
}

async fn apps(layer: ErrorLayer) -> [App; 2] {
    use actix_web::web;
    use axum::extract::{Json, Path, Query};
    use axum::routing::{get, post};

    logs::start();
    let in_axum = axum::Router::new()
        .route(&in_axum("/items/{id}"), get(async |_: Path<i64>| ""))
        .route(&in_axum("/plans/{plan}"), get(async |_: Path<Plan>| ""))
        .route(&in_axum("/grid/{row}/{lit}"), get(async |_: Path<(u8, bool)>| ""))
        .route("/search", get(async |_: Query<Search>| ""))
        .route("/needed", get(async |_: Query<Needed>| ""))
        .route("/orders", post(async |_: Json<Order>| ""))
        .layer(layer.clone());
    let in_actix = serve_actix!(move || {
        actix_web::App::new()
            .route("/items/{id}", web::get().to(async |_: web::Path<i64>| ""))
            .route("/plans/{plan}", web::get().to(async |_: web::Path<Plan>| ""))
            .route("/grid/{row}/{lit}", web::get().to(async |_: web::Path<(u8, bool)>| ""))
            .route("/search", web::get().to(async |_: web::Query<Search>| ""))
            .route("/needed", web::get().to(async |_: web::Query<Needed>| ""))
            .route("/orders", web::post().to(async |_: web::Json<Order>| ""))
            .wrap(layer.clone())
    });
    [App::at(serve(in_axum).await, true), App::at(in_actix, false)]
}

#[tokio::test]
async fn a_parameter_is_told_what_it_must_be() {
    let plans = "`plan` must be one of `Free`, `Paid`, `Team`";
    for app in apps(ErrorLayer::new().plain_rejections(true)).await {
        for (url, place, fault) in [
            ("/items/seven", "path", "`id` must be a whole number"),
            ("/items/x%20to%20a%20%60u8%60", "path", "`id` must be a whole number"),
            ("/items/missing%20field%20%60a%60", "path", "`id` must be a whole number"),
            ("/grid/300/true", "path", "`row` must be a whole number from 0 to 255"),
            ("/grid/1/maybe", "path", "`lit` must be true or false"),
            ("/plans/Gold", "path", plans),
            ("/search?page=two", "query", "`page` must be a whole number"),
            ("/search?page=300", "query", "`page` is too large"),
            ("/search?offset=-300", "query", "`offset` is too small"),
            ("/search?size=0", "query", "`size` must be a whole number in range, and not 0"),
            ("/search?ratio=half", "query", "`ratio` must be a number"),
            ("/search?exact=yes", "query", "`exact` must be true or false"),
            ("/search?plan=Gold", "query", plans),
            ("/search?page=1&page=2", "query", "`page` is given twice"),
            ("/search?other=1", "query", "`other` is not known"),
            ("/needed", "query", "`term` is required"),
        ] {
            let seen = Seen::of(app.get(url)).await;
            let expected = format!("The {place} parameter {fault}.");
            assert_eq!(seen.error("message"), &expected, "{url} in axum: {}", app.is_axum);
            assert_eq!(seen.error("details")["in"], place);
            assert!(logs::only("request_id", seen.id())["error"].ends_with("is not valid."));
        }
    }
}

#[tokio::test]
async fn a_field_of_a_json_body_is_told_what_it_must_be() {
    for app in apps(ErrorLayer::new().plain_rejections(true)).await {
        for (body, pointer, fault) in [
            (json!({ "id": "seven" }), "/id", "must be a whole number"),
            (json!({ "count": 300 }), "/count", "must be a whole number from 0 to 255"),
            (json!({ "size": 0 }), "/size", "must be a whole number in range, and not 0"),
            (json!({ "price": "low" }), "/price", "must be a number"),
            (json!({ "gift": 1 }), "/gift", "must be true or false"),
            (json!({ "initial": "ab" }), "/initial", "must be one character"),
            (json!({ "note": 1 }), "/note", "must be a string"),
            (json!({ "rows": 1 }), "/rows", "must be an array"),
            (json!({ "rows": [-1] }), "/rows/0", "must be a whole number, 0 or more"),
            (json!({ "pair": 1 }), "/pair", "must be an array of length 2"),
            (json!({ "labels": 1 }), "/labels", "must be an object"),
            (json!({ "search": 1 }), "/search", "must be an object"),
            (json!({ "search": {} }), "/search/term", "is required"),
            (json!({ "plan": "Gold" }), "/plan", "must be one of `Free`, `Paid`, `Team`"),
            (json!({ "shape": 1 }), "/shape", "must be an object"),
            (json!({ "host": 1 }), "/host", "is not valid"),
        ] {
            let seen = Seen::of(app.request("POST", "/orders").json(&body)).await;
            let expected = format!("The request body is not valid: {pointer}: {fault}");
            assert_eq!(seen.error("message"), &expected, "{body} in axum: {}", app.is_axum);
            assert_eq!(seen.error("details")["errors"][0]["message"], fault);
        }
    }
}

#[tokio::test]
async fn without_the_setting_the_words_are_the_frameworks() {
    for app in apps(ErrorLayer::new()).await {
        let seen = Seen::of(app.get("/items/seven")).await;
        assert!(seen.error("message").as_str().unwrap().contains("i64"), "{seen:?}");
        let seen = Seen::of(app.request("POST", "/orders").json(&json!({ "id": "seven" }))).await;
        assert_eq!(seen.error("details")["errors"][0]["message"], "expected i64");
    }
}
