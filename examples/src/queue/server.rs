use std::sync::{Arc, Mutex};
use std::time::Duration;

use apifault::contract::{Contract, ContractBuilder};
use apifault::layer::{ErrorLayer, Failure};
use apifault::{Embedded, Rejects};
use axum::extract::{FromRequestParts, Query, State};
use axum::http::request::Parts;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};
use task_queue::{Queue, Task, TaskId};
use utoipa::{IntoParams, OpenApi, ToSchema};

use super::errors::{Error, KeyError, ResultError, StatusError, SubmitError};
use crate::credentials::bearer;
use crate::{Service, pages};

pub fn app() -> Router {
    Router::new()
        .route("/queue/submit", post(submit))
        .route("/queue/status", get(status))
        .route("/queue/result", get(result))
        .with_state(Tasks::default())
        .merge(pages::router(Service::Queue, Error::samples))
        .layer(error_layer())
}

fn error_layer() -> ErrorLayer {
    ErrorLayer::new().map_failures(own_code).catch_panics(true)
}

fn own_code(failure: Failure) -> Error {
    match failure.status().as_u16() {
        404 => Error::NotFound,
        500.. => anyhow::anyhow!("unhandled failure").into(),
        _ => Error::BadRequest(failure.message().to_owned()),
    }
}

pub fn contract() -> ContractBuilder {
    Contract::builder("queue errors").errors::<Error>().layer(&error_layer())
}

pub fn openapi(contract: &Contract) -> utoipa::openapi::OpenApi {
    #[derive(OpenApi)]
    #[openapi(
        info(title = "queue", description = "Queued completions."),
        paths(submit, status, result)
    )]
    struct Api;

    let mut spec = Api::openapi();
    pages::document_with_utoipa(&mut spec, contract);
    apifault::utoipa::apply(&mut spec, contract);
    spec
}

type Tasks = Arc<Mutex<Queue>>;

/// The API key that a request has come with.
struct Owner(String);

impl<S: Sync> FromRequestParts<S> for Owner {
    type Rejection = KeyError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, KeyError> {
        let key = bearer(&parts.headers).ok_or(KeyError::NoKey)?;
        key.starts_with("demo").then(|| Self(key.to_owned())).ok_or(KeyError::WrongKey)
    }
}

impl Rejects for Owner {
    type Error = KeyError;
}

#[derive(Deserialize, ToSchema)]
struct NewTask {
    prompt: String,
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct Wanted {
    queue_id: String,
}

fn success(data: Value) -> Json<Value> {
    Json(json!({ "success": true, "data": data }))
}

#[apifault::utoipa::errors]
#[utoipa::path(
    post,
    path = "/queue/submit",
    request_body = NewTask,
    responses((status = 200, description = "The task's id.")),
)]
async fn submit(
    State(tasks): State<Tasks>,
    Owner(owner): Owner,
    Json(new): Json<NewTask>,
) -> Result<Json<Value>, SubmitError> {
    let TaskId(id) = tasks.lock()?.submit(&owner, new.prompt)?;
    Ok(success(json!({ "queueId": id })))
}

/// The prompt's first word chooses how the task ends.
fn finished(id: &str, task: &Task) -> Value {
    let (finish_reason, text) = match task.prompt.split_whitespace().next() {
        Some("fail") => {
            // Each poll sends it again, which is not a new failure.
            let error = Embedded::quiet(&Error::RateLimit(Duration::from_secs(45))).brief();
            return json!({ "queueId": id, "status": "error", "error": error });
        }
        Some(reason @ "length") => (reason, reason),
        Some(reason @ ("content_filter" | "error")) => (reason, ""),
        _ => ("stop", &*task.prompt),
    };
    json!({ "queueId": id, "status": "completed", "text": text, "finishReason": finish_reason })
}

#[apifault::utoipa::errors]
#[utoipa::path(
    get,
    path = "/queue/status",
    params(Wanted),
    responses((status = 200, description = "Where the task stands.")),
)]
async fn status(
    State(tasks): State<Tasks>,
    Owner(owner): Owner,
    Query(Wanted { queue_id }): Query<Wanted>,
) -> Result<Json<Value>, StatusError> {
    let task = tasks.lock()?.find(&owner, TaskId(queue_id.clone()))?;
    Ok(success(match task.position {
        0 => finished(&queue_id, &task),
        position => json!({ "queueId": queue_id, "status": "processing", "position": position }),
    }))
}

#[apifault::utoipa::errors]
#[utoipa::path(
    get,
    path = "/queue/result",
    params(Wanted),
    responses((status = 200, description = "The task's result, or its failure.")),
)]
async fn result(
    State(tasks): State<Tasks>,
    Owner(owner): Owner,
    Query(Wanted { queue_id }): Query<Wanted>,
) -> Result<Json<Value>, ResultError> {
    let task = tasks.lock()?.collect(&owner, TaskId(queue_id.clone()))?;
    Ok(success(finished(&queue_id, &task)))
}
