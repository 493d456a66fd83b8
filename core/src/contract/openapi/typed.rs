//! One schema for all the bodies in an envelope, with the details of each code typed.

use serde_json::{Map, Value, json};

use super::components::Components;
use crate::contract::common::code_facts::details_of;
use crate::contract::common::markdown;
use crate::contract::common::schema::{self, CodeSchemas};
use crate::model::Catalog;
use crate::model::catalog::Entry;
use crate::model::envelope::{Format, Layout, Member};

/// Adds the schemas for `entries`, which are sent in `layout`, and gives a reference to the body's.
pub(super) fn body(
    layout: &Layout,
    entries: &[&Entry],
    catalog: &Catalog,
    components: &mut Components,
) -> Value {
    let code_object = schema::code_object(layout).filter(|_| layout.format == Format::Json);
    let Some(schema::CodeObject { path, members, code: (key, code_member) }) = code_object else {
        return components.add("schemas", "ErrorBody", schema::body(layout, &open()));
    };

    let mut untyped = schema::object(members, &open());
    let mut choices = Vec::new();
    let mut mapping = Map::new();
    for entry in entries {
        let details = details_of(catalog, entry.code());
        let mut own = schema::object(members, &CodeSchemas { details: &details, ..open() });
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
    let other = components.add("schemas", "OtherApiError", untyped);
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
        schema::body(layout, &CodeSchemas { code_object: Some(union), ..open() }),
    )
}

/// Any code, with any details.
pub(super) fn open() -> CodeSchemas<'static> {
    CodeSchemas { code: json!({ "type": "string" }), details: &[], code_object: None }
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
