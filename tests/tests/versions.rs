//! Two versions of one integration in one program. `tests/older` tests each older one in full.

use std::sync::{Arc, Mutex};

use apifault::layer::ErrorLayer;
use apifault::{ApiError, Located};
use apifault_tests::{body_of, http_client, logs, serve};
use serde::Serialize;
use serde_json::json;

#[apifault::sets(FindError(NoItem))]
#[derive(Debug, ApiError)]
#[api(axum, axum07, utoipa, utoipa5)]
enum ShopError {
    #[api(status = 404)]
    NoItem(#[api(detail = "id")] u32),
    #[api(status = 409)]
    SoldOut,
}

/// The URLs of the same service in axum 0.8 and 0.7, under one layer.
async fn services() -> [String; 2] {
    let layer = ErrorLayer::new().plain_rejections(true).make_request_id(|| "r1".into());
    let missing = |id| Located::new(FindError::NoItem(id));
    let newer = {
        use axum::{Router, extract::Path, routing::get};
        let show = get(move |Path(id): Path<u32>| async move { missing(id) });
        Router::new().route("/items/{id}", show).route("/order", get(async || ShopError::SoldOut))
    };
    let older = {
        use axum07::{Router, extract::Path, routing::get};
        let show = get(move |Path(id): Path<u32>| async move { missing(id) });
        Router::new().route("/items/:id", show).route("/order", get(async || ShopError::SoldOut))
    };
    let (listener, older_url) = apifault_examples::listen(0).await.unwrap();
    tokio::spawn(axum07::serve(listener, older.layer(layer.clone())).into_future());
    [serve(newer.layer(layer)).await, older_url]
}

#[tokio::test]
async fn each_client_reads_the_same_error_from_each_server() {
    let newer = http_client();
    let older = reqwest012::Client::builder().no_proxy().build().unwrap();
    for url in services().await {
        for (path, code, message) in [
            ("items/7", "no_item", "No item"),
            ("order", "sold_out", "Sold out"),
            (
                "items/x",
                "bad_request",
                "The path parameter `id` must be a whole number from 0 to 4294967295.",
            ),
        ] {
            let url = format!("{url}/{path}");
            let by_newer = newer.get(&url).send().await.unwrap();
            let by_older = older.get(&url).send().await.unwrap();
            for error in [
                apifault::reqwest::ResponseExt::error_for_api(by_newer).await.unwrap_err(),
                apifault::reqwest012::ResponseExt::error_for_api(by_older).await.unwrap_err(),
            ] {
                let read = (error.code(), error.message(), error.request_id());
                assert_eq!(read, (Some(code), Some(message), Some("r1")), "{url}");
            }
        }
    }
}

#[tokio::test]
async fn an_older_router_inside_a_newer_one_is_read_as_the_older() {
    use tower::{Layer, ServiceExt};

    // The routers of early 0.7 are not `Sync`, which 0.8 asks of a service.
    macro_rules! synced {
        ($service:expr) => {{
            let service = Arc::new(Mutex::new($service));
            tower::service_fn(move |request| service.lock().unwrap().clone().oneshot(request))
        }};
    }

    logs::start();
    let show = axum07::routing::get(async |_: axum07::extract::Path<u32>| "");
    let older = axum07::Router::new().route("/inside/:id", show.clone()).route("/around/:id", show);
    let newer = axum::Router::new()
        .route_service("/inside/{*rest}", synced!(older.clone().layer(ErrorLayer::new())))
        .route_service("/around/{*rest}", synced!(ErrorLayer::new().layer(older)));
    let url = serve(newer).await;
    for (place, param, route) in
        [("inside", json!("/id"), "/inside/:id"), ("around", json!(null), "/around/{*rest}")]
    {
        let response = http_client().get(format!("{url}/{place}/x")).send().await.unwrap();
        let error = response.json::<serde_json::Value>().await.unwrap()["error"].take();
        assert_eq!((&error["code"], &error["param"]), (&json!("bad_request"), &param));
        assert_eq!(logs::only("request_id", error["request_id"].as_str().unwrap())["route"], route);
    }
}

#[test]
fn both_versions_of_utoipa_document_a_type_alike() {
    let newer = json!(<ShopError as utoipa::IntoResponses>::responses());
    assert_eq!(json!(<ShopError as utoipa5::IntoResponses>::responses()), newer);
    let example = &newer["409"]["content"]["application/json"]["examples"]["sold_out"];
    assert_eq!(example["value"], body_of(&ShopError::SoldOut));
}

mod by_utoipa5 {
    use utoipa5 as utoipa;

    #[derive(Debug, serde::Serialize, utoipa::ToSchema)]
    pub struct Seats(pub bool);
}

#[test]
fn each_detail_is_described_by_the_library_that_it_has() {
    #[derive(Debug, Serialize, utoipa::ToSchema)]
    struct Name(String);

    #[derive(Debug, Serialize, schemars::JsonSchema)]
    struct Price(f64);

    #[derive(Debug, Serialize, schemars1::JsonSchema)]
    #[schemars(crate = "schemars1")]
    struct Tags(Vec<u8>);

    #[derive(Debug, Serialize)]
    struct Bare;

    #[derive(Debug, ApiError)]
    #[api(status = 409)]
    struct Mixed(
        #[api(detail = "a")] Name,
        #[api(detail = "b")] by_utoipa5::Seats,
        #[api(detail = "c")] Price,
        #[api(detail = "d")] Tags,
        #[api(detail = "e")] Bare,
    );

    let details = Mixed::catalog().get("mixed").unwrap().details();
    let types: Vec<_> = details.iter().map(|detail| detail.schema()["type"].take()).collect();
    assert_eq!(json!(types), json!(["string", "boolean", "number", "array", null]));
}
