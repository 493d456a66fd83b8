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
use serde_json::{Value, json};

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

fn sample_operation() -> Value {
    json!({
        "operationId": "sample_error",
        "summary": "Answers with the error that has this code.",
        "parameters": [{ "name": "code", "in": "path", "required": true, "schema": { "type": "string" } }],
        "responses": {},
    })
}

pub fn document_with_utoipa(spec: &mut utoipa::openapi::OpenApi, contract: &Contract) {
    let mut operation = serde_json::from_value(sample_operation()).expect("a valid operation");
    apifault::utoipa::add_to_operation(&mut operation, &contract.catalog());
    spec.paths.add_path_operation(SAMPLE_PATH, vec![utoipa::openapi::HttpMethod::Get], operation);
}

pub fn document_with_aide(spec: &mut OpenApi, title: &str, contract: &Contract) {
    spec.info.title = title.to_owned();
    spec.info.version = env!("CARGO_PKG_VERSION").to_owned();
    let mut operation = serde_json::from_value(sample_operation()).expect("a valid operation");
    apifault::aide::add_to_operation(&mut operation, &contract.catalog());
    let path = aide::openapi::PathItem { get: Some(operation), ..Default::default() };
    let paths = &mut spec.paths.get_or_insert_default().paths;
    paths.insert(SAMPLE_PATH.to_owned(), aide::openapi::ReferenceOr::Item(path));
}
