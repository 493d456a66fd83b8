//! A route that returns a set, in each framework and spec library.

use std::io;

use apifault::layer::ErrorLayer;
use apifault::{ApiError, Located};
use apifault_tests::{http_client, keys, logs, serve};
use axum::routing::get;
use serde_json::json;
use tonic_types::StatusExt;
use utoipa::OpenApi;

use crate::Seen;
use crate::apps::serve_actix;

#[apifault::sets(FindError(NoSuchItem, Db), OrderError(..FindError, SoldOut))]
#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum, actix, tonic, utoipa, aide, domain = "shop.example.com")]
enum ShopError {
    #[error("item {0} is missing")]
    #[api(status = 404, message = "No item {0}.")]
    NoSuchItem(#[api(detail = "id")] u32),
    #[error("sold out")]
    #[api(status = 409)]
    SoldOut,
    #[error("the query failed")]
    #[api(status = 503, retry_after = "3s")]
    Db(#[from] io::Error),
    #[error("no payment")]
    #[api(status = 402)]
    Payment,
}

async fn fail<E: From<FindError>>() -> Result<&'static str, E> {
    Err(FindError::from(io::Error::other("the disk is full")).into())
}

#[tokio::test]
async fn a_set_is_sent_and_logged_as_its_enum_is() {
    logs::start();
    let axum = axum::Router::new()
        .route("/set", get(fail::<OrderError>))
        .route("/enum", get(fail::<ShopError>))
        .layer(ErrorLayer::new());
    let actix = serve_actix!(|| {
        use actix_web::web::get;
        actix_web::App::new()
            .route("/set", get().to(fail::<OrderError>))
            .route("/enum", get().to(fail::<ShopError>))
            .wrap(ErrorLayer::new())
    });
    for url in [serve(axum).await, actix] {
        let mut outcomes = Vec::new();
        for path in ["set", "enum"] {
            let mut seen = Seen::of(http_client().get(format!("{url}/{path}"))).await;
            let id = seen.id().to_owned();
            let mut event = logs::soon("request_id", &id).await;
            event.retain(|field, _| !matches!(*field, "request_id" | "route"));
            seen.headers.remove("date");
            seen.headers.remove("x-request-id");
            outcomes.push((seen.status, seen.headers, seen.text.replace(&id, ""), event));
        }
        assert_eq!(outcomes[0].0, 503);
        assert_eq!(outcomes[0], outcomes[1]);
    }
}

#[test]
fn a_set_becomes_the_same_grpc_status() {
    let [set, whole]: [tonic::Status; 2] =
        [FindError::NoSuchItem(7).into(), ShopError::NoSuchItem(7).into()];
    assert_eq!(set.code(), tonic::Code::NotFound);
    assert_eq!(set.message(), whole.message());
    let [set, whole] = [set, whole].map(|status| status.get_details_error_info().unwrap());
    assert_eq!(
        (set.reason, set.domain, set.metadata),
        (whole.reason, whole.domain, whole.metadata)
    );
}

#[test]
fn with_aide_the_return_type_documents_the_route() {
    use aide::axum::routing::post;

    let mut spec = aide::openapi::OpenApi::default();
    let _ = aide::axum::ApiRouter::<()>::new()
        .api_route("/find", post(fail::<FindError>))
        .api_route("/order", post(fail::<Located<OrderError>>))
        .finish_api(&mut spec);
    let paths = &json!(spec)["paths"];
    assert_eq!(keys(&paths["/find"]["post"]["responses"]), ["200", "404", "503"]);
    assert_eq!(keys(&paths["/order"]["post"]["responses"]), ["200", "404", "409", "503"]);
}

#[test]
fn with_utoipa_the_name_of_the_set_does() {
    #[utoipa::path(get, path = "/find", responses(FindError))]
    #[expect(dead_code, reason = "it is only documented")]
    fn find() {}

    #[derive(OpenApi)]
    #[openapi(paths(find))]
    struct Api;

    assert_eq!(keys(&json!(Api::openapi())["paths"]["/find"]["get"]["responses"]), ["404", "503"]);
    assert_eq!(ShopError::Payment.status(), 402);
}
