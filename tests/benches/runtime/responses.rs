//! From an error value to an axum response.

use std::hint::black_box;

use api_error::ApiError;
use apifault::Reply;
use axum::Json;
use axum::body::Body;
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use futures_util::FutureExt;
use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use problem_details::ProblemDetails;
use serde::Serialize;
use serde_json::json;

use crate::harness::{Bench, Case, case};

const FIXED: &str = "The item does not exist.";
const ITEM: &str = "item_8f3a2c71";
const REQUEST_ID: &str = "req_0123456789abcdef0123456789abcdef";

#[derive(Debug, apifault::ApiError)]
#[api(axum, status = 404)]
enum Derived {
    /// The item does not exist.
    Fixed,
    #[api(message = "No item has the id {id}.")]
    Formatted { id: &'static str },
    #[api(message = "No item has the id {id}.")]
    Detailed {
        #[api(detail)]
        id: &'static str,
        #[api(detail)]
        shelf: u32,
    },
    #[api(message = "No item has the id {id}.", type = "chosen")]
    Chosen {
        id: &'static str,
        #[api(status)]
        status: u16,
        #[api(code)]
        code: &'static str,
    },
}

#[derive(Debug)]
struct ByHand(&'static str);

impl apifault::ApiError for ByHand {
    fn code(&self) -> &str {
        "chosen"
    }

    fn status(&self) -> StatusCode {
        StatusCode::NOT_FOUND
    }

    fn message(&self) -> std::borrow::Cow<'_, str> {
        format!("No item has the id {}.", self.0).into()
    }
}

#[derive(Debug)]
struct FixedByHand;

impl apifault::ApiError for FixedByHand {
    fn code(&self) -> &str {
        "fixed"
    }

    fn status(&self) -> StatusCode {
        StatusCode::NOT_FOUND
    }

    fn message(&self) -> std::borrow::Cow<'_, str> {
        FIXED.into()
    }
}

#[derive(Debug, thiserror::Error, ApiError)]
#[error("missing")]
enum Peer {
    #[api_error(status_code = 404, message = "The item does not exist.")]
    Fixed,
    #[api_error(status_code = 404, message = "No item has the id {id}.")]
    Formatted { id: &'static str },
}

#[derive(Serialize)]
struct Envelope<'a> {
    error: Typed<'a>,
}

#[derive(Serialize)]
struct Typed<'a> {
    code: &'a str,
    r#type: &'a str,
    message: &'a str,
    retryable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    details: Option<Details<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    request_id: Option<&'a str>,
}

#[derive(Serialize)]
struct Details<'a> {
    id: &'a str,
    shelf: u32,
}

/// The cheapest way to the same status and headers, which every baseline shares.
fn finish(mut response: Response, request_id: Option<&str>) -> Response {
    *response.status_mut() = StatusCode::NOT_FOUND;
    let headers = response.headers_mut();
    headers.insert(
        const { HeaderName::from_static("x-should-retry") },
        const { HeaderValue::from_static("false") },
    );
    if let Some(id) = request_id {
        headers.insert(
            const { HeaderName::from_static("x-request-id") },
            HeaderValue::from_str(id).unwrap(),
        );
    }
    response
}

fn floor(body: &'static [u8], request_id: Option<&str>) -> Response {
    let mut response = Response::new(Body::from(Bytes::from_static(body)));
    response
        .headers_mut()
        .insert(CONTENT_TYPE, const { HeaderValue::from_static("application/json") });
    finish(response, request_id)
}

