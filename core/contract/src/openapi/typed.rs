//! One schema for all the bodies in an envelope, with the details of each code typed.

use apifault_runtime::Catalog;
use apifault_runtime::catalog::Entry;
use apifault_runtime::envelope::{Layout, Member};
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use serde_json::{Map, Value, json};

use super::components::Components;
use crate::common::code_facts::details_of;
use crate::common::markdown;
use crate::common::schema::{self, CodeSchemas};

const OPEN_CHOICE: &str = "OtherApiError";

/// Adds the schemas for `entries`, which are sent in `layout`, and gives a reference to the body's.
pub(super) fn body(
    layout: &Layout,
    entries: &[&Entry],
    catalog: &Catalog,
    components: &mut Components,
) -> Value {
    let code_object = schema::code_object(layout).filter(|_| layout.format() == Format::Json);
    let Some(schema::CodeObject { path, members, code: (key, code_member) }) = code_object else {
        return components.add(
            "schemas",
            "ErrorBody",
            schema::body(layout, &CodeSchemas::any_code()),
        );
    };

    let mut untyped = schema::object(members, &CodeSchemas::any_code());
    let mut choices = Vec::new();
    let mut mapping = Map::new();
    for entry in entries {
        let details = details_of(catalog, entry.code());
        let mut own =
            schema::object(members, &CodeSchemas { details: &details, ..CodeSchemas::any_code() });
        if own == untyped {
            continue;
        }
        let code = schema::sent_code(code_member, entry.code());
        let kind = if code.is_string() { "string" } else { "integer" };
        own["properties"][key] = json!({ "type": kind, "enum": [code] });
        own["description"] = markdown::with_code_spans(entry.description()).into();
        without_member_descriptions(&mut own);
        let reference = components.add("schemas", &type_name(entry.code()), own);
        mapping.insert(entry.code().to_owned(), reference["$ref"].clone());
        choices.push(reference);
    }

    untyped["description"] = "An error whose details are not typed, or whose code is newer.".into();
    let other = components.add("schemas", OPEN_CHOICE, untyped);
    for entry in entries {
        mapping.entry(entry.code()).or_insert_with(|| other["$ref"].clone());
    }
    // `anyOf` and the open choice let a newer code through. The mapping, which no validator reads,
    // tells a generator today's codes.
    choices.push(other);
    let mut union = json!({ "anyOf": choices });
    if matches!(code_member, Member::Code) {
        union["discriminator"] = json!({ "propertyName": key, "mapping": mapping });
    }
    let union = components.add("schemas", "ApiError", union);
    if path.is_empty() {
        return union;
    }
    components.add(
        "schemas",
        "ErrorBody",
        schema::body(
            layout,
            &CodeSchemas { code_object: Some((members, union)), ..CodeSchemas::any_code() },
        ),
    )
}

/// Under `oneOf` a body must fit one choice alone, so the open one gives up the typed codes.
pub(super) fn use_one_of(schemas: &mut Map<String, Value>) {
    let names: Vec<_> = schemas.keys().cloned().collect();
    for name in names {
        let union = &schemas[&name];
        let last_choice =
            union["anyOf"].as_array().and_then(|choices| choices.last()?["$ref"].as_str());
        let (Some(open), Some(key), Some(mapping)) = (
            last_choice,
            union["discriminator"]["propertyName"].as_str().map(str::to_owned),
            union["discriminator"]["mapping"].as_object(),
        ) else {
            continue;
        };
        let typed_codes: Vec<_> = mapping
            .iter()
            .filter(|(_, target)| *target != open)
            .map(|(code, _)| code.clone())
            .collect();
        let open = open.rsplit('/').next().unwrap_or(open).to_owned();
        let code = schemas.get_mut(&open).filter(|_| open.starts_with(OPEN_CHOICE));
        let Some(Value::Object(code)) =
            code.and_then(|open| open.get_mut("properties")?.get_mut(key))
        else {
            continue;
        };
        if !typed_codes.is_empty() {
            code.insert("not".to_owned(), json!({ "enum": typed_codes }));
        }
        if let Some(Value::Object(union)) = schemas.get_mut(&name)
            && let Some(choices) = union.remove("anyOf")
        {
            union.insert("oneOf".to_owned(), choices);
        }
    }
}

/// The open choice has them once.
fn without_member_descriptions(object: &mut Value) {
    let members = object["properties"].as_object_mut().into_iter().flatten();
    for member in members.filter_map(|(_, member)| member.as_object_mut()) {
        if member.contains_key("type") {
            member.remove("description");
        }
    }
}

/// `SoldOutError` for `sold_out`, and `BSE1004Error` for `BSE1004`.
fn type_name(code: &str) -> String {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    let start = if name.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "Code" };
    format!("{start}{}Error", name.strip_suffix("Error").unwrap_or(&name))
}
