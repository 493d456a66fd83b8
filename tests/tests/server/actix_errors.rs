//! The error behind one of actix-web's responses.

use actix_web::dev::{Service, ServiceRequest, ServiceResponse};
use actix_web::error::{ErrorForbidden, ErrorInternalServerError, InternalError};
use actix_web::{App, Error, HttpResponse, ResponseError, test, web};
use apifault::actix::{ActixError, original_error};
use apifault::layer::{ErrorCode, ErrorLayer};
use apifault::{ApiError, Located};
use apifault_tests::logs;

use crate::apps::AppError;
use crate::nested_apps::Heard;

type Make = fn() -> Error;

#[actix_web::test]
async fn the_whole_cause_of_a_5xx_is_logged() {
    logs::start();
    fn chain() -> anyhow::Error {
        anyhow::anyhow!("hunter2").context("loading")
    }
    let errors: [(Make, &str); 4] = [
        (|| ErrorInternalServerError(chain()), "loading: hunter2"),
        (|| Box::<dyn std::error::Error>::from(chain()).into(), "loading: hunter2"),
        (
            || InternalError::from_response(chain(), HttpResponse::BadGateway().finish()).into(),
            "loading: hunter2",
        ),
        (
            || {
                InternalError::from_response("hunter2", HttpResponse::BadGateway().body("oops"))
                    .into()
            },
            "oops: hunter2",
        ),
    ];
    for (error, cause) in errors {
        let handler = move || async move { Err::<String, _>(error()) };
        let app = test::init_service(
            App::new().default_service(web::to(handler)).wrap(ErrorLayer::new()),
        )
        .await;
        let body: serde_json::Value =
            test::call_and_read_body_json(&app, test::TestRequest::get().to_request()).await;
        assert!(!body.to_string().contains("hunter2"));
        assert_eq!(
            logs::only("request_id", body["error"]["request_id"].as_str().unwrap())["error"],
            cause
        );
    }
}

/// The error that comes out of two layers when a middleware inside them gives `error`.
async fn through_layers(error: Make, code: &str) -> Error {
    logs::start();
    let heard = Heard::default();
    let refuse = move |_: ServiceRequest, _: &_| async move { Err::<ServiceResponse, _>(error()) };
    let app = App::new().wrap_fn(refuse).wrap(ErrorLayer::new()).wrap(heard.on(ErrorLayer::new()));
    let error = test::init_service(app)
        .await
        .call(test::TestRequest::get().to_request())
        .await
        .unwrap_err();
    for _ in 0..2 {
        let response = error.error_response();
        assert_eq!(response.extensions().get().map(ErrorCode::as_str), Some(code));
        let id = response.headers().get("x-request-id").unwrap().to_str().unwrap().to_owned();
        let body = actix_web::body::to_bytes(response.into_body()).await.unwrap();
        assert!(String::from_utf8_lossy(&body).contains(&id));
        assert_eq!(logs::only("request_id", &id)["code"], code);
    }
    assert_eq!(heard.take().len(), 1);
    error
}

#[actix_web::test]
async fn a_middlewares_error_is_reported_once_however_often_it_is_asked() {
    #[derive(Debug, thiserror::Error, ApiError)]
    #[error("copied by hand")]
    #[api(status = 409)]
    struct Copied;

    impl ResponseError for Copied {
        fn error_response(&self) -> HttpResponse {
            HttpResponse::Conflict()
                .content_type("application/json")
                .body(self.to_response().into_body())
        }
    }

    through_layers(|| Copied.into(), "copied").await;
    logs::only("code", "copied");
    through_layers(|| AppError::NoItem(4003).into(), "no_item").await;
    logs::only("error", "item 4003 is missing");
}

#[actix_web::test]
async fn a_middlewares_error_can_still_be_told_by_its_type() {
    let ours = through_layers(|| AppError::NoItem(1).into(), "no_item").await;
    assert!(matches!(ours.as_error().map(ActixError::get_ref), Some(AppError::NoItem(1))));
    let foreign = through_layers(|| ErrorForbidden("no"), "forbidden").await;
    assert!(original_error(&foreign).as_error::<InternalError<&str>>().is_some());
}

#[actix_web::test]
async fn a_middlewares_error_stays_masked_however_it_becomes_a_response() {
    let error =
        through_layers(|| ErrorInternalServerError("hunter2"), "internal_server_error").await;
    let body =
        actix_web::body::to_bytes(HttpResponse::from_error(error).into_body()).await.unwrap();
    assert!(
        body.starts_with(br#"{"error":"#) && !String::from_utf8_lossy(&body).contains("hunter2")
    );

    let refuse = || InternalError::from_response("", HttpResponse::Unauthorized().finish()).into();
    assert_eq!(
        HttpResponse::from_error(through_layers(refuse, "unauthorized").await).status(),
        401
    );
}

#[actix_web::test]
async fn the_cause_behind_a_5xx_with_a_body_of_its_own_is_logged() {
    logs::start();
    let handler = async || {
        Err::<String, _>(InternalError::from_response(
            "behind own JSON",
            HttpResponse::BadGateway().json(1),
        ))
    };
    let app = App::new()
        .default_service(web::to(handler))
        .wrap(ErrorLayer::new())
        .wrap(ErrorLayer::new());
    let body = test::call_and_read_body(
        &test::init_service(app).await,
        test::TestRequest::get().to_request(),
    )
    .await;
    assert_eq!((&*body, &*logs::only("error", "behind own JSON")["status"]), (&b"1"[..], "502"));
}

#[actix_web::test]
async fn each_error_is_logged_with_its_own_location_or_none() {
    let location = |error: Error, id: u32| {
        drop(error.error_response());
        drop(error);
        logs::only("error", &format!("item {id} is missing")).remove("location")
    };
    logs::start();
    drop(Error::from(Located::new(AppError::NoItem(5000))));
    assert_eq!(location(AppError::NoItem(5001).into(), 5001), None);

    let wrapped = Located::new(ActixError::new(AppError::NoItem(5004)));
    assert!(location(wrapped.into(), 5004).is_some());

    let (first, line) = (Error::from(Located::new(AppError::NoItem(5002))), line!());
    let _later = Error::from(Located::new(AppError::NoItem(5003)));
    assert!(location(first, 5002).unwrap().contains(&format!("actix_errors.rs:{line}:")));
}

#[actix_web::test]
async fn neither_framework_asks_an_overridden_to_response() {
    #[derive(Debug)]
    struct ByHand;

    impl ApiError for ByHand {
        fn code(&self) -> &str {
            "by_hand"
        }

        fn status(&self) -> http::StatusCode {
            http::StatusCode::CONFLICT
        }

        fn to_response(&self) -> http::Response<bytes::Bytes> {
            http::Response::new("overridden".into())
        }
    }

    let in_axum = axum::response::IntoResponse::into_response(apifault::Reply::new(&ByHand));
    let in_actix = ActixError::new(ByHand).error_response();
    assert_eq!([in_axum.status().as_u16(), in_actix.status().as_u16()], [409; 2]);
    assert_eq!(
        axum::body::to_bytes(in_axum.into_body(), 1000).await.unwrap(),
        actix_web::body::to_bytes(in_actix.into_body()).await.unwrap(),
    );
}
