use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use aide::axum::ApiRouter;
use aide::axum::routing::post_with;
use aide::openapi::OpenApi;
use apifault::contract::{Contract, ContractBuilder};
use apifault::layer::{ErrorLayer, Failure};
use apifault::{Pointer, Reply};
use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::{Json, Router};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use validator::Validate;

use super::errors::{ChatError, Error};
use super::idempotency::Keys;
use super::samples;
use crate::credentials::bearer;
use crate::{Service, pages};

fn routes() -> ApiRouter {
    let complete =
        post_with(complete, |operation| operation.response::<200, Json<Map<String, Value>>>());
    ApiRouter::new().api_route("/v1/chat/completions", complete).with_state(Keys::default())
}

pub fn app() -> Router {
    Router::from(routes()).merge(pages::router(Service::Beatra, samples::all)).layer(error_layer())
}

fn error_layer() -> ErrorLayer {
    ErrorLayer::new().map_failures(own_code).declared_status(true).catch_panics(true)
}

fn own_code(failure: Failure) -> Error {
    match (failure.status().as_u16(), failure.violations()) {
        (_, Some(violations)) => Error::InvalidRequest(violations.clone()),
        (404, _) => Error::NotFound,
        (500.., _) => anyhow::anyhow!("unhandled failure").into(),
        _ => Error::Malformed(failure.message().to_owned()),
    }
}

pub fn contract() -> ContractBuilder {
    Contract::builder("beatra errors").errors::<Error>().layer(&error_layer())
}

pub fn openapi(contract: &Contract) -> OpenApi {
    let mut spec = OpenApi::default();
    let _ = routes().finish_api(&mut spec);
    pages::document_with_aide(&mut spec, "beatra", contract);
    apifault::aide::apply(&mut spec, contract);
    spec
}

#[derive(Serialize, Deserialize, Validate, JsonSchema)]
struct Chat {
    model: String,
    #[validate(length(min = 1), nested)]
    messages: Vec<Message>,
    #[validate(range(min = 0.0, max = 2.0))]
    temperature: Option<f64>,
    #[serde(default)]
    stream: bool,
    #[serde(flatten)]
    other_options: BTreeMap<String, Value>,
}

#[derive(Serialize, Deserialize, Validate, JsonSchema)]
struct Message {
    role: String,
    #[validate(length(min = 1, max = 4000))]
    content: String,
}

async fn complete(
    State(keys): State<Keys>,
    headers: HeaderMap,
    Json(chat): Json<Chat>,
) -> Result<Response, ChatError> {
    check(&headers, &chat)?;
    let key = headers.get("idempotency-key").and_then(|key| key.to_str().ok());
    Ok(match (chat.stream, key) {
        (true, Some(_)) => return Err(ChatError::StreamingNotYetImplemented),
        (true, None) => stream(&chat),
        (false, Some(key)) => {
            Json(keys.once(key, json!(chat), answer(&chat)).await?).into_response()
        }
        (false, None) => Json(answer(&chat).await).into_response(),
    })
}

fn check(headers: &HeaderMap, chat: &Chat) -> Result<(), ChatError> {
    if bearer(headers).ok_or(ChatError::Unauthorized)? != "demo" {
        return Err(ChatError::InvalidApiKey);
    }
    chat.validate().map_err(|report| ChatError::InvalidRequest(report.into()))?;
    if let Some(first) = chat.other_options.keys().next() {
        let unsupported_fields = chat.other_options.keys().cloned().collect();
        return Err(ChatError::UnsupportedOption {
            first: Pointer::root().join(first),
            unsupported_fields,
        });
    }
    if let Some(index) = chat.messages.iter().position(|message| message.content.contains("weapon"))
    {
        let at = Pointer::root().join("messages").join(index).join("content");
        return Err(ChatError::SafetyRejected { at, policy_category: "violence" });
    }
    match &*chat.model {
        "echo" | "slow" | "flaky" => Ok(()),
        "crowded" => Err(ChatError::PoolExhausted(32)),
        _ => Err(ChatError::UnsupportedModel {
            model: chat.model.clone(),
            at: Pointer::root().join("model"),
        }),
    }
}

async fn answer(chat: &Chat) -> Value {
    static COUNT: AtomicU64 = AtomicU64::new(1);
    if chat.model == "slow" {
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    let message = json!({ "role": "assistant", "content": last_content(chat) });
    json!({
        "id": format!("chat_{}", COUNT.fetch_add(1, Ordering::Relaxed)),
        "object": "chat.completion",
        "choices": [{ "index": 0, "message": message, "finish_reason": "stop" }],
    })
}

/// Once the 200 has gone out, a failure can only be told as an event.
fn stream(chat: &Chat) -> Response {
    let choice = json!({ "index": 0, "delta": { "content": last_content(chat) } });
    let chunk = json!({ "object": "chat.completion.chunk", "choices": [choice] });
    let end = match &*chat.model {
        "flaky" => {
            Reply::new(&Error::ModelRequestFailed("replica 3 crashed".into())).to_sse_event()
        }
        _ => "data: [DONE]\n\n".into(),
    };
    let events = [format!("data: {chunk}\n\n").as_bytes(), &end].concat();
    ([(CONTENT_TYPE, "text/event-stream")], events).into_response()
}

fn last_content(chat: &Chat) -> Option<&str> {
    chat.messages.last().map(|message| &*message.content)
}
