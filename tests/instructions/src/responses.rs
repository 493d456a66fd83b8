//! From an error value to an axum response, in a process without a layer.

use std::borrow::Cow;
use std::hint::black_box;

use apifault::{ApiError, Reply};
use axum::Json;
use axum::body::Bytes;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::{Case, Envelope, Typed};

const CODE: &str = "no_item";
const FIXED: &str = "The item does not exist.";
const ITEM: &str = "item_8f3a2c71";
const BODY: &str = r#"{"error":{"code":"no_item","type":"no_item","message":"The item does not exist.","retryable":false}}"#;

#[derive(Debug, ApiError)]
#[api(axum, status = 404, code = "no_item", type = "no_item", message = "The item does not exist.")]
struct Fixed;

#[derive(Debug, ApiError)]
#[api(axum, status = 404, code = "no_item", type = "no_item", message = "No item has the id {0}.")]
struct Formatted(&'static str);

/// With an item, its message is formatted.
#[derive(Debug)]
struct ByHand(Option<&'static str>);

impl ApiError for ByHand {
    fn code(&self) -> &str {
        CODE
    }

    fn status(&self) -> StatusCode {
        StatusCode::NOT_FOUND
    }

    fn message(&self) -> Cow<'_, str> {
        self.0.map_or(FIXED.into(), |item| formatted(item).into())
    }
}

pub fn case(group: &str, name: &str) -> Option<Case> {
    Some(Box::new(match (group, name) {
        ("fixed", "floor") => floor as fn() -> Response,
        ("fixed", "derived") => || black_box(Fixed).into_response(),
        ("fixed", "by-hand") => || Reply::new(&black_box(ByHand(None))).into_response(),
        ("fixed", "typed") => || typed(black_box(FIXED)),
        ("formatted", "derived") => || black_box(Formatted(ITEM)).into_response(),
        ("formatted", "by-hand") => || Reply::new(&black_box(ByHand(Some(ITEM)))).into_response(),
        ("formatted", "typed") => || typed(&formatted(black_box(ITEM))),
        _ => return None,
    }))
}

fn formatted(item: &str) -> String {
    format!("No item has the id {item}.")
}

/// Static bytes, which is the least that can be done.
fn floor() -> Response {
    let mut response = Response::new(Bytes::from_static(black_box(BODY).as_bytes()).into());
    response
        .headers_mut()
        .insert(CONTENT_TYPE, const { HeaderValue::from_static("application/json") });
    as_a_404(response)
}

fn typed(message: &str) -> Response {
    let code = black_box(CODE);
    let error = Typed { code, r#type: code, message, retryable: false, request_id: None };
    as_a_404(Json(Envelope { error }).into_response())
}

fn as_a_404(mut response: Response) -> Response {
    *response.status_mut() = StatusCode::NOT_FOUND;
    let name = const { HeaderName::from_static("x-should-retry") };
    response.headers_mut().insert(name, const { HeaderValue::from_static("false") });
    response
}
