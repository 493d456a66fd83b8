//! An envelope written outside apifault: the shape that Anthropic's SDKs read.

use apifault::ApiError;
use apifault::envelope::{Envelope, Member, Members};
use apifault::layer::ErrorLayer;
use axum::Router;
use axum::routing::post;

pub struct Anthropic;

impl Envelope for Anthropic {
    const REQUEST_ID_HEADER: Option<&str> = Some("request-id");
    const BODY: Members = &[
        ("type", Member::Text("error")),
        ("error", Member::Object(&[("type", Member::Code), ("message", Member::Message)])),
        ("request_id", Member::RequestId),
    ];
}

#[derive(Debug, ApiError)]
#[api(axum, envelope = Anthropic)]
pub enum Error {
    /// The model is too busy right now.
    #[api(code = "overloaded_error", status = 529, retry_after = "10ms")]
    Overloaded,
}

/// A service that is always overloaded.
pub fn app() -> Router {
    Router::new()
        .route("/v1/messages", post(async || Error::Overloaded))
        .layer(ErrorLayer::new().envelope::<Anthropic>())
}
