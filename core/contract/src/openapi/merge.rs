//! Joins two response objects of one status. Merging the same thing again changes nothing.

use serde_json::{Map, Value, json};

/// Adds the codes, headers, schemas and examples of `new` to `response`.
pub fn merge(response: &mut Value, new: &Value) {
    let Some(response) = response.as_object_mut() else { return };
    let description = response.get("description").and_then(Value::as_str).unwrap_or_default();
    let added = new["description"].as_str().unwrap_or_default().lines();
    let added = added.filter(|line| !description.lines().any(|known| known == *line));
    let lines: Vec<_> = description.lines().chain(added).collect();
    response.insert("description".to_owned(), lines.join("\n").into());

    add_missing(response, "headers", &new["headers"]);
    for (media_type, new) in new["content"].as_object().into_iter().flatten() {
        let content = response.entry("content").or_insert_with(|| json!({})).as_object_mut();
        let known = content.map(|content| content.entry(media_type).or_insert_with(|| json!({})));
        if let Some(Value::Object(known)) = known {
            merge_content(known, new);
        }
    }
}

fn merge_content(content: &mut Map<String, Value>, new: &Value) {
    // OpenAPI forbids `example` beside `examples`.
    if let Some(example) = content.remove("example") {
        add_missing(content, "examples", &json!({ "example": { "value": example } }));
    }
    add_missing(content, "examples", &new["examples"]);

    let mut choices = content.remove("schema").map(alternatives).unwrap_or_default();
    for new in alternatives(new["schema"].clone()) {
        match choices.iter_mut().find(|known| has_same_shape(known, &new)) {
            Some(known) => add_enum_values(known, &new),
            None => choices.push(new),
        }
    }
    content.insert("schema".to_owned(), any_of(choices));
}

pub(super) fn any_of(mut choices: Vec<Value>) -> Value {
    if choices.len() == 1 { choices.remove(0) } else { json!({ "anyOf": choices }) }
}

fn add_missing(object: &mut Map<String, Value>, key: &str, new: &Value) {
    if let Value::Object(known) = object.entry(key).or_insert_with(|| json!({})) {
        for (name, value) in new.as_object().into_iter().flatten() {
            known.entry(name).or_insert_with(|| value.clone());
        }
    }
}

pub(super) fn alternatives(mut schema: Value) -> Vec<Value> {
    let is_only_a_choice = schema.as_object().is_some_and(|schema| schema.len() == 1);
    match schema.get_mut("anyOf") {
        Some(Value::Array(choices)) if is_only_a_choice => std::mem::take(choices),
        _ => vec![schema],
    }
}

/// Equal but for the values in their `enum` lists: two codes in one envelope.
pub(super) fn has_same_shape(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Object(a), Value::Object(b)) => {
            let matches = |(key, a): (&String, &Value)| {
                b.get(key).is_some_and(|b| key == "enum" && a.is_array() || has_same_shape(a, b))
            };
            a.len() == b.len() && a.iter().all(matches)
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| has_same_shape(a, b))
        }
        _ => a == b,
    }
}

fn add_enum_values(schema: &mut Value, new: &Value) {
    match schema {
        Value::Object(members) => {
            for (key, known) in members {
                match (known, &new[key]) {
                    (Value::Array(known), Value::Array(values)) if key == "enum" => {
                        let added: Vec<_> =
                            values.iter().filter(|v| !known.contains(v)).cloned().collect();
                        known.extend(added);
                    }
                    (known, new) => add_enum_values(known, new),
                }
            }
        }
        Value::Array(items) => {
            items
                .iter_mut()
                .zip(new.as_array().into_iter().flatten())
                .for_each(|(a, b)| add_enum_values(a, b));
        }
        _ => {}
    }
}
