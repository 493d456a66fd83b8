//! Schemas for a spec that says OpenAPI 3.0, whose keywords differ from JSON Schema's.

use serde_json::{Map, Value, json};

use super::merge::any_of;
use super::sharing::members;

/// What 3.0 allows in a schema, besides extensions.
const KEYWORDS: [&str; 36] = [
    "$ref",
    "additionalProperties",
    "allOf",
    "anyOf",
    "default",
    "deprecated",
    "description",
    "discriminator",
    "enum",
    "example",
    "exclusiveMaximum",
    "exclusiveMinimum",
    "externalDocs",
    "format",
    "items",
    "maxItems",
    "maxLength",
    "maxProperties",
    "maximum",
    "minItems",
    "minLength",
    "minProperties",
    "minimum",
    "multipleOf",
    "not",
    "nullable",
    "oneOf",
    "pattern",
    "properties",
    "readOnly",
    "required",
    "title",
    "type",
    "uniqueItems",
    "writeOnly",
    "xml",
];

pub(super) fn says_3_0(spec: &Value) -> bool {
    spec["openapi"].as_str().is_some_and(|version| version.starts_with("3.0"))
}

/// Rewrites the schema of each of the response's media types.
pub(super) fn rewrite_response(response: &mut Value) {
    for schema in members(response, "content").filter_map(|(_, media)| media.get_mut("schema")) {
        *schema = in_3_0(schema);
    }
}

/// A schema that is valid in 3.0 stays as it is. What 3.0 cannot say is left out, so the result rejects no more.
pub(super) fn in_3_0(schema: &Value) -> Value {
    let Some(members) = schema.as_object() else {
        return if *schema == false { json!({ "not": {} }) } else { json!({}) };
    };
    let mut schema = members.clone();
    replace_newer_keywords(&mut schema);
    schema.retain(|key, value| {
        (KEYWORDS.contains(&&**key) || key.starts_with("x-"))
            && (key != "required" || *value != json!([]))
    });
    for (key, value) in &mut schema {
        match (&**key, value) {
            ("properties", Value::Object(all)) => {
                all.values_mut().for_each(|one| *one = in_3_0(one))
            }
            ("allOf" | "anyOf" | "oneOf", Value::Array(all)) => {
                all.iter_mut().for_each(|one| *one = in_3_0(one));
            }
            ("items" | "not", inner) | ("additionalProperties", inner @ Value::Object(_)) => {
                *inner = in_3_0(inner);
            }
            _ => {}
        }
    }
    for key in ["anyOf", "oneOf"] {
        fold_the_null_choice(&mut schema, key);
    }
    with_one_type(schema)
}

fn replace_newer_keywords(schema: &mut Map<String, Value>) {
    if let Some(constant) = schema.remove("const") {
        schema.insert("enum".to_owned(), json!([constant]));
    }
    if let Some(example) = schema.get("examples").and_then(|all| all.get(0)).cloned() {
        schema.entry("example").or_insert(example);
    }
    for (exclusive, bound) in [("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")] {
        if let Some(number) = schema.get(exclusive).filter(|value| value.is_number()).cloned() {
            schema.extend([(bound.to_owned(), number), (exclusive.to_owned(), true.into())]);
        }
    }
    // Each of these shares a value's parts with a keyword that 3.0 has, and which must now take them all.
    if let Some(Value::Array(items)) = schema.remove("prefixItems") {
        widen(schema, "items", items);
    }
    if let Some(Value::Object(patterns)) = schema.remove("patternProperties") {
        widen(schema, "additionalProperties", patterns.values().cloned().collect());
    }
}

fn widen(schema: &mut Map<String, Value>, key: &str, more: Vec<Value>) {
    let mut choices = Vec::new();
    for choice in more.into_iter().chain(schema.remove(key).filter(Value::is_object)) {
        if !choices.contains(&choice) {
            choices.push(choice);
        }
    }
    schema.extend((!choices.is_empty()).then(|| (key.to_owned(), any_of(choices))));
}

fn only_null() -> Value {
    json!({ "type": "string", "nullable": true, "enum": [null] })
}

/// `nullable` counts only beside a `type`, so it goes to the first choice that has one.
fn fold_the_null_choice(schema: &mut Map<String, Value>, key: &str) {
    let Some(Value::Array(choices)) = schema.get_mut(key) else { return };
    let is_null = |choice: &Value| choice["enum"] == only_null()["enum"];
    let has_a_type = |choice: &Value| choice["type"].is_string() && !is_null(choice);
    if !choices.iter().any(is_null) || !choices.iter().any(has_a_type) {
        return;
    }
    choices.retain(|choice| !is_null(choice));
    if let Some(Value::Object(first)) = choices.iter_mut().find(|choice| has_a_type(choice)) {
        allow_null(first);
    }
    if let [Value::Object(only)] = &**choices {
        let only = only.clone();
        if only.keys().all(|own| own == "description" || !schema.contains_key(own)) {
            schema.remove(key);
            for (own, value) in only {
                schema.entry(own).or_insert(value);
            }
        }
    }
}

fn allow_null(schema: &mut Map<String, Value>) {
    schema.insert("nullable".to_owned(), true.into());
    if let Some(Value::Array(values)) = schema.get_mut("enum")
        && !values.contains(&Value::Null)
    {
        values.push(Value::Null);
    }
}

/// 3.0 has no list of types, and no type `null`.
fn with_one_type(mut schema: Map<String, Value>) -> Value {
    let mut kinds = match schema.remove("type") {
        Some(Value::Array(kinds)) => kinds,
        Some(kind) => vec![kind],
        None => return schema.into(),
    };
    let is_nullable = kinds.contains(&"null".into());
    kinds.retain(|kind| kind != "null");
    match kinds.as_slice() {
        [] => schema.extend(only_null().as_object().cloned().unwrap_or_default()),
        [kind] => {
            if kind == "array" {
                schema.entry("items").or_insert_with(|| json!({}));
            }
            schema.insert("type".to_owned(), kind.clone());
            if is_nullable {
                schema.insert("nullable".to_owned(), true.into());
            }
        }
        // The other keywords still apply, each to its own type.
        _ => {}
    }
    schema.into()
}
