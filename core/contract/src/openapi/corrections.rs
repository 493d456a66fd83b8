//! Mends what a library says of Rust's types that does not hold for their JSON, or that generators misread.

use serde_json::{Map, Value, json};

use super::overlap::can_overlap;

/// The schemas inside `schema` have been corrected already.
pub(super) fn corrected(mut schema: Map<String, Value>) -> Value {
    allow_string_keys(&mut schema);
    widen_integer_format(&mut schema);
    allow_any_tuple_item(&mut schema);
    allow_overlapping_choices(&mut schema);
    if let Some(Value::Array(parts)) = schema.get_mut("allOf")
        && parts.len() > 1
    {
        parts.iter_mut().for_each(allow_other_members);
    }
    schema.into()
}

/// A key is a string in JSON, whatever it was in the map.
fn allow_string_keys(schema: &mut Map<String, Value>) {
    let has_other_keys = |keys: &Value| keys["type"].as_str().is_some_and(|kind| kind != "string");
    if schema.get("type").is_some_and(|kind| !kind.is_object())
        && schema.get("propertyNames").is_some_and(has_other_keys)
    {
        schema.remove("propertyNames");
    }
}

/// A generator takes an integer of an unknown format for 32 bits with a sign.
fn widen_integer_format(schema: &mut Map<String, Value>) {
    let format = schema.get("format").and_then(Value::as_str).map(str::to_owned);
    if let Some(format @ ("uint32" | "uint64" | "uint" | "int")) = format.as_deref() {
        schema.insert("format".to_owned(), "int64".into());
        if format == "uint32" {
            schema.entry("maximum").or_insert(u32::MAX.into());
        }
    }
}

/// utoipa calls each item of a tuple struct or variant an object, if their types differ.
fn allow_any_tuple_item(schema: &mut Map<String, Value>) {
    let has_one_length =
        schema.get("minItems").is_some_and(|min| schema.get("maxItems") == Some(min));
    if has_one_length && schema.get("items") == Some(&json!({ "type": "object" })) {
        schema.insert("items".to_owned(), json!({}));
    }
}

/// `oneOf` rejects a value that fits two choices, as null does where "any" stands for a type.
fn allow_overlapping_choices(schema: &mut Map<String, Value>) {
    let overlaps = |choices: &Value| choices.as_array().is_some_and(|all| can_overlap(all));
    if schema.get("oneOf").is_some_and(overlaps) && !schema.contains_key("anyOf") {
        let choices = schema.remove("oneOf");
        schema.extend(choices.map(|choices| ("anyOf".to_owned(), choices)));
    }
}

/// A part of an `allOf` sees the members of the other parts too, such as an enum's tag.
fn allow_other_members(part: &mut Value) {
    let Some(part) = part.as_object_mut() else { return };
    // An empty schema still says that there are other members.
    if let Some(others) = part.get_mut("additionalProperties") {
        *others = json!({});
    }
    for key in ["allOf", "anyOf", "oneOf"] {
        let inner = part.get_mut(key).and_then(Value::as_array_mut);
        inner.into_iter().flatten().for_each(allow_other_members);
    }
}
