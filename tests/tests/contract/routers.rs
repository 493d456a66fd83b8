//! The attribute with utoipa-axum's `routes!`, and a middleware's errors on a part of a router.

use apifault::ApiError;
use apifault::contract::Contract;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::specs::listed;

#[derive(Debug, ApiError)]
#[api(axum, status = 404)]
struct NoItem;

#[derive(Debug, ApiError)]
#[api(status = 403)]
struct NotAdmin;

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/item")]
async fn show() -> Result<(), NoItem> {
    Err(NoItem)
}

#[test]
fn a_middleware_lists_its_errors_on_the_routes_beneath_it() {
    let routes = || OpenApiRouter::<()>::new().routes(routes!(show)).into_openapi();
    let mut beneath = routes();
    apifault::utoipa::add_to_all(&mut beneath, &NotAdmin::catalog());
    let mut spec = routes().nest("/admin", beneath);
    let contract = Contract::builder("Shop").errors::<NoItem>().errors::<NotAdmin>();
    apifault::utoipa::apply(&mut spec, &contract.build().unwrap());

    let spec = serde_json::json!(spec);
    assert_eq!(listed(&spec, "get /admin/item"), "403 not_admin; 404 no_item");
    assert_eq!(listed(&spec, "get /item"), "404 no_item");
}
