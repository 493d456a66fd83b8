//! `actix(response_error)`.

use actix_web::dev::{Service, ServiceResponse};
use actix_web::{ResponseError, web};
use apifault::layer::ErrorLayer;
use apifault::{ApiError, Located};
use apifault_tests::logs;
use futures_util::TryFutureExt;

use crate::Seen;
use crate::apps::{App, serve_actix};

#[derive(Debug, thiserror::Error, ApiError)]
#[error("the store is down")]
#[api(actix(response_error), status = 503)]
struct StoreDown<T: std::fmt::Debug>(T);

const LINE_OF_THE_FAULT: u32 = line!() + 2;
async fn handle() -> Result<String, Located<StoreDown<u8>>> {
    Err(StoreDown(7))?
}

/// Looks at a response's error as sentry-actix does, and says in a header what it has found.
fn report(mut response: ServiceResponse) -> ServiceResponse {
    let found = response.response().error().and_then(|error| error.as_error::<StoreDown<u8>>());
    let found = found.map_or(0, |error| error.status_code().as_u16());
    response.headers_mut().insert("x-found".parse().unwrap(), found.into());
    response
}

#[tokio::test]
async fn the_error_stays_itself_and_is_logged_once() {
    logs::start();
    let url = serve_actix!(|| {
        let refusing = web::resource("/refused").to(handle).wrap_fn(|_, _| async {
            let error = actix_web::Error::from(StoreDown(1_u8));
            let _looked_at = error.error_response();
            Err::<ServiceResponse, _>(error)
        });
        actix_web::App::new()
            .route("/", web::get().to(handle))
            .service(refusing)
            .wrap(ErrorLayer::new())
            .wrap_fn(|request, inner| {
                inner.call(request).map_ok(|response| report(response.map_into_boxed_body()))
            })
    });
    let app = App::at(url, false);

    let seen = Seen::of(app.get("/")).await;
    assert_eq!(
        (seen.header("x-found"), seen.error("request_id").as_str()),
        (Some("503"), Some(seen.id()))
    );
    let location = &logs::only("request_id", seen.id())["location"];
    assert!(location.contains(&format!("response_error.rs:{LINE_OF_THE_FAULT}:")), "{location}");

    let seen = Seen::of(app.get("/refused")).await;
    assert_eq!(seen.error("code"), "store_down");
    assert!(!logs::only("request_id", seen.id()).contains_key("location"));
}
