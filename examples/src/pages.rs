//! The routes that every service has: its reference, its spec, and each error on demand.

use std::collections::HashMap;

use aide::openapi::OpenApi;
use apifault::contract::Contract;
use apifault::{ApiError, Reply};
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse};
use axum::routing::{any, get};
use axum::{Json, Router};
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::Service;

const SAMPLE_PATH: &str = "/errors/{code}";

/// `samples` gives one error for each code.
pub fn router<E: ApiError + 'static>(service: Service, samples: fn() -> Vec<E>) -> Router {
    let sample = move |Path(path): Path<HashMap<String, String>>| async move {
        match samples().iter().find(|error| error.code() == path["code"]) {
            Some(error) => Reply::new(error).into_response(),
            None => (StatusCode::NOT_FOUND, "This service has no such error code.").into_response(),
        }
    };
    Router::new()
        .route("/errors", get(Html(service.reference().to_html())))
        .route(SAMPLE_PATH, any(sample))
        .route("/errors/{code}/", any(sample))
        .route("/errors/{code}/{*rest}", any(sample))
        .route("/openapi.json", get(Json(service.openapi())))
        .route("/openapi-known-codes.json", get(Json(service.openapi_with_known_codes_only())))
}

/// The route takes any method. These are the two that SDKs call it with.
fn sample_path<T: DeserializeOwned>() -> T {
    let operation = |id: &str| {
        json!({
            "operationId": id,
            "summary": "Answers with the error that has this code.",
            "parameters": [{ "name": "code", "in": "path", "required": true, "schema": { "type": "string" } }],
            "responses": {},
        })
    };
    let item = json!({ "get": operation("sample_error"), "post": operation("post_sample_error") });
    serde_json::from_value(item).expect("a valid path item")
}

pub fn document_with_utoipa(spec: &mut utoipa::openapi::OpenApi, contract: &Contract) {
    let mut item: utoipa::openapi::PathItem = sample_path();
    for operation in item.get.iter_mut().chain(&mut item.post) {
        apifault::utoipa::add_to_operation(operation, &contract.catalog());
    }
    spec.paths.paths.insert(SAMPLE_PATH.to_owned(), item);
}

pub fn document_with_aide(spec: &mut OpenApi, title: &str, contract: &Contract) {
    spec.info.title = title.to_owned();
    spec.info.version = env!("CARGO_PKG_VERSION").to_owned();
    let mut item = sample_path();
    for (_, operation) in aide::util::iter_operations_mut(&mut item) {
        apifault::aide::add_to_operation(operation, &contract.catalog());
    }
    let paths = &mut spec.paths.get_or_insert_default().paths;
    paths.insert(SAMPLE_PATH.to_owned(), aide::openapi::ReferenceOr::Item(item));
}
