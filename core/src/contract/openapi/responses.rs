//! The response objects of a catalog, each complete in itself.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::merge::merge;
use crate::contract::common::code_facts::{example_value, varying_note};
use crate::contract::common::{headers, markdown, schema};
use crate::model::Catalog;
use crate::model::catalog::{Entry, RetryClass};
use crate::model::declared::SchemaDepth;
use crate::model::envelope::Format;

/// One response for each status.
pub(crate) fn by_status(catalog: &Catalog) -> BTreeMap<u16, Value> {
    let mut responses = BTreeMap::new();
    for entry in catalog.declarations() {
        let response = response(entry);
        responses
            .entry(entry.status().as_u16())
            .and_modify(|known| merge(known, &response))
            .or_insert(response);
    }
    responses
}

/// The closed list of the codes.
pub(crate) fn codes_schema(catalog: &Catalog) -> Value {
    json!({
        "type": "string",
        "enum": catalog.iter().map(Entry::code).collect::<Value>(),
        "description": "The error codes that are known today. A response may carry a newer one.",
    })
}

fn response(entry: &Entry) -> Value {
    let notes = match (entry.retry_class(), entry.is_deprecated()) {
        (_, true) => " (deprecated)",
        (RetryClass::Never, _) => "",
        (RetryClass::Always, _) => " (retryable)",
        (RetryClass::Conditional, _) => " (sometimes retryable)",
        (RetryClass::Pending, _) => " (poll again)",
    };
    let (code, description) =
        (markdown::name(entry.code()), markdown::with_code_spans(entry.description()));
    let varying = varying_note(entry).map(|note| format!(" ({note})")).unwrap_or_default();
    let mut response = json!({
        "description": format!("- {code}{notes}{varying}: {description}"),
        "headers": headers(entry),
    });
    if entry.layout.format != Format::Empty {
        response["content"][entry.layout.content_type] = json!({
            "schema": schema::untyped_body(entry),
            "examples": { entry.code(): example(entry, SchemaDepth::Shallow) },
        });
    }
    response
}

pub(super) fn headers(entry: &Entry) -> Map<String, Value> {
    let all = headers::of_its_kind(entry).into_iter().chain(headers::of_this_code(entry));
    let described = all.map(|(name, kind, description)| {
        (name.to_owned(), json!({ "description": description, "schema": { "type": kind } }))
    });
    described.collect()
}

pub(super) fn example(entry: &Entry, depth: SchemaDepth) -> Value {
    let mut example =
        json!({ "summary": entry.description(), "value": example_value(entry, depth) });
    if let Some(help) = entry.help() {
        example["description"] = markdown::with_code_spans(help).into();
    }
    example
}
