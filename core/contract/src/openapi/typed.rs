//! One schema for all the bodies in an envelope, with the details of each code typed.

use std::collections::BTreeSet;

use apifault_runtime::Catalog;
use apifault_runtime::catalog::Entry;
use apifault_runtime::envelope::{Layout, Member};
use apifault_runtime::interop::catalog::InspectEntry;
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use serde_json::{Map, Value, json};

use super::components::Components;
use super::merge::any_of;
use crate::common::code_facts::details_of;
use crate::common::markdown;
use crate::common::schema::{self, CodeObject, CodeSchemas};

const OPEN_CHOICE: &str = "OtherApiError";

/// What a spec sends in an envelope besides the catalog's codes.
#[derive(Default)]
pub(super) struct OtherCodes {
    pub(super) known: BTreeSet<String>,
    pub(super) may_be_any: bool,
}

/// Adds the schemas for `entries`, which are sent in one envelope, and gives a reference to the body's.
pub(super) fn body(
    entries: &[&Entry],
    others: &OtherCodes,
    catalog: &Catalog,
    components: &mut Components,
) -> Value {
    let layout = entries[0].layout();
    let Some(object) = code_object(layout) else {
        return components.add(
            "schemas",
            "ErrorBody",
            schema::body(layout, &CodeSchemas::any_code()),
        );
    };
    let CodeObject { members, code: (key, code_member), .. } = object;

    let mut untyped = schema::object(members, &CodeSchemas::any_code());
    let mut choices = Vec::new();
    let mut mapping = Map::new();
    for entry in entries {
        if let Some(own) = with_typed_details(entry, catalog, &object) {
            let reference = components.add("schemas", &format!("{}Error", stem(entry.code())), own);
            mapping.insert(entry.code().to_owned(), reference["$ref"].clone());
            choices.push(reference);
        }
    }

    untyped["description"] = "An error whose details are not typed, or whose code is newer.".into();
    let other = components.add("schemas", OPEN_CHOICE, untyped);
    for code in
        entries.iter().map(|entry| entry.code()).chain(others.known.iter().map(|code| &**code))
    {
        mapping.entry(code).or_insert_with(|| other["$ref"].clone());
    }
    // `anyOf` and the open choice let a newer code through. The mapping, which no validator reads,
    // tells a generator today's codes.
    choices.push(other);
    let mut union = json!({ "anyOf": choices });
    // A generator that goes by the mapping would reject a code that comes from a field.
    let has_only_mapped_codes =
        !others.may_be_any && entries.iter().all(|entry| !entry.row().code_field);
    if matches!(code_member, Member::Code) && has_only_mapped_codes {
        union["discriminator"] = json!({ "propertyName": key, "mapping": mapping });
    }
    let union = components.add("schemas", "ApiError", union);
    around(union, layout, &object, "ErrorBody", components)
}

/// The object that holds the code, in a body that is JSON.
pub(super) fn code_object(layout: &Layout) -> Option<CodeObject> {
    schema::code_object(layout).filter(|_| layout.format() == Format::Json)
}

/// `object` for one code. `None` if that has no details there.
pub(super) fn with_typed_details(
    entry: &Entry,
    catalog: &Catalog,
    object: &CodeObject,
) -> Option<Value> {
    let details = details_of(catalog, entry.code());
    let schemas = CodeSchemas { details: &details, ..CodeSchemas::any_code() };
    let mut own = schema::object(object.members, &schemas);
    if own == schema::object(object.members, &CodeSchemas::any_code()) {
        return None;
    }
    // Each route has the same schema for a code, though it may describe the code in words of its own.
    let description = catalog
        .get(entry.code())
        .filter(|_| entry.row().same_as.is_some())
        .unwrap_or(*entry)
        .description();
    own["description"] = markdown::with_code_spans(description).into();
    Some(for_codes(own, object, &[entry.code()]))
}

/// Holds the schema of `object` to these codes, and leaves it to the open choice to describe its members.
pub(super) fn for_codes(mut schema: Value, object: &CodeObject, codes: &[&str]) -> Value {
    let (key, member) = object.code;
    let (texts, numbers): (Vec<_>, Vec<_>) =
        codes.iter().map(|code| schema::sent_code(member, code)).partition(Value::is_string);
    let kinds = [("string", texts), ("integer", numbers)].into_iter();
    let listed = kinds.filter(|(_, codes)| !codes.is_empty());
    schema["properties"][key] =
        any_of(listed.map(|(kind, codes)| json!({ "type": kind, "enum": codes })).collect());
    without_member_descriptions(&mut schema);
    schema
}

/// A reference to the body that has `inner` in the place of `object`. That is `inner` if the code is at the top.
pub(super) fn around(
    inner: Value,
    layout: &Layout,
    object: &CodeObject,
    name: &str,
    components: &mut Components,
) -> Value {
    if object.path.is_empty() {
        return inner;
    }
    let schemas =
        CodeSchemas { code_object: Some((object.members, inner)), ..CodeSchemas::any_code() };
    components.add("schemas", name, schema::body(layout, &schemas))
}

/// Under `oneOf` a body must fit one choice alone, so the open one gives up the typed codes.
pub(super) fn use_one_of(schemas: &mut Map<String, Value>) {
    for name in Vec::from_iter(schemas.keys().cloned()) {
        let Some(Union { open, code_key, typed_codes }) = Union::named(&name, schemas) else {
            continue;
        };
        if !typed_codes.is_empty() {
            schemas[&open]["properties"][code_key]["not"] = json!({ "enum": typed_codes });
        }
        if let Some(union) = schemas[&name].as_object_mut()
            && let Some(choices) = union.remove("anyOf")
        {
            union.insert("oneOf".to_owned(), choices);
        }
    }
}

/// One that [`body`] has written, whose code is a string.
struct Union {
    /// The name of its open choice.
    open: String,
    code_key: String,
    typed_codes: Vec<String>,
}

impl Union {
    fn named(name: &str, schemas: &Map<String, Value>) -> Option<Self> {
        let name_in =
            |choice: &Value| Some(choice["$ref"].as_str()?.rsplit('/').next()?.to_owned());
        let (open, typed) = schemas[name]["anyOf"].as_array()?.split_last()?;
        let open = name_in(open).filter(|open| open.starts_with(OPEN_CHOICE))?;
        let members = schemas.get(&open)?["properties"].as_object()?;
        let is_the_code = |(key, member): &(&String, &Value)| {
            member["type"] == "string"
                && (schemas[name]["discriminator"]["propertyName"] == **key
                    || member["description"] == schema::ABOUT_THE_CODE)
        };
        let code_key = members.iter().find(is_the_code)?.0.clone();
        let code_of = |choice| {
            let code = &schemas.get(&name_in(choice)?)?["properties"][&code_key]["enum"][0];
            code.as_str().map(str::to_owned)
        };
        let mut typed_codes: Vec<_> = typed.iter().filter_map(code_of).collect();
        typed_codes.sort();
        Some(Self { open, code_key, typed_codes })
    }
}

fn without_member_descriptions(object: &mut Value) {
    let members = object["properties"].as_object_mut().into_iter().flatten();
    for member in members.filter_map(|(_, member)| member.as_object_mut()) {
        if member.contains_key("type") {
            member.remove("description");
        }
    }
}

/// `SoldOut` for `sold_out` and for `sold_out_error`, and `BSE1004` for `BSE1004`.
pub(super) fn stem(code: &str) -> String {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    let start = if name.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "Code" };
    format!("{start}{}", name.strip_suffix("Error").unwrap_or(&name))
}
