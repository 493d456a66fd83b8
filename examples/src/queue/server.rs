use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use apifault::Embedded;
use apifault::contract::{Contract, ContractBuilder};
use apifault::layer::{ErrorLayer, Failure};
use axum::extract::{Query, State};
use axum::http::HeaderMap;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::{IntoParams, OpenApi, ToSchema};

use super::errors::{Error, KeyError, LookUpError, ResultError};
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

#[derive(Clone)]
struct Task {
    owner: String,
    prompt: String,
    /// It moves up one place each time it is asked about, so that no example depends on timing.
    position: u32,
}

type Tasks = Arc<Mutex<HashMap<String, Task>>>;

#[derive(Deserialize, ToSchema)]
struct NewTask {
    prompt: String,
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct TaskId {
    queue_id: String,
}

fn owner(headers: &HeaderMap) -> Result<&str, KeyError> {
    bearer(headers).filter(|key| key.starts_with("demo")).ok_or(KeyError::Unauthorized)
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
    headers: HeaderMap,
    Json(new): Json<NewTask>,
) -> Result<Json<Value>, KeyError> {
    let task = Task { owner: owner(&headers)?.to_owned(), prompt: new.prompt, position: 2 };
    let mut tasks = tasks.lock().unwrap_or_else(PoisonError::into_inner);
    let id = format!("q-{}", tasks.len() + 1);
    tasks.insert(id.clone(), task);
    Ok(success(json!({ "queueId": id })))
}

fn look_up(tasks: &Tasks, headers: &HeaderMap, id: &str) -> Result<Task, LookUpError> {
    let owner = owner(headers)?;
    let mut tasks = tasks.lock().unwrap_or_else(PoisonError::into_inner);
    let task = tasks.get_mut(id).ok_or(LookUpError::NotFound)?;
    if task.owner != owner {
        return Err(LookUpError::Forbidden);
    }
    let seen = task.clone();
    task.position = task.position.saturating_sub(1);
    Ok(seen)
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
    params(TaskId),
    responses((status = 200, description = "Where the task stands.")),
)]
async fn status(
    State(tasks): State<Tasks>,
    headers: HeaderMap,
    Query(id): Query<TaskId>,
) -> Result<Json<Value>, LookUpError> {
    let task = look_up(&tasks, &headers, &id.queue_id)?;
    Ok(success(match task.position {
        0 => finished(&id.queue_id, &task),
        position => json!({ "queueId": id.queue_id, "status": "processing", "position": position }),
    }))
}

#[apifault::utoipa::errors]
#[utoipa::path(
    get,
    path = "/queue/result",
    params(TaskId),
    responses((status = 200, description = "The task's result, or its failure.")),
)]
async fn result(
    State(tasks): State<Tasks>,
    headers: HeaderMap,
    Query(id): Query<TaskId>,
) -> Result<Json<Value>, ResultError> {
    let task = look_up(&tasks, &headers, &id.queue_id)?;
    match task.position {
        0 => Ok(success(finished(&id.queue_id, &task))),
        position => Err(ResultError::processing(position)),
    }
}
