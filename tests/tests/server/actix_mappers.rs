//! What needs the response mappers of actix-web 4.15.

use actix_web::dev::{Service, ServiceResponse};
use actix_web::error::ErrorForbidden;
use actix_web::http::StatusCode;
use actix_web::{App, Error, test};
use apifault::actix::ActixError;
use apifault::layer::ErrorLayer;
use apifault::{ApiError, Located};
use apifault_tests::logs;

use crate::apps::AppError;

/// What comes out of two layers when a middleware gives `error`, with a mapper that adds a header and
/// sets `status`. The header must be there once, and the log must have the status.
async fn mapped(error: fn() -> Error, status: u16) -> Error {
    logs::start();
    let refusing = App::new().wrap_fn(move |_, _| async move {
        let mut error = error();
        error.add_response_mapper(move |mut response| {
            *response.status_mut() = StatusCode::from_u16(status).unwrap();
            response.headers_mut().append("x-once".parse().unwrap(), 1.into());
            response
        });
        Err::<ServiceResponse, _>(error)
    });
    let app = test::init_service(refusing.wrap(ErrorLayer::new()).wrap(ErrorLayer::new())).await;
    let error = app.call(test::TestRequest::get().to_request()).await.unwrap_err();
    let response = error.error_response();
    assert_eq!(response.headers().get_all("x-once").count(), 1);
    assert_eq!(response.status(), status);
    let id = response.headers().get("x-request-id").unwrap().to_str().unwrap();
    assert_eq!(logs::only("request_id", id)["status"], status.to_string());
    error
}

#[actix_web::test]
async fn a_mapper_changes_the_response_once() {
    let ours = mapped(|| AppError::NoItem(1).into(), 404).await;
    assert!(ours.as_error::<ActixError<AppError>>().is_some());
    mapped(|| AppError::NoItem(1).into(), 410).await;
    mapped(|| ErrorForbidden("no"), 403).await;
}

#[actix_web::test]
async fn a_dropped_response_error_leaves_no_location_behind() {
    #[derive(Debug, thiserror::Error, ApiError)]
    #[error("boxed as it is")]
    #[api(actix(response_error), status = 500)]
    struct Unwrapped;

    logs::start();
    drop(Error::from(Located::new(Unwrapped)));
    drop(Error::from(Unwrapped).error_response());
    assert!(!logs::only("code", "unwrapped").contains_key("location"));
}
