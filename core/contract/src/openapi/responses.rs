//! The response objects of a catalog, each complete in itself.

use std::collections::BTreeMap;
use std::fmt;

use apifault_runtime::Catalog;
use apifault_runtime::catalog::{Entry, RetryClass};
use apifault_runtime::http::StatusCode;
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry, SchemaDepth, in_own_words};
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use serde_json::{Map, Value, json};

use super::merge::merge;
use super::varying::hidden_in;
use crate::common::code_facts::{example_value, varying_note};
use crate::common::{headers, markdown, schema};
use crate::terms::HeaderSettings;

/// The key of a response.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// One status.
    Exact(u16),
    /// `4XX` or `5XX`, by its first digit.
    Class(u16),
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(number) => write!(f, "{number}"),
            Self::Class(digit) => write!(f, "{digit}XX"),
        }
    }
}

/// Response objects.
pub type ByStatus = BTreeMap<Status, Value>;

/// One response for each status. A code whose status varies is in each of them, and under both classes.
pub fn by_status(catalog: &Catalog) -> ByStatus {
    let mut responses = ByStatus::new();
    for entry in catalog.declarations() {
        let response = response(entry);
        add(&mut responses, Status::Exact(entry.status().as_u16()), &response);
        if entry.row().status_field {
            add(&mut responses, Status::Class(4), &response);
            add(&mut responses, Status::Class(5), &response);
        }
    }
    let by_key = |key: &str| responses.iter().find(|(status, _)| status.to_string() == key);
    let keys = responses.keys().map(Status::to_string);
    for (status, response) in hidden_in(keys, |key| Some(by_key(key)?.1.clone())) {
        add(&mut responses, status, &response);
    }
    responses
}

fn add(responses: &mut ByStatus, status: Status, new: &Value) {
    responses.entry(status).and_modify(|known| merge(known, new)).or_insert_with(|| new.clone());
}

/// What a spec says that an operation takes.
#[derive(Debug, Clone, Copy)]
pub struct Inputs<'a> {
    /// The operation's path.
    pub path: &'a str,
    /// Whether it has a `requestBody`.
    pub has_body: bool,
    /// Whether the operation or its path has a list of parameters with something in it.
    pub lists_parameters: bool,
}

/// The part of `all` with the statuses that a framework answers such an operation with.
pub fn rejections(all: &ByStatus, inputs: Inputs<'_>) -> ByStatus {
    let Inputs { path, has_body, lists_parameters } = inputs;
    // A spec may list no parameter for a `Path<u64>`, but the path shows it.
    let has_parameters = lists_parameters || path.contains('{');
    let can_occur = |status: &Status| match status {
        Status::Exact(400) => has_body || has_parameters,
        // actix-web's answer to a path parameter that does not parse.
        Status::Exact(404) => has_parameters,
        Status::Exact(413 | 415 | 422) => has_body,
        Status::Exact(500) => true,
        _ => false,
    };
    all.iter()
        .filter(|(status, _)| can_occur(status))
        .map(|(status, one)| (*status, one.clone()))
        .collect()
}

/// The closed list of the codes.
pub fn codes_schema(catalog: &Catalog) -> Value {
    json!({
        "type": "string",
        "enum": catalog.iter().map(Entry::code).collect::<Value>(),
        "description": "The error codes that are known today. A response may carry a newer one.",
    })
}

/// A code's line in a response's description. It is also how the code is found there again.
pub(super) fn line(entry: &Entry) -> String {
    let notes = match (entry.retry_class(), entry.is_deprecated()) {
        (_, true) => " (deprecated)",
        (RetryClass::Always, _) => " (retryable)",
        (RetryClass::Conditional, _) => " (sometimes retryable)",
        (RetryClass::Pending, _) => " (poll again)",
        _ => "",
    };
    let (code, description) =
        (markdown::name(entry.code()), markdown::with_code_spans(entry.description()));
    let varying = varying_note(entry).map(|note| format!(" ({note})")).unwrap_or_default();
    format!("- {code}{notes}{varying}: {description}")
}

/// In a set, a `same_as` variant has a description of its own.
pub(super) fn as_a_route_can_list_it(entry: &Entry) -> impl Iterator<Item = Entry> + Clone + use<> {
    let in_a_set =
        Some(in_own_words(*entry)).filter(|own| own.description() != entry.description());
    [*entry].into_iter().chain(in_a_set)
}

fn response(entry: &Entry) -> Value {
    let headers = headers(entry, &HeaderSettings::usual());
    let mut response = json!({ "description": line(entry), "headers": headers });
    if entry.layout().format() != Format::Empty {
        response["content"][entry.layout().content_type()] = json!({
            "schema": schema::untyped_body(entry),
            "examples": { entry.code(): example(entry, SchemaDepth::Shallow, entry.status()) },
        });
    }
    response
}

pub(super) fn headers(entry: &Entry, settings: &HeaderSettings) -> Map<String, Value> {
    let mut all = headers::of_its_kind(entry, settings);
    all.extend(headers::of_this_code(entry));
    let described = all.into_iter().map(|(name, kind, description)| {
        (name.to_owned(), json!({ "description": description, "schema": { "type": kind } }))
    });
    described.collect()
}

pub(super) fn example(entry: &Entry, depth: SchemaDepth, status: StatusCode) -> Value {
    let mut example =
        json!({ "summary": entry.description(), "value": example_value(entry, depth, status) });
    if let Some(help) = entry.help() {
        example["description"] = markdown::with_code_spans(help).into();
    }
    example
}
