//! When a response that no layer sends is logged. That depends on the whole process, so this is its only test.

use apifault::ApiError;
use apifault::layer::ErrorLayer;
use apifault_tests::{http_client, logs, serve};
use axum::response::IntoResponse;
use axum::{Router, routing::get};

#[derive(Debug, thiserror::Error, ApiError)]
#[error("{0}")]
#[api(axum, status = 500)]
struct Broken(&'static str);

fn times_logged(text: &str) -> usize {
    logs::all().iter().filter(|event| event.get("error").is_some_and(|error| error == text)).count()
}

async fn is_logged_when_served(text: &'static str) {
    let url = serve(Router::new().route("/", get(async move || Broken(text)))).await;
    let response = http_client().get(url).send().await.unwrap();
    assert!(!response.headers().contains_key("x-request-id"));
    assert_eq!(logs::soon("error", text).await["level"], "ERROR");
}

#[tokio::test]
async fn it_is_logged_at_once_unless_it_may_yet_meet_a_layer() {
    logs::start();
    let response = Broken("no layer").into_response();
    assert_eq!(times_logged("no layer"), 1);
    drop(response);
    assert_eq!(times_logged("no layer"), 1);
    is_logged_when_served("served with no layer").await;

    let layer = ErrorLayer::new();
    let response = Broken("a layer elsewhere").into_response();
    assert_eq!(times_logged("a layer elsewhere"), 0);
    drop(response);
    assert_eq!(times_logged("a layer elsewhere"), 1);
    is_logged_when_served("served beside a layer").await;

    drop(layer);
    let _response = Broken("the layer is gone").to_response();
    assert_eq!(times_logged("the layer is gone"), 1);
}
