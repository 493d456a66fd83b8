//! All that the versions of utoipa have in common. Each compiles it, and names its crate `utoipa`.

use std::collections::BTreeMap;

use apifault_contract::interop::{
    self, ByStatus, Components, Inputs, Status, by_status, codes_schema, hidden_in, inlined, merge,
    rejections,
};
use apifault_runtime::Catalog;
use apifault_runtime::catalog::HasCodes;
use apifault_runtime::interop::catalog::SchemaDepth;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::utoipa::openapi::extensions::Extensions;
use super::utoipa::openapi::path::Operation;
use super::utoipa::openapi::schema::{Object, SchemaType};
use super::utoipa::openapi::{OpenApi, RefOr, Response, Schema};
use super::utoipa::{IntoResponses, ToSchema};
use super::{MISSING_SECTIONS, add_examples_and_headers, operations};
use crate::only::{CodeList, Only};
use crate::server::Located;

const PENDING_MARK: &str = "x-apifault-status";

type Responses = BTreeMap<String, RefOr<Response>>;

/// One response for each status in `catalog`, for an `IntoResponses` impl of your own.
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
        for operation in operations(item) {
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
    let components = spec.components.get_or_insert_default();
    components.schemas.extend(added.read("schemas", |json| Some(read_schema(json))));
    components.responses.extend(added.read("responses", read_whole));
    add_examples_and_headers(components, &added);
}

fn all_responses(spec: &mut OpenApi) -> impl Iterator<Item = &mut Responses> {
    let operations = spec.paths.paths.values_mut().flat_map(operations);
    operations.map(|operation| &mut operation.responses.responses)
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

/// utoipa cannot read all that it writes, so only the parts that change go through JSON.
fn merge_into(known: &mut Response, new: &Value) {
    let mut changing = Response::new(&known.description);
    changing.content.clone_from(&known.content);
    changing.content.retain(|media_type, _| new["content"].get(media_type).is_some());

    let mut merged = json!(changing);
    merge(&mut merged, new);
    if let Some(merged) = read_response::<Response>(merged) {
        known.description = merged.description;
        known.content.extend(merged.content);
        for (name, header) in merged.headers {
            known.headers.entry(name).or_insert(header);
        }
    }
}

fn read_response<R: DeserializeOwned>(mut response: Value) -> Option<R> {
    let content = response.get_mut("content").and_then(Value::as_object_mut).into_iter().flatten();
    content.filter_map(|(_, content)| content.get_mut("schema")).for_each(mark_any_values);
    R::deserialize(response).ok()
}

/// `None` if utoipa would lose a part of it.
fn read_whole(json: &Value) -> Option<RefOr<Response>> {
    read_response(json.clone()).filter(|response| json!(response) == *json)
}

/// What utoipa's types cannot hold, such as a part of a schema from schemars, is written as it is.
fn read_schema(json: &Value) -> RefOr<Schema> {
    let mut marked = json.clone();
    mark_any_values(&mut marked);
    let is_whole = |read: &RefOr<Schema>| {
        interop::without_empty_members(&json!(read)) == interop::without_empty_members(json)
    };
    serde_json::from_value(marked).ok().filter(is_whole).unwrap_or_else(|| {
        let mut verbatim = Object::with_type(SchemaType::AnyValue);
        let members = json.as_object().cloned().unwrap_or_default();
        verbatim.extensions.get_or_insert_default().extend(members);
        verbatim.into()
    })
}

pub(crate) fn schema_of<T: ToSchema + ?Sized>(depth: SchemaDepth) -> Value {
    let (own, mut used) = (json!(T::schema()), Vec::new());
    if depth == SchemaDepth::Full {
        T::schemas(&mut used);
    }
    // utoipa refers to a type by its bare name. One that stands for two types is better left "any".
    let mut definitions = Map::new();
    for (name, schema) in used {
        let schema = json!(schema);
        let known = definitions.entry(name).or_insert_with(|| schema.clone());
        if *known != schema {
            *known = json!({});
        }
    }
    inlined(&own, &definitions.into())
}

/// utoipa writes a schema for any value without a `type`, but reads it only with a null one.
fn mark_any_values(schema: &mut Value) {
    let Some(schema) = schema.as_object_mut() else { return };
    if !["$ref", "anyOf", "oneOf", "allOf"].iter().any(|key| schema.contains_key(*key)) {
        schema.entry("type").or_insert(Value::Null);
    }
    for (key, value) in schema {
        match (&**key, value) {
            ("properties", Value::Object(properties)) => {
                properties.values_mut().for_each(mark_any_values)
            }
            ("anyOf" | "oneOf" | "allOf" | "prefixItems", Value::Array(schemas)) => {
                schemas.iter_mut().for_each(mark_any_values)
            }
            ("items" | "additionalProperties" | "propertyNames", inner) => mark_any_values(inner),
            _ => {}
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
