//! One error type in OpenAI's envelope and in Anthropic's, on a free loopback port.
//!
//! The model `busy` is overloaded, `flaky` fails inside its stream, and any other is unknown.

use apifault::envelope::{Anthropic, Envelope, OpenAi};
use apifault::layer::ErrorLayer;
use apifault::{ApiError, Pointer, Reply};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, post};
use axum::{Json, Router};

#[derive(Debug, ApiError)]
#[api(type = "invalid_request_error")]
enum Error {
    #[api(status = 400, message = "No model is called {0}.")]
    ModelNotFound(String, #[api(param)] Pointer),
    /// The model is too busy right now.
    #[api(status = 529, type = "overloaded_error", retry_after = "10ms")]
    Overloaded,
}

#[derive(serde::Deserialize)]
struct Chat {
    model: String,
}

async fn chat<E: Envelope>(Json(chat): Json<Chat>) -> Response {
    let overloaded = Reply::new(&Error::Overloaded).envelope::<E>();
    match &*chat.model {
        "busy" => overloaded.into_response(),
        "flaky" => {
            ([(CONTENT_TYPE, "text/event-stream")], overloaded.to_sse_event()).into_response()
        }
        _ => {
            let error = Error::ModelNotFound(chat.model, Pointer::root().join("model"));
            Reply::new(&error).envelope::<E>().into_response()
        }
    }
}

fn route<E: Envelope + 'static>() -> MethodRouter {
    post(chat::<E>).layer(ErrorLayer::new().envelope::<E>())
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let app = Router::new()
        .route("/v1/chat/completions", route::<OpenAi>())
        .route("/v1/messages", route::<Anthropic>());
    let (listener, url) = apifault_examples::listen(0).await?;
    println!("listening on {url}");
    axum::serve(listener, app).await
}
