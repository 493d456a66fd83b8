//! aide: with `#[api(aide)]`, a handler's error type documents its own responses.
//!
//! ```
//! use aide::axum::{ApiRouter, routing::get};
//! use apifault::{ApiError, contract::Contract};
//!
//! #[derive(Debug, ApiError)]
//! #[api(axum, aide, status = 404)]
//! struct NoSuchItem;
//!
//! async fn show_item() -> Result<String, NoSuchItem> {
//!     Err(NoSuchItem)
//! }
//!
//! let mut spec = aide::openapi::OpenApi::default();
//! let app: axum::Router = ApiRouter::new().api_route("/item", get(show_item)).finish_api(&mut spec);
//! apifault::aide::apply(&mut spec, &Contract::builder("Shop errors").errors::<NoSuchItem>().build()?);
//! assert!(spec.components.unwrap().schemas.contains_key("NoSuchItemError"));
//! # Ok::<(), apifault::contract::ContractError>(())
//! ```

use aide::OperationOutput;
use aide::generate::GenContext;
use aide::openapi::{OpenApi, Operation, ReferenceOr, Response, Responses, StatusCode};
use apifault_contract::interop::{
    self, ByStatus, Components, Inputs, Status, by_status, codes_schema, hidden_in, merge, read,
    rejections,
};
use apifault_runtime::Catalog;
use apifault_runtime::catalog::HasCodes;
use serde_json::{Value, json};

use crate::contract::Contract;
use crate::only::{CodeList, Only};
use crate::server::Located;

/// Finishes the errors of a spec, as [`openapi::apply`](crate::openapi::apply) describes. The [module](self) has an
/// example.
pub fn apply(spec: &mut OpenApi, contract: &Contract) {
    // Only JSON that aide's types cannot have written is refused.
    let Ok(mut changes) = contract.changes_to(&json!(spec), &[]) else { return };
    let paths = spec.paths.iter_mut().flat_map(|paths| &mut paths.paths);
    for (path, item) in paths.filter_map(|(path, item)| Some((path, item.as_item_mut()?))) {
        for (method, operation) in aide::util::iter_operations_mut(item) {
            for (key, response) in changes.take(path, method) {
                replace(operation.responses.get_or_insert_default(), &key, response.as_ref());
            }
        }
    }
    add_components(spec, &changes.components);
}

/// Adds errors to one operation, merged with what it has at the same status.
///
/// A response that is a `$ref` is left as it is.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// let mut operation = aide::openapi::Operation::default();
/// apifault::aide::add_to_operation(&mut operation, &SoldOut::catalog());
/// assert!(serde_json::json!(operation)["responses"]["409"].is_object());
/// ```
pub fn add_to_operation(operation: &mut Operation, catalog: &Catalog) {
    add(operation, &by_status(catalog));
}

/// Adds the errors that all routes have in common, as [`add_to_operation`] does.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let mut spec = aide::openapi::OpenApi::default();
/// # let show = aide::axum::routing::get(async || "item");
/// # let _: axum::Router = aide::axum::ApiRouter::new().api_route("/item", show).finish_api(&mut spec);
/// apifault::aide::add_to_all(&mut spec, &SoldOut::catalog());
/// assert!(serde_json::json!(spec)["paths"]["/item"]["get"]["responses"]["409"].is_object());
/// ```
pub fn add_to_all(spec: &mut OpenApi, catalog: &Catalog) {
    let common = by_status(catalog);
    operations(spec).for_each(|operation| add(operation, &common));
}

/// Adds to each operation those of a layer's codes that it can really answer with. See
/// [`openapi::add_rejections`](crate::openapi::add_rejections).
///
/// ```
/// # #[cfg(feature = "tower")] {
/// # let mut spec = aide::openapi::OpenApi::default();
/// # let show = aide::axum::routing::get(async || "item");
/// # let _: axum::Router = aide::axum::ApiRouter::new().api_route("/item", show).finish_api(&mut spec);
/// apifault::aide::add_rejections(&mut spec, &apifault::layer::ErrorLayer::new().catalog());
/// assert!(serde_json::json!(spec)["paths"]["/item"]["get"]["responses"]["500"].is_object());
/// # }
/// ```
pub fn add_rejections(spec: &mut OpenApi, catalog: &Catalog) {
    let all = by_status(catalog);
    let paths = spec.paths.iter_mut().flat_map(|paths| &mut paths.paths);
    for (path, item) in paths.filter_map(|(path, item)| Some((path, item.as_item_mut()?))) {
        let path_lists_parameters = !item.parameters.is_empty();
        for (_, operation) in aide::util::iter_operations_mut(item) {
            let inputs = Inputs {
                path,
                has_body: operation.request_body.is_some(),
                lists_parameters: path_lists_parameters || !operation.parameters.is_empty(),
            };
            add(operation, &rejections(&all, inputs));
        }
    }
}

/// Types the details of each code in `catalog`, and moves the schemas, examples, headers and
/// repeated responses of those codes to the components. Call it last, with all the codes.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let mut spec = aide::openapi::OpenApi::default();
/// # let show = aide::axum::routing::get(async || "item");
/// # let _: axum::Router = aide::axum::ApiRouter::new().api_route("/item", show).finish_api(&mut spec);
/// apifault::aide::add_to_all(&mut spec, &SoldOut::catalog());
/// apifault::aide::share(&mut spec, &SoldOut::catalog());
/// assert!(serde_json::json!(spec)["components"]["schemas"]["ApiError"].is_object());
/// ```
pub fn share(spec: &mut OpenApi, catalog: &Catalog) {
    let existing = Components::beside(json!(spec.components));
    operations(spec).for_each(repeat_varying);
    let responses =
        operations(spec).filter_map(|operation| operation.responses.as_mut()).flat_map(|all| {
            let by_status = all.responses.iter_mut().map(|(status, one)| (status.to_string(), one));
            by_status.chain(all.default.as_mut().map(|one| ("Default".to_owned(), one)))
        });
    let added = interop::share(responses.collect(), existing, catalog, read);
    add_components(spec, &added);
}

