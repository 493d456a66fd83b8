//! Takes utoipa's types to JSON and back, without losing a part.

use apifault_contract::interop::{self, inlined, merge};
use apifault_runtime::interop::catalog::SchemaDepth;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::utoipa::ToSchema;
use super::utoipa::openapi::schema::{Object, SchemaType};
use super::utoipa::openapi::{RefOr, Response, Schema};

/// utoipa cannot read all that it writes, so only the parts that change go through JSON.
pub(super) fn merge_into(known: &mut Response, new: &Value) {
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
pub(super) fn read_whole(json: &Value) -> Option<RefOr<Response>> {
    read_response(json.clone()).filter(|response| json!(response) == *json)
}

/// A response that utoipa's types cannot hold is written as it is.
pub(super) fn read_or_copy(json: &Value) -> RefOr<Response> {
    read_whole(json).unwrap_or_else(|| {
        let mut members = json.as_object().cloned().unwrap_or_default();
        let description = members.remove("description").unwrap_or_default();
        let mut verbatim = Response::new(description.as_str().unwrap_or_default());
        verbatim.extensions.get_or_insert_default().extend(members);
        verbatim.into()
    })
}

/// What utoipa's types cannot hold, such as a part of a schema from schemars, is written as it is.
pub(super) fn read_schema(json: &Value) -> RefOr<Schema> {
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
