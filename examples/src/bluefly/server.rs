use aide::axum::ApiRouter;
use aide::axum::routing::post;
use aide::openapi::OpenApi;
use apifault::contract::{Contract, ContractBuilder};
use apifault::layer::{ErrorLayer, Failure};
use apifault::validation::Violations;
use axum::http::HeaderMap;
use axum::{Json, Router};
use garde::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Error, samples};
use crate::credentials::bearer;
use crate::{Service, pages};

const CONTEXT_TOKENS: u32 = 4096;

fn routes() -> ApiRouter {
    ApiRouter::new().api_route("/v1/completions", post(complete))
}

pub fn app() -> Router {
    Router::from(routes()).merge(pages::router(Service::Bluefly, samples::all)).layer(error_layer())
}

fn error_layer() -> ErrorLayer {
    ErrorLayer::new().map_failures(own_code).declared_status(true).catch_panics(true)
}

fn own_code(failure: Failure) -> Error {
    match (failure.status().as_u16(), failure.violations()) {
        (_, Some(violations)) => bad_parameter(violations),
        (404, _) => Error::ResourceNotFound,
        (415, _) => Error::InvalidContentType,
        (500.., _) => Error::Server,
        _ => Error::InvalidRequest(failure.message().to_owned()),
    }
}

fn bad_parameter(violations: &Violations) -> Error {
    let variant = match violations.as_slice().first().map(|first| first.code()) {
        Some("required") => Error::MissingParameter,
        Some("unknown_field") => Error::UnsupportedParameter,
        _ => Error::InvalidParameter,
    };
    variant(violations.to_string())
}

pub fn contract() -> ContractBuilder {
    Contract::builder("bluefly errors").errors::<Error>().layer(&error_layer())
}

pub fn openapi(contract: &Contract) -> OpenApi {
    let mut spec = OpenApi::default();
    let _ = routes().finish_api(&mut spec);
    pages::document_with_aide(&mut spec, "bluefly", contract);
    apifault::aide::apply(&mut spec, contract);
    spec
}

#[derive(Deserialize, Validate, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Prompt {
    #[garde(skip)]
    model: String,
    #[garde(length(min = 1))]
    prompt: String,
    #[garde(range(min = 1))]
    max_tokens: Option<u32>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub(super) struct Completion {
    pub(super) text: String,
}

async fn complete(
    headers: HeaderMap,
    Json(request): Json<Prompt>,
) -> Result<Json<Completion>, Error> {
    match bearer(&headers).ok_or(Error::AuthenticationRequired)? {
        "demo" => {}
        "expired" => return Err(Error::TokenExpired),
        "spent" => return Err(Error::QuotaExceeded),
        _ => return Err(Error::InvalidApiKey),
    }
    request.validate().map_err(|report| bad_parameter(&report.into()))?;
    if request.max_tokens.is_some_and(|tokens| tokens > CONTEXT_TOKENS) {
        return Err(Error::MaxTokensExceeded { limit: CONTEXT_TOKENS });
    }
    match &*request.model {
        "echo" => Ok(Json(Completion { text: request.prompt })),
        "popular" => Err(Error::ModelOverloaded(Some("The queue is full.".into()))),
        _ => Err(Error::ModelNotFound(request.model)),
    }
}
