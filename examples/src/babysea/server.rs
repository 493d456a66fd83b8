use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use apifault::client::failover;
use apifault::contract::{Contract, ContractBuilder};
use apifault::layer::{ErrorLayer, Failure};
use apifault::{ApiError, Rejects};
use axum::extract::{DefaultBodyLimit, FromRequestParts, Path, State};
use axum::http::request::Parts;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::{Deserialize, Serialize};
use utoipa::{OpenApi, ToSchema};

use super::limits::{Blocked, Limiters, firewall, rate_limit};
use super::{
    Error, InputError, InternalError, KeyError, LimitError, ModelError, UpstreamError, samples,
};
use crate::credentials::bearer;
use crate::{Service, pages};

const MAX_BODY_BYTES: usize = 100 * 1024;

pub fn app() -> Router {
    Router::new()
        .route("/v1/generations", post(create))
        .route("/v1/generations/{id}", get(show))
        .with_state(Generations::default())
        .merge(pages::router(Service::BabySea, samples::all))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .layer(from_fn_with_state(Limiters::new(), rate_limit))
        .layer(error_layer())
        .layer(from_fn(firewall))
}

fn error_layer() -> ErrorLayer {
    ErrorLayer::new().map_failures(own_code).declared_status(true).catch_panics(true)
}

fn own_code(failure: Failure) -> Error {
    match failure.status().as_u16() {
        413 => InputError::RequestBodyTooLarge.into(),
        500.. => InternalError::from(anyhow::anyhow!("unhandled failure")).into(),
        _ => {
            let (reason, errors) = (failure.message().to_owned(), failure.violations().cloned());
            InputError::InvalidInput { reason, errors }.into()
        }
    }
}

pub fn contract() -> ContractBuilder {
    Contract::builder("babysea errors").errors::<Error>().layer(&error_layer())
}

pub fn openapi(contract: &Contract) -> utoipa::openapi::OpenApi {
    #[derive(OpenApi)]
    #[openapi(info(title = "babysea", description = "Image generation."), paths(create, show))]
    struct Api;

    let mut spec = Api::openapi();
    pages::document_with_utoipa(&mut spec, contract);
    // The rate limiter is around every route.
    apifault::utoipa::add_to_all(&mut spec, &LimitError::catalog());
    apifault::utoipa::apply(&mut spec, contract);
    spec
}

struct Authenticated;

impl<S: Sync> FromRequestParts<S> for Authenticated {
    type Rejection = KeyError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, KeyError> {
        match bearer(&parts.headers) {
            Some("demo" | "trial") => Ok(Self),
            Some("closed") => Err(KeyError::AccountNotFound),
            Some(_) => Err(KeyError::AuthenticationFailed),
            None => Err(KeyError::AuthenticationRequired),
        }
    }
}

impl Rejects for Authenticated {
    type Error = KeyError;
}

#[derive(Deserialize, ToSchema)]
struct NewGeneration {
    model: String,
    prompt: String,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Generation {
    pub id: String,
    pub provider: String,
}

type Generations = Arc<Mutex<Vec<Generation>>>;

/// A provider, which here always does the same thing.
type Provider = (&'static str, fn() -> Result<(), UpstreamError>);

#[apifault::utoipa::errors(
    InputError(ContentPolicyViolation),
    ModelError(ModelNotFound),
    UpstreamError(AllProvidersFailed, PredictionCanceled)
)]
#[utoipa::path(
    post,
    path = "/v1/generations",
    request_body = NewGeneration,
    responses((status = 200, description = "The finished generation.", body = Generation), Blocked),
)]
async fn create(
    _: Authenticated,
    State(generations): State<Generations>,
    Json(request): Json<NewGeneration>,
) -> Result<Json<Generation>, Error> {
    if request.prompt.contains("forbidden") {
        return Err(InputError::ContentPolicyViolation.into());
    }
    let slow: Provider = ("north", || Err(UpstreamError::ProviderTimeout(Duration::from_secs(30))));
    let providers: [Provider; 2] = match &*request.model {
        "coral" => [slow, ("south", || Ok(()))],
        "abyss" => [slow, ("south", || Err(UpstreamError::ProviderUnavailable))],
        "riptide" => [("north", || Err(UpstreamError::PredictionCanceled)), ("south", || Ok(()))],
        _ => return Err(ModelError::ModelNotFound(request.model).into()),
    };
    let named = providers.map(|provider| (provider.0, provider));
    let provider =
        failover(named, async |(name, run)| run().map(|()| name)).await.map_err(|failed| {
            let (attempts, refusal) = failed.into_parts();
            refusal.unwrap_or(UpstreamError::AllProvidersFailed { attempts })
        })?;

    let mut generations = generations.lock().unwrap_or_else(PoisonError::into_inner);
    let generation =
        Generation { id: format!("gen_{}", generations.len() + 1), provider: provider.to_owned() };
    generations.push(generation.clone());
    Ok(Json(generation))
}

#[apifault::utoipa::errors(InputError(GenerationNotFound))]
#[utoipa::path(
    get,
    path = "/v1/generations/{id}",
    params(("id" = String, Path)),
    responses((status = 200, description = "The generation.", body = Generation), Blocked),
)]
async fn show(
    _: Authenticated,
    State(generations): State<Generations>,
    Path(id): Path<String>,
) -> Result<Json<Generation>, Error> {
    let generations = generations.lock().unwrap_or_else(PoisonError::into_inner);
    let generation = generations.iter().find(|generation| generation.id == id).cloned();
    Ok(Json(generation.ok_or(InputError::GenerationNotFound { id })?))
}
