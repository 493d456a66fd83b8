//! Moves what the error responses of a spec repeat into its components.

use std::collections::HashMap;

use apifault_runtime::Catalog;
use apifault_runtime::catalog::Entry;
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry, SchemaDepth};
use serde::Serialize;
use serde_json::{Map, Value};

use super::components::Components;
use super::merge::{alternatives, any_of, has_same_shape};
use super::responses;
use super::typed::{self, OtherCodes};
use super::varying::{line_of, varies};
use super::version_3_0::in_3_0;
use crate::common::schema::{self, CodeSchemas};
use crate::terms::HeaderSettings;

/// Rewrites `responses`, each given with its status, and adds to `components` what they now need.
/// One that `read` cannot turn back into its type is left as it is.
pub fn share<R: Serialize>(
    responses: Vec<(String, &mut R)>,
    components: Components,
    catalog: &Catalog,
    read: impl Fn(&Value) -> Option<R>,
) -> Components {
    let mut sharing = SharedResponses::new(catalog, components);
    let responses = Vec::from_iter(responses.into_iter().map(|(status, response)| {
        let json = serde_json::to_value(&*response).unwrap_or_default();
        sharing.note_other_codes(&json);
        (status, response, json)
    }));
    let mut rewritten = Vec::new();
    let mut uses = HashMap::<String, usize>::new();
    for (status, response, mut json) in responses {
        if sharing.rewrite(&mut json)
            && let Some(new) = read(&json)
        {
            *response = new;
            let text = json.to_string();
            *uses.entry(text.clone()).or_default() += 1;
            rewritten.push((status, response, json, text));
        }
    }
    for (status, response, json, text) in rewritten {
        if uses[&text] > 1
            && let Some(new) =
                read(&sharing.components.add("responses", &format!("Error{status}"), json))
        {
            *response = new;
        }
    }
    sharing.components
}

/// For a type that holds all of what it reads.
pub fn read<T: serde::de::DeserializeOwned>(json: &Value) -> Option<T> {
    T::deserialize(json).ok()
}

struct SharedResponses<'a> {
    catalog: &'a Catalog,
    components: Components,
    envelopes: Vec<EnvelopeGroup<'a>>,
}

/// The codes that are sent in one shape.
struct EnvelopeGroup<'a> {
    /// Its schema for any code, which tells it from the others.
    open: Value,
    untyped: Value,
    entries: Vec<&'a Entry>,
    others: OtherCodes,
    /// Made on first use.
    reference: Option<Value>,
}

impl<'a> SharedResponses<'a> {
    fn new(catalog: &'a Catalog, components: Components) -> Self {
        let mut envelopes = Vec::<EnvelopeGroup<'_>>::new();
        for entry in catalog.declarations() {
            let open = schema::body(entry.layout(), &CodeSchemas::any_code());
            match envelopes.iter_mut().find(|known| known.open == open) {
                // A code's declarations come together.
                Some(known)
                    if known.entries.last().is_some_and(|last| last.code() == entry.code()) => {}
                Some(known) => known.entries.push(entry),
                None => envelopes.push(EnvelopeGroup {
                    open,
                    untyped: schema::untyped_body(entry),
                    entries: vec![entry],
                    others: OtherCodes::default(),
                    reference: None,
                }),
            }
        }
        Self { catalog, components, envelopes }
    }

    /// A response can have codes that the catalog lacks. They get the shared schema too.
    fn note_other_codes(&mut self, response: &Value) {
        let description = response["description"].as_str().unwrap_or_default();
        for (_, content) in response["content"].as_object().into_iter().flatten() {
            let examples = content["examples"].as_object().into_iter().flatten();
            let others =
                examples.map(|(code, _)| code).filter(|code| self.catalog.get(code).is_none());
            for code in others {
                let Some(line) = line_of(code, description) else { continue };
                let choices = alternatives(content["schema"].clone());
                for group in &mut self.envelopes {
                    if choices.iter().any(|choice| is_same_envelope(&group.untyped, choice)) {
                        group.others.known.insert(code.clone());
                        group.others.may_be_any |= varies(line, "code");
                    }
                }
            }
        }
    }

    /// Returns whether the response has any of the catalog's codes, which its examples tell.
    fn rewrite(&mut self, response: &mut Value) -> bool {
        let mut headers = Vec::new();
        for content in
            members(response, "content").filter_map(|(_, content)| content.as_object_mut())
        {
            let mut codes = Vec::new();
            let examples = content.get_mut("examples").and_then(Value::as_object_mut);
            for (code, example) in examples.into_iter().flatten() {
                let declarations = self.catalog.declarations_of(code);
                let is_it = |entry: &Entry| {
                    responses::example(entry, SchemaDepth::Shallow, entry.status()) == *example
                };
                if let Some(entry) =
                    declarations.clone().flat_map(responses::as_a_route_can_list_it).find(is_it)
                {
                    codes.push(entry.code());
                    headers.extend(
                        declarations
                            .flat_map(|way| responses::headers(way, &HeaderSettings::usual())),
                    );
                    *example = self.components.add(
                        "examples",
                        code,
                        responses::example(&entry, SchemaDepth::Full, entry.status()),
                    );
                }
            }
            if !codes.is_empty() {
                self.rewrite_schema(content, &codes);
            }
        }
        for (name, header) in members(response, "headers") {
            if headers
                .iter()
                .any(|ours| ours.0 == *name && ours.1["description"] == header["description"])
            {
                *header = self.components.add("headers", name, header.take());
            }
        }
        !headers.is_empty()
    }

    fn rewrite_schema(&mut self, content: &mut Map<String, Value>, codes: &[&str]) {
        let Some(schema) = content.get_mut("schema") else { return };
        let mut choices = Vec::new();
        for choice in alternatives(schema.take()) {
            // Envelopes that differ only in a constant have been merged into one choice.
            let meant = self.envelopes.iter_mut().filter(|known| {
                is_same_envelope(&known.untyped, &choice)
                    && known.entries.iter().any(|entry| codes.contains(&entry.code()))
            });
            let references = meant.map(|EnvelopeGroup { entries, others, reference, .. }| {
                let typed = || typed::body(entries, others, self.catalog, &mut self.components);
                reference.get_or_insert_with(typed).clone()
            });
            let references: Vec<_> = references.collect();
            for choice in if references.is_empty() { vec![choice] } else { references } {
                if !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
        }
        *schema = any_of(choices);
    }
}

pub(super) fn members<'v>(
    object: &'v mut Value,
    key: &str,
) -> impl Iterator<Item = (&'v String, &'v mut Value)> + use<'v> {
    object.get_mut(key).and_then(Value::as_object_mut).into_iter().flatten()
}

/// `other` may have been through a library's types, or have been written for OpenAPI 3.0.
pub(super) fn is_same_envelope(ours: &Value, other: &Value) -> bool {
    let plain = |schema| without_empty_members(&in_3_0(schema));
    has_same_shape(&plain(ours), &plain(other))
}

/// A library leaves those out when it writes a schema again.
pub fn without_empty_members(schema: &Value) -> Value {
    let is_empty = |value: &Value| {
        value.as_array().is_some_and(Vec::is_empty) || value.as_object().is_some_and(Map::is_empty)
    };
    match schema {
        Value::Object(members) => {
            let kept = members.iter().filter(|(_, value)| !is_empty(value));
            kept.map(|(key, value)| (key.clone(), without_empty_members(value))).collect()
        }
        Value::Array(items) => items.iter().map(without_empty_members).collect(),
        other => other.clone(),
    }
}
