//! The classes and tables of `client.py`.

use std::collections::BTreeMap;

use serde_json::Value;

use super::class_names::ClassNames;
use super::{details_of, envelopes, telling_message, with_tables};
use crate::common::schema;
use crate::reference::Reference;
use crate::reference::typescript::{add_once, literal};

pub(in crate::reference) fn module(reference: &Reference) -> String {
    let text = |text: &str| literal(&text.into());
    let (mut names, mut classes, mut rows) = (ClassNames::default(), String::new(), String::new());
    for entry in &reference.catalog {
        let name = names.next(entry);
        let (schema, is_optional) = details_of(reference, entry);
        let mut types = Types { class: &name, dictionaries: Vec::new() };
        let details = match types.of(&schema) {
            any if any == ANY => String::new(),
            own => format!("\n    details: {own}{}\n", if is_optional { " | None" } else { "" }),
        };
        classes.extend(types.dictionaries);
        let mark = if entry.is_deprecated() { DEPRECATED } else { "" };
        classes += &format!(
            "\n{mark}class {name}(ResponseError):\n    {}\n{details}\n",
            text(entry.description())
        );

        let message = telling_message(reference, entry).map(|own| format!(", {}", text(own)));
        let excuse = if entry.is_deprecated() { USES_DEPRECATED } else { "" };
        rows += &format!(
            "    {}: _Code({name}, {}, {}, \"{}\"{}),{excuse}\n",
            text(entry.code()),
            text(entry.error_type()),
            entry.status().as_u16(),
            entry.retry_class(),
            message.unwrap_or_default(),
        );
    }
    let tables = format!(
        "# A key need not be a name, and a description may be long.\n# ruff: noqa: E501, RUF100, UP013\n\n{classes}\n\
         _CODES: dict[str, _Code] = {{\n{rows}}}\n\n\
         _ENVELOPES: list[dict[str, typing.Any]] = [\n{}]",
        envelopes::table(&reference.catalog, "    "),
    );
    with_tables(reference, &names.making_room_in(include_str!("client.py")), "#", &tables)
}

const DEPRECATED: &str = "@_deprecated(\"The service has deprecated this code.\")\n";
const USES_DEPRECATED: &str = "  # type: ignore[deprecated, unused-ignore]";
const ANY: &str = "typing.Any";

/// Writes the Python for a JSON Schema, and collects the `TypedDict`s that it needs.
struct Types<'a> {
    class: &'a str,
    dictionaries: Vec<String>,
}

impl Types<'_> {
    fn of(&mut self, schema: &Value) -> String {
        let list = |key: &str| schema[key].as_array().filter(|items| !items.is_empty());
        let choices: Vec<_> = if let Some(value) = schema.get("const") {
            vec![constant(value)]
        } else if let Some(values) = list("enum") {
            values.iter().map(constant).collect()
        } else if let Some(choices) = list("anyOf").or(list("oneOf")) {
            // Python cannot add members to each choice of a union.
            let has_more = schema.get("properties").is_some();
            choices.iter().map(|own| if has_more { ANY.to_owned() } else { self.of(own) }).collect()
        } else if let Some(kinds) = list("type") {
            kinds.iter().map(|kind| self.of_kind(kind, schema)).collect()
        } else {
            vec![self.of_kind(&schema["type"], schema)]
        };
        if choices.iter().any(|choice| choice == ANY) {
            return ANY.to_owned();
        }
        let mut distinct = Vec::new();
        choices.into_iter().for_each(|choice| add_once(&mut distinct, choice));
        distinct.join(" | ")
    }

    fn of_kind(&mut self, kind: &Value, schema: &Value) -> String {
        match kind.as_str() {
            Some("integer") => "int".to_owned(),
            Some("number") => "float".to_owned(),
            Some("string") => "str".to_owned(),
            Some("boolean") => "bool".to_owned(),
            Some("null") => "None".to_owned(),
            Some("array") if schema.get("prefixItems").is_some() => format!("list[{ANY}]"),
            Some("array") => format!("list[{}]", self.of(&schema["items"])),
            Some("object") => self.object(schema),
            _ => ANY.to_owned(),
        }
    }

    fn object(&mut self, schema: &Value) -> String {
        let Some(properties) = schema["properties"].as_object().filter(|all| !all.is_empty())
        else {
            return format!("dict[str, {}]", self.of(&schema["additionalProperties"]));
        };
        let (mut required, mut optional) = (String::new(), String::new());
        for (key, member) in BTreeMap::from_iter(properties) {
            let is_required = schema::requires(schema, key);
            let line = format!("    {}: {},\n", literal(&key.as_str().into()), self.of(member));
            *(if is_required { &mut required } else { &mut optional }) += &line;
        }
        // Python 3.10 has no `NotRequired`, so a type with both kinds of key has a base for each.
        let kinds = [(required, ""), (optional, ", total=False")];
        let bases =
            kinds.into_iter().filter(|(members, _)| !members.is_empty()).map(|(members, total)| {
                self.declare(|name| {
                    format!("{name} = typing.TypedDict(\"{name}\", {{\n{members}}}{total})")
                })
            });
        match &*bases.collect::<Vec<_>>() {
            [only] => only.clone(),
            both => self.declare(|name| format!("class {name}({}):\n    pass", both.join(", "))),
        }
    }

    fn declare(&mut self, definition: impl FnOnce(&str) -> String) -> String {
        let name = format!("_{}_details{}", self.class, self.dictionaries.len() + 1);
        self.dictionaries.push(format!("\n{}\n\n", definition(&name)));
        name
    }
}

fn constant(value: &Value) -> String {
    match value {
        Value::Null => "None".to_owned(),
        Value::Bool(flag) => format!("typing.Literal[{}]", if *flag { "True" } else { "False" }),
        Value::String(_) => format!("typing.Literal[{}]", literal(value)),
        Value::Number(number) if !number.is_f64() => format!("typing.Literal[{number}]"),
        _ => ANY.to_owned(),
    }
}
