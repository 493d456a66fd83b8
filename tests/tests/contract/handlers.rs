//! The errors of a handler and of its extractors reach its route.

#![expect(dead_code, reason = "the handlers are only documented")]

use std::convert::Infallible;
use std::sync::Arc;

use apifault::contract::Contract;
use apifault::envelope::Problem;
use apifault::{ApiError, Located, Rejects};
use axum::response::{IntoResponse, Response, Sse};
use serde_json::{Value, json};
use utoipa::OpenApi;

use crate::specs::{listed, response};

#[apifault::sets(FindError(NoItem, Database))]
#[derive(Debug, ApiError)]
#[api(axum, actix, aide)]
enum Shop {
    #[api(status = 404)]
    NoItem,
    #[api(status = 409)]
    SoldOut { left: u8 },
    #[api(same_as = SoldOut)]
    Reserved(u8),
    #[api(status = 500)]
    Internal,
    #[api(public_as = Internal)]
    Database,
    #[api(pending)]
    Packing,
    #[api(transparent)]
    Payment(Box<Payment>),
}

#[derive(Debug, ApiError)]
#[api(status = 402)]
enum Payment {
    NoCredit,
    Declined,
}

#[derive(Debug, ApiError)]
#[api(axum, envelope = Problem)]
enum InAnotherEnvelope {
    #[api(transparent)]
    Payment(Payment),
}

#[derive(Debug, ApiError)]
#[api(axum)]
enum Auth {
    #[api(status = 401)]
    SignedOut,
    #[api(status = 404)]
    NoAccount,
}

struct Account;

impl Rejects for Account {
    type Error = Auth;
}

type Answer<T> = Result<T, Located<FindError>>;

#[derive(utoipa::ToResponse)]
#[response(description = "Shared wording.")]
struct Missing;

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/guarded", responses((status = 200, description = "OK")))]
async fn guarded(_: Account, _: String, #[cfg(any())] _: Nowhere) -> Result<(), FindError> {
    Ok(())
}

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/alias")]
async fn alias() -> Answer<impl IntoResponse> {
    Ok(())
}

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/generic")]
fn generic<'a, T: Default>(
    _: &'a T,
    _: &'a str,
    _: impl Sized,
) -> Result<
    Sse<impl futures_util::Stream<Item = Result<axum::response::sse::Event, Infallible>>>,
    Arc<FindError>,
> {
    Ok(Sse::new(futures_util::stream::empty()))
}

#[apifault::utoipa::errors(Shop(NoItem, Reserved, Payment), Auth)]
#[utoipa::path(get, path = "/listed")]
async fn r#listed_by_hand() -> Response {
    ().into_response()
}

#[apifault::utoipa::errors(Payment(Declined))]
#[utoipa::path(get, path = "/nested")]
async fn nested() -> Result<(), InAnotherEnvelope> {
    Ok(())
}

#[apifault::utoipa::errors(Infallible)]
#[utoipa::path(get, path = "/infallible")]
async fn infallible(_: Account) {}

#[apifault::utoipa::errors(Shop(NoItem, SoldOut, Packing))]
#[utoipa::path(
    responses(
        (status = 202, description = "Accepted."),
        (status = NOT_FOUND, response = Missing),
        (status = 409, description = "Someone was quicker.", headers(("x-shard" = String))),
    ),
    get,
    path = "/worded"
)]
async fn worded() {}

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/actix")]
#[actix_web::get("/actix")]
async fn in_actix() -> Result<String, FindError> {
    Err(FindError::NoItem)
}

#[derive(OpenApi)]
#[openapi(
    paths(guarded, alias, generic, listed_by_hand, nested, infallible, worded, in_actix),
    components(responses(Missing))
)]
struct Api;

fn contract() -> Contract {
    Contract::builder("Shop")
        .errors::<Shop>()
        .errors::<Auth>()
        .errors::<InAnotherEnvelope>()
        .build()
        .unwrap()
}

fn finished() -> Value {
    let mut spec = Api::openapi();
    apifault::utoipa::apply(&mut spec, &contract());
    json!(spec)
}

#[test]
fn a_route_lists_its_return_type_or_its_list_and_its_guards() {
    let cases = [
        ("/guarded", "200; 401 signed_out; 404 no_account no_item; 500 internal"),
        ("/alias", "404 no_item; 500 internal"),
        ("/generic", "404 no_item; 500 internal"),
        ("/actix", "404 no_item; 500 internal"),
        ("/listed", "401 signed_out; 402 declined no_credit; 404 no_account no_item; 409 sold_out"),
        ("/nested", "402 declined"),
        ("/infallible", "401 signed_out; 404 no_account"),
    ];
    for spec in [json!(Api::openapi()), finished()] {
        for (path, expected) in cases {
            assert_eq!(listed(&spec, &format!("get {path}")), expected, "{path}");
        }
    }
}

#[test]
fn a_nested_type_is_listed_in_the_envelope_of_the_return_type() {
    let spec = finished();
    let content = &response(&spec, "get /nested", "402")["content"];
    assert_eq!(apifault_tests::keys(content), ["application/problem+json"]);
}

#[test]
fn a_hand_written_response_keeps_its_wording_above_the_codes() {
    let spec = finished();
    assert_eq!(listed(&spec, "get /worded"), "202 packing; 404 no_item; 409 sold_out");
    let text = |status| response(&spec, "get /worded", status)["description"].as_str().unwrap();
    assert_eq!(text("202"), "Accepted.\n- `packing` (poll again): Packing");
    assert_eq!(text("404"), "Shared wording.\n- `no_item`: No item");
    assert_eq!(text("409"), "Someone was quicker.\n- `sold_out`: Sold out");
    assert!(response(&spec, "get /worded", "409")["headers"]["x-shard"].is_object());
}

#[actix_web::test]
async fn the_function_is_left_as_it_is() {
    use actix_web::test::{TestRequest, call_service, init_service};

    let app = init_service(actix_web::App::new().service(in_actix)).await;
    assert_eq!(
        call_service(&app, TestRequest::get().uri("/actix").to_request()).await.status(),
        404
    );
}
