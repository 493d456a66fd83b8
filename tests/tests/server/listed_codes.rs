//! A route's list of codes, against what its handler returns.

use apifault::ApiError;
use apifault::catalog::{CodeList, Only};
use apifault_tests::logs;
use axum::response::IntoResponse;

#[derive(Debug, ApiError)]
#[api(codes = Code, status = 404)]
enum Shop {
    Listed(#[api(code)] &'static str),
    ForgottenInAxum,
    ForgottenInActix,
}

struct Show;

impl CodeList<Shop> for Show {
    const CODES: &[Code] = &[Code::Listed];
}

fn handle(result: Result<(), Shop>) -> Result<(), Only<Shop, Show>> {
    Ok(result?)
}

#[test]
fn a_code_that_the_route_does_not_list_is_sent_with_a_warning() {
    logs::start();
    assert_eq!(Only::<Shop, Show>::catalog().len(), 1);
    assert_eq!(handle(Err(Shop::Listed("varied"))).into_response().status(), 404);
    assert_eq!(handle(Err(Shop::ForgottenInAxum)).into_response().status(), 404);
    drop(actix_web::Error::from(handle(Err(Shop::ForgottenInActix)).unwrap_err()));

    let warnings = logs::all()
        .into_iter()
        .filter(|event| event.get("list").is_some_and(|list| list.ends_with("listed_codes::Show")));
    let warnings: Vec<_> =
        warnings.map(|event| format!("{} {}", event["level"], event["unlisted"])).collect();
    assert_eq!(warnings, ["WARN forgotten_in_axum", "WARN forgotten_in_actix"]);
}