/// `None` takes the response away.
fn replace(responses: &mut Responses, key: &str, response: Option<&Value>) {
    let new = response.and_then(read);
    if response.is_some() && new.is_none() {
        return;
    }
    match (read::<StatusCode>(&key.into()), new) {
        (Some(status), Some(new)) => drop(responses.responses.insert(status, new)),
        (Some(status), None) => drop(responses.responses.shift_remove(&status)),
        (None, new) if key == "default" => responses.default = new,
        (None, _) => {}
    }
}

fn add_components(spec: &mut OpenApi, added: &Components) {
    let components = spec.components.get_or_insert_default();
    components.schemas.extend(added.read("schemas", read));
    components.examples.extend(added.read("examples", read));
    components.headers.extend(added.read("headers", read));
    components.responses.extend(added.read("responses", read));
}

fn operations(spec: &mut OpenApi) -> impl Iterator<Item = &mut Operation> {
    let paths = spec.paths.iter_mut().flat_map(|paths| paths.paths.values_mut());
    let items = paths.filter_map(ReferenceOr::as_item_mut);
    items.flat_map(aide::util::iter_operations_mut).map(|(_, operation)| operation)
}

/// Adds a component schema that lists today's codes, so that a generated client has a type for them.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let mut spec = aide::openapi::OpenApi::default();
/// # let show = aide::axum::routing::get(async || "item");
/// # let _: axum::Router = aide::axum::ApiRouter::new().api_route("/item", show).finish_api(&mut spec);
/// apifault::aide::add_code_schema(&mut spec, "ErrorCode", &SoldOut::catalog());
/// assert_eq!(serde_json::json!(spec)["components"]["schemas"]["ErrorCode"]["enum"][0], "sold_out");
/// ```
pub fn add_code_schema(spec: &mut OpenApi, name: &str, catalog: &Catalog) {
    let schema = serde_json::from_value(codes_schema(catalog)).ok();
    spec.components
        .get_or_insert_default()
        .schemas
        .extend(schema.map(|schema| (name.to_owned(), schema)));
}

fn add(operation: &mut Operation, new: &ByStatus) {
    merge_all(operation, new);
    repeat_varying(operation);
}

fn repeat_varying(operation: &mut Operation) {
    let Some(all) = operation.responses.as_ref().map(|all| &all.responses) else { return };
    let by_key = |key: &str| all.iter().find(|(status, _)| status.to_string() == key);
    let hidden =
        hidden_in(all.keys().map(StatusCode::to_string), |key| Some(json!(by_key(key)?.1)));
    merge_all(operation, &hidden);
}

fn merge_all(operation: &mut Operation, new: &ByStatus) {
    let responses = &mut operation.responses.get_or_insert_default().responses;
    for (status, new) in new {
        let empty = || ReferenceOr::Item(Response::default());
        if let ReferenceOr::Item(known) =
            responses.entry(status_code(*status)).or_insert_with(empty)
            && let Ok(merged) = serde_json::from_value(combined(json!(known), new))
        {
            *known = merged;
        }
    }
}

fn status_code(status: Status) -> StatusCode {
    match status {
        Status::Exact(number) => StatusCode::Code(number),
        Status::Class(digit) => StatusCode::Range(digit),
    }
}

/// The responses for aide to add. It takes no range, and would drop a response whose status the
/// operation already has, so those are merged here.
pub(crate) fn infer(operation: &mut Operation, catalog: &Catalog) -> Vec<(Option<u16>, Response)> {
    let known = operation.responses.as_ref().map(|known| &known.responses);
    let (mut for_aide, mut merged) = (Vec::new(), ByStatus::new());
    for (status, new) in by_status(catalog) {
        match status {
            Status::Exact(number)
                if known.is_none_or(|known| !known.contains_key(&status_code(status))) =>
            {
                for_aide.extend(serde_json::from_value(new).ok().map(|new| (Some(number), new)));
            }
            _ => drop(merged.insert(status, new)),
        }
    }
    add(operation, &merged);
    for_aide
}

/// For `op.response::<N, E>()` and its like. aide does not tell the status, so this has every code.
pub(crate) fn one_response(catalog: &Catalog) -> Option<Response> {
    serde_json::from_value(by_status(catalog).into_values().reduce(|all, one| combined(all, &one))?)
        .ok()
}

fn combined(mut known: Value, new: &Value) -> Value {
    merge(&mut known, new);
    known
}

impl<E: HasCodes, L: CodeList<E>> OperationOutput for Only<E, L> {
    type Inner = ();

    fn operation_response(_: &mut GenContext, _: &mut Operation) -> Option<Response> {
        one_response(&Self::catalog())
    }

    fn inferred_responses(
        _: &mut GenContext,
        operation: &mut Operation,
    ) -> Vec<(Option<u16>, Response)> {
        infer(operation, &Self::catalog())
    }
}

impl<E: OperationOutput> OperationOutput for Located<E> {
    type Inner = E::Inner;

    fn operation_response(context: &mut GenContext, operation: &mut Operation) -> Option<Response> {
        E::operation_response(context, operation)
    }

    fn inferred_responses(
        context: &mut GenContext,
        operation: &mut Operation,
    ) -> Vec<(Option<u16>, Response)> {
        E::inferred_responses(context, operation)
    }
}