fn typed(
    code: &str,
    message: &str,
    details: Option<Details<'_>>,
    request_id: Option<&str>,
) -> Response {
    let error = Typed { code, r#type: code, message, retryable: false, details, request_id };
    finish(Json(Envelope { error }).into_response(), request_id)
}

fn untyped(code: &str, message: &str) -> Response {
    let body =
        json!({ "error": { "code": code, "type": code, "message": message, "retryable": false } });
    finish(Json(body).into_response(), None)
}

fn problem(detail: impl Into<String>) -> Response {
    ProblemDetails::from_status_code(StatusCode::NOT_FOUND).with_detail(detail).into_response()
}

fn formatted() -> String {
    format!("No item has the id {}.", black_box(ITEM))
}

pub fn parts(response: Response) -> (StatusCode, HeaderMap, Bytes) {
    let (parts, body) = response.into_parts();
    (
        parts.status,
        parts.headers,
        axum::body::to_bytes(body, usize::MAX).now_or_never().unwrap().unwrap(),
    )
}

/// Checks the baselines against apifault, and times them all.
fn compare(
    bench: &Bench,
    title: &str,
    request_id: Option<&str>,
    (ours, typed, untyped): (impl Fn() -> Response, impl Fn() -> Response, impl Fn() -> Response),
    peers: Vec<Case<'_>>,
) {
    let expected = parts(ours());
    let body: &'static [u8] = expected.2.to_vec().leak();
    let floor = || floor(black_box(body), black_box(request_id));
    assert_eq!((parts(floor()), parts(typed())), (expected.clone(), expected.clone()));
    // `json!` sorts its keys, so only its order of members may differ.
    let unordered = |(status, headers, body): (_, _, Bytes)| {
        (status, headers, body.len(), serde_json::from_slice::<serde_json::Value>(&body).unwrap())
    };
    assert_eq!(unordered(parts(untyped())), unordered(expected));

    let mut cases = vec![
        case("apifault", ours),
        case("floor", floor),
        case("typed struct", typed),
        case("json!", untyped),
    ];
    cases.extend(peers);
    bench.group(title, &cases);
}

pub fn run(bench: &Bench) {
    compare(
        bench,
        "fixed message",
        None,
        (
            || black_box(Derived::Fixed).into_response(),
            || typed(black_box("fixed"), black_box(FIXED), None, None),
            || untyped(black_box("fixed"), black_box(FIXED)),
        ),
        vec![
            case("api-error (other output)", || black_box(Peer::Fixed).into_response()),
            case("problem_details (other output)", || problem(black_box(FIXED))),
        ],
    );
    compare(
        bench,
        "formatted message",
        None,
        (
            || black_box(Derived::Formatted { id: ITEM }).into_response(),
            || typed(black_box("formatted"), &formatted(), None, None),
            || untyped(black_box("formatted"), &formatted()),
        ),
        vec![
            case("api-error (other output)", || {
                black_box(Peer::Formatted { id: ITEM }).into_response()
            }),
            case("problem_details (other output)", || problem(formatted())),
        ],
    );
    let by_hand = || Reply::new(&black_box(ByHand(ITEM))).into_response();
    let by_fields =
        || black_box(Derived::Chosen { id: ITEM, status: 404, code: "chosen" }).into_response();
    let by_struct = || typed(black_box("chosen"), &formatted(), None, None);
    assert_eq!([parts(by_hand()), parts(by_fields())], [(); 2].map(|()| parts(by_struct())));
    bench.group(
        "chosen at run time",
        &[
            case("typed struct", by_struct),
            case("a hand-written impl", by_hand),
            case("status and code fields", by_fields),
        ],
    );
    let by_hand = || Reply::new(&black_box(FixedByHand)).into_response();
    let by_struct = || typed(black_box("fixed"), black_box(FIXED), None, None);
    assert_eq!(parts(by_hand()), parts(by_struct()));
    bench.group(
        "a fixed message without the derive",
        &[case("typed struct", by_struct), case("a hand-written impl", by_hand)],
    );
    let id = || black_box(REQUEST_ID);
    compare(
        bench,
        "details and a request id",
        Some(REQUEST_ID),
        (
            || {
                Reply::new(&black_box(Derived::Detailed { id: ITEM, shelf: 12 }))
                    .request_id(id())
                    .into_response()
            },
            || {
                typed(
                    black_box("detailed"),
                    &formatted(),
                    black_box(Some(Details { id: ITEM, shelf: 12 })),
                    Some(id()),
                )
            },
            || {
                let body = json!({ "error": {
                    "code": "detailed", "type": "detailed", "message": formatted(), "retryable": false,
                    "details": { "id": ITEM, "shelf": 12 }, "request_id": id(),
                } });
                finish(Json(body).into_response(), Some(id()))
            },
        ),
        Vec::new(),
    );
    for (name, response) in
        [("api-error", Peer::Fixed.into_response()), ("problem_details", problem(FIXED))]
    {
        let (_, headers, body) = parts(response);
        println!("\n{name} sends {headers:?} {}", String::from_utf8_lossy(&body));
    }
}
