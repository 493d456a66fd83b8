//! utoipa: `#[api(utoipa)]` lets `responses(...)` name an error type.
//!
//! ```
//! use apifault::ApiError;
//! use utoipa::OpenApi;
//!
//! #[derive(Debug, ApiError)]
//! #[api(utoipa, status = 404)]
//! struct NoSuchItem;
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 401)]
//! struct NotSignedIn;
//!
//! #[utoipa::path(get, path = "/item", responses((status = 200), NoSuchItem))]
//! fn show_item() {}
//!
//! #[derive(OpenApi)]
//! #[openapi(paths(show_item))]
//! struct Api;
//!
//! let mut spec = Api::openapi();
//! apifault::utoipa::add_to_all(&mut spec, &NotSignedIn::catalog());
//! let responses = &spec.paths.paths["/item"].get.as_ref().unwrap().responses.responses;
//! assert!(responses.keys().eq(["200", "401", "404"]));
//! ```

use std::collections::BTreeMap;

use serde_json::Value;
use utoipa::IntoResponses;
use utoipa::openapi::path::Operation;
use utoipa::openapi::{OpenApi, RefOr, Response};

use crate::contract::openapi;
use crate::model::Catalog;
use crate::model::catalog::{CodeList, HasCodes, Only};

type Responses = BTreeMap<String, RefOr<Response>>;

/// One response for each status in `catalog`, for an `IntoResponses` impl of your own.
#[must_use]
pub fn responses(catalog: &Catalog) -> Responses {
    let mut responses = Responses::new();
    add(&mut responses, &openapi::responses(catalog));
    responses
}

/// Adds errors to one operation, merged with what it has at the same status.
///
/// A response that is a `$ref` is left as it is.
pub fn add_to_operation(operation: &mut Operation, catalog: &Catalog) {
    add(&mut operation.responses.responses, &openapi::responses(catalog));
}

/// Adds the errors that all routes have in common, as [`add_to_operation`] does.
pub fn add_to_all(spec: &mut OpenApi, catalog: &Catalog) {
    let common = openapi::responses(catalog);
    for path in spec.paths.paths.values_mut() {
        let operations = [
            &mut path.get,
            &mut path.put,
            &mut path.post,
            &mut path.delete,
            &mut path.options,
            &mut path.head,
            &mut path.patch,
            &mut path.trace,
            &mut path.query,
        ];
        for operation in
            operations.into_iter().flatten().chain(path.additional_operations.values_mut())
        {
            add(&mut operation.responses.responses, &common);
        }
    }
}

/// Adds a component schema that lists today's codes, so that a generated client has a type for them.
pub fn add_code_schema(spec: &mut OpenApi, name: &str, catalog: &Catalog) {
    let schema = serde_json::from_value(openapi::codes_schema(catalog)).ok();
    spec.components
        .get_or_insert_default()
        .schemas
        .extend(schema.map(|schema| (name.to_owned(), schema)));
}

fn add(responses: &mut Responses, new: &BTreeMap<u16, Value>) {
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

    let mut merged = openapi::combine(&changing, new);
    let content = merged["content"].as_object_mut().into_iter().flatten();
    content.filter_map(|(_, content)| content.get_mut("schema")).for_each(mark_any_values);
    if let Ok(merged) = serde_json::from_value::<Response>(merged) {
        known.description = merged.description;
        known.content.extend(merged.content);
        for (name, header) in merged.headers {
            known.headers.entry(name).or_insert(header);
        }
    }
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
        responses(&Self::catalog())
    }
}
