//! Whether a value that is sent for one choice of a union can fit another choice too.

use serde_json::Value;

/// True unless a type, a constant or a required member tells each choice from all others.
pub(super) fn can_overlap(choices: &[Value]) -> bool {
    let numbered = || choices.iter().enumerate();
    numbered().any(|(at, sent)| {
        numbered().any(|(other_at, other)| at != other_at && can_fit(sent, other))
    })
}

fn can_fit(sent: &Value, other: &Value) -> bool {
    if let Some(choices) = bare_choices(sent) {
        return choices.iter().any(|sent| can_fit(sent, other));
    }
    if let Some(choices) = bare_choices(other) {
        return choices.iter().any(|other| can_fit(sent, other));
    }
    let sent = parts(sent);
    parts(other).into_iter().all(|other| {
        let mut required = list(&other["required"]).iter().filter_map(Value::as_str);
        sent.iter().all(|sent| can_share(kinds(sent), kinds(other)))
            && sent.iter().all(|sent| can_share(constants(sent), constants(other)))
            && required.all(|key| can_have(&sent, key, &other["properties"][key]))
    })
}

/// Whether an object with these parts can be sent with a member `key` that fits `wanted`.
fn can_have(parts: &[&Value], key: &str, wanted: &Value) -> bool {
    let lists_all_members = |part: &&Value| {
        let leaves_room = ["additionalProperties", "patternProperties", "anyOf", "oneOf"]
            .iter()
            .any(|keyword| part.get(keyword).is_some_and(|room| *room != false));
        !leaves_room && (part["properties"].is_object() || part["allOf"].is_array())
    };
    match parts.iter().find_map(|part| part["properties"].get(key)) {
        Some(member) => can_fit(member, wanted),
        None => !parts.iter().all(lists_all_members),
    }
}

/// The choices of a union that says nothing else of its members.
fn bare_choices(schema: &Value) -> Option<&Vec<Value>> {
    let is_bare = schema.get("properties").is_none() && schema.get("allOf").is_none();
    schema.get("oneOf").or(schema.get("anyOf"))?.as_array().filter(|_| is_bare)
}

/// The schema, and each that its `allOf` has.
fn parts(schema: &Value) -> Vec<&Value> {
    [schema].into_iter().chain(list(&schema["allOf"]).iter().flat_map(parts)).collect()
}

fn kinds(schema: &Value) -> Vec<&str> {
    let names = list(&schema["type"]).iter().chain([&schema["type"]]).filter_map(Value::as_str);
    names.map(|name| if name == "integer" { "number" } else { name }).collect()
}

fn constants(schema: &Value) -> Vec<&Value> {
    list(&schema["enum"]).iter().chain(schema.get("const")).collect()
}

/// An empty list rules nothing out.
fn can_share<T: PartialEq>(these: Vec<T>, those: Vec<T>) -> bool {
    these.is_empty() || those.is_empty() || these.iter().any(|one| those.contains(one))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
