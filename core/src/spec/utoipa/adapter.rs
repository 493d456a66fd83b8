//! All that the versions of utoipa have in common. Each compiles it, and names its crate `utoipa`.

use std::collections::BTreeMap;

use apifault_contract::interop::{
    self, ByStatus, Components, Inputs, Status, WAITING, by_status, codes_schema, hidden_in,
    rejections,
};
use apifault_runtime::Catalog;
use apifault_runtime::catalog::HasCodes;
use serde_json::json;

use super::json::{merge_into, read_or_copy, read_schema, read_whole};
use super::utoipa::IntoResponses;
use super::utoipa::openapi::extensions::Extensions;
use super::utoipa::openapi::path::Operation;
use super::utoipa::openapi::{OpenApi, RefOr, Response};
use super::{MISSING_SECTIONS, add_examples_and_headers, operations};
use crate::contract::Contract;
use crate::only::{CodeList, Only};
use crate::server::Located;

const PENDING_MARK: &str = "x-apifault-status";

type Responses = BTreeMap<String, RefOr<Response>>;

/// Finishes the errors of a spec, as [`openapi::apply`](crate::openapi::apply) describes. The [module](super) has an
/// example.
pub fn apply(spec: &mut OpenApi, contract: &Contract) {
    all_responses(spec).for_each(settle_pending);
    // Only JSON that utoipa's types cannot have written is refused.
    let Ok(mut changes) = contract.changes_to(&json!(spec), MISSING_SECTIONS) else { return };
    for (path, item) in &mut spec.paths.paths {
        for (method, operation) in operations(item) {
            let responses = &mut operation.responses.responses;
            for (key, response) in changes.take(path, method) {
                match response {
                    Some(response) => responses.insert(key, read_or_copy(&response)),
                    None => responses.remove(&key),
                };
            }
        }
    }
    add_components(spec, &changes.components);
}

