//! With aide, the errors of an extractor and of a middleware reach their routes.

use aide::axum::ApiRouter;
use aide::axum::routing::get;
use aide::generate::GenContext;
use aide::openapi::{OpenApi, Operation};
use apifault::ApiError;
use apifault::contract::Contract;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use serde_json::json;

use crate::specs::listed;

#[derive(Debug, ApiError)]
#[api(axum, aide, status = 404)]
struct NoItem;

#[derive(Debug, ApiError)]
#[api(axum, status = 404)]
struct NoAccount;

#[derive(Debug, ApiError)]
#[api(status = 403)]
struct NotAdmin;

struct Account;

impl<S: Sync> FromRequestParts<S> for Account {
    type Rejection = NoAccount;

    async fn from_request_parts(_: &mut Parts, _: &S) -> Result<Self, NoAccount> {
        Err(NoAccount)
    }
}

impl aide::OperationInput for Account {
    fn operation_input(_: &mut GenContext, operation: &mut Operation) {
        apifault::aide::add_to_operation(operation, &NoAccount::catalog());
    }
}

#[test]
fn each_guard_reaches_only_its_own_routes() {
    let show = async || Err::<String, _>(NoItem);
    let admin = ApiRouter::new().api_route("/item", get(show)).with_path_items(|mut item| {
        for (_, operation) in aide::util::iter_operations_mut(item.inner_mut()) {
            apifault::aide::add_to_operation(operation, &NotAdmin::catalog());
        }
        item
    });
    let mut spec = OpenApi::default();
    let _: axum::Router = ApiRouter::new()
        .api_route("/item", get(async |_: Account| Err::<String, _>(NoItem)))
        .nest("/admin", admin)
        .finish_api(&mut spec);
    let contract =
        Contract::builder("Shop").errors::<NoItem>().errors::<NoAccount>().errors::<NotAdmin>();
    apifault::aide::apply(&mut spec, &contract.build().unwrap());

    let spec = json!(spec);
    assert_eq!(listed(&spec, "get /item"), "200; 404 no_account no_item");
    assert_eq!(listed(&spec, "get /admin/item"), "200; 403 not_admin; 404 no_item");
}