/// One response for each status in `catalog`, for an `IntoResponses` impl of your own.
///
/// In utoipa's `responses(A, B)` the later type replaces the earlier at a shared status. So that it cannot replace a
/// route's own 202, a derived type's `pending` code stands under `2XX` until a function here merges it into the 202.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// assert!(apifault::utoipa::responses(&SoldOut::catalog()).contains_key("409"));
/// ```
#[must_use]
pub fn responses(catalog: &Catalog) -> Responses {
    let mut responses = Responses::new();
    add(&mut responses, &by_status(catalog));
    responses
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
/// let mut operation = utoipa::openapi::path::Operation::new();
/// apifault::utoipa::add_to_operation(&mut operation, &SoldOut::catalog());
/// assert!(serde_json::json!(operation)["responses"]["409"].is_object());
/// ```
pub fn add_to_operation(operation: &mut Operation, catalog: &Catalog) {
    add(&mut operation.responses.responses, &by_status(catalog));
}

/// Adds the errors that all routes have in common, as [`add_to_operation`] does.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # #[utoipa::path(get, path = "/item", responses((status = 200, description = "The item.")))]
/// # fn show_item() {}
/// # #[derive(utoipa::OpenApi)]
/// # #[openapi(paths(show_item))]
/// # struct Api;
/// # let mut spec = <Api as utoipa::OpenApi>::openapi();
/// apifault::utoipa::add_to_all(&mut spec, &SoldOut::catalog());
/// assert!(serde_json::json!(spec)["paths"]["/item"]["get"]["responses"]["409"].is_object());
/// ```
pub fn add_to_all(spec: &mut OpenApi, catalog: &Catalog) {
    let common = by_status(catalog);
    all_responses(spec).for_each(|responses| add(responses, &common));
}

/// Adds to each operation those of a layer's codes that it can really answer with. See
/// [`openapi::add_rejections`](crate::openapi::add_rejections).
///
/// ```
/// # #[cfg(feature = "tower")] {
/// # #[utoipa::path(get, path = "/item", responses((status = 200, description = "The item.")))]
/// # fn show_item() {}
/// # #[derive(utoipa::OpenApi)]
/// # #[openapi(paths(show_item))]
/// # struct Api;
/// # let mut spec = <Api as utoipa::OpenApi>::openapi();
/// apifault::utoipa::add_rejections(&mut spec, &apifault::layer::ErrorLayer::new().catalog());
/// assert!(serde_json::json!(spec)["paths"]["/item"]["get"]["responses"]["500"].is_object());
/// # }
/// ```
pub fn add_rejections(spec: &mut OpenApi, catalog: &Catalog) {
    let all = by_status(catalog);
    let is_filled = |list: &Option<Vec<_>>| list.as_ref().is_some_and(|list| !list.is_empty());
    for (path, item) in &mut spec.paths.paths {
        let path_lists_parameters = is_filled(&item.parameters);
        for (_, operation) in operations(item) {
            let inputs = Inputs {
                path,
                has_body: operation.request_body.is_some(),
                lists_parameters: path_lists_parameters || is_filled(&operation.parameters),
            };
            add(&mut operation.responses.responses, &rejections(&all, inputs));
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
/// # #[utoipa::path(get, path = "/item", responses((status = 200, description = "The item.")))]
/// # fn show_item() {}
/// # #[derive(utoipa::OpenApi)]
/// # #[openapi(paths(show_item))]
/// # struct Api;
/// # let mut spec = <Api as utoipa::OpenApi>::openapi();
/// apifault::utoipa::add_to_all(&mut spec, &SoldOut::catalog());
/// apifault::utoipa::share(&mut spec, &SoldOut::catalog());
/// assert!(serde_json::json!(spec)["components"]["schemas"]["ApiError"].is_object());
/// ```
pub fn share(spec: &mut OpenApi, catalog: &Catalog) {
    let existing = Components::beside(json!(spec.components)).without(MISSING_SECTIONS);
    all_responses(spec).for_each(settle_pending);
    all_responses(spec).for_each(repeat_varying);
    let responses = all_responses(spec).flatten().map(|(status, one)| (status.clone(), one));
    let added = interop::share(responses.collect(), existing, catalog, read_whole);
    add_components(spec, &added);
}

fn add_components(spec: &mut OpenApi, added: &Components) {
    let components = spec.components.get_or_insert_default();
    components.schemas.extend(added.read("schemas", |json| Some(read_schema(json))));
    components.responses.extend(added.read("responses", |json| Some(read_or_copy(json))));
    add_examples_and_headers(components, added);
}

fn all_responses(spec: &mut OpenApi) -> impl Iterator<Item = &mut Responses> {
    let operations = spec.paths.paths.values_mut().flat_map(operations);
    operations.map(|(_, operation)| &mut operation.responses.responses)
}

/// Adds a component schema that lists today's codes, so that a generated client has a type for them.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # #[utoipa::path(get, path = "/item", responses((status = 200, description = "The item.")))]
/// # fn show_item() {}
/// # #[derive(utoipa::OpenApi)]
/// # #[openapi(paths(show_item))]
/// # struct Api;
/// # let mut spec = <Api as utoipa::OpenApi>::openapi();
/// apifault::utoipa::add_code_schema(&mut spec, "ErrorCode", &SoldOut::catalog());
/// assert_eq!(serde_json::json!(spec)["components"]["schemas"]["ErrorCode"]["enum"][0], "sold_out");
/// ```
pub fn add_code_schema(spec: &mut OpenApi, name: &str, catalog: &Catalog) {
    let schema = serde_json::from_value(codes_schema(catalog)).ok();
    spec.components
        .get_or_insert_default()
        .schemas
        .extend(schema.map(|schema| (name.to_owned(), schema)));
}

/// What `responses(E)` gives. utoipa lets it replace what a route has, and a route that accepts work
/// has a 202 of its own. So that of a `pending` code stands under 2XX until it can be merged.
pub(crate) fn of_a_type(catalog: &Catalog) -> Responses {
    let mut responses = responses(catalog);
    if let Some(RefOr::T(mut pending)) = responses.remove("202") {
        pending.extensions = Some(Extensions::from_iter([(PENDING_MARK, 202)]));
        responses.insert("2XX".to_owned(), pending.into());
    }
    responses
}

/// What the `errors` attribute gives: the error responses that were `written` by hand, with the codes merged in.
pub(crate) fn of_a_handler(mut written: Responses, catalogs: &[Catalog]) -> Responses {
    for (status, new) in catalogs.iter().flat_map(by_status) {
        let mut key = status.to_string();
        // Only `apply` can follow a `$ref`.
        if matches!(written.get(&key), Some(RefOr::Ref(_))) {
            key.insert_str(0, WAITING);
        }
        if let RefOr::T(known) = written.entry(key).or_insert_with(|| Response::new("").into()) {
            merge_into(known, &new);
        }
    }
    repeat_varying(&mut written);
    written
}

fn settle_pending(responses: &mut Responses) {
    let is_ours = matches!(responses.get("2XX"), Some(RefOr::T(Response { extensions: Some(marks), .. })) if marks.contains_key(PENDING_MARK));
    if is_ours && !matches!(responses.get("202"), Some(RefOr::Ref(_))) {
        let pending = json!(responses.remove("2XX"));
        add(responses, &ByStatus::from([(Status::Exact(202), pending)]));
    }
}

fn add(responses: &mut Responses, new: &ByStatus) {
    settle_pending(responses);
    merge_all(responses, new);
    repeat_varying(responses);
}

fn repeat_varying(responses: &mut Responses) {
    let hidden = hidden_in(responses.keys().cloned(), |key| Some(json!(responses.get(key)?)));
    merge_all(responses, &hidden);
}

fn merge_all(responses: &mut Responses, new: &ByStatus) {
    for (status, new) in new {
        let known = responses.entry(status.to_string()).or_insert_with(|| Response::new("").into());
        if let RefOr::T(known) = known {
            merge_into(known, new);
        }
    }
}

impl<E: HasCodes, L: CodeList<E>> IntoResponses for Only<E, L> {
    fn responses() -> Responses {
        of_a_type(&Self::catalog())
    }
}

impl<E: IntoResponses> IntoResponses for Located<E> {
    fn responses() -> Responses {
        E::responses()
    }
}
