//! Finds the codes that a route's responses list, and takes them out so that a contract can write them anew.
//!
//! A handler's attribute, aide and the `add_to` functions write each code as its type declares it: a line in
//! the description, an example, and a schema in place. What a contract has written has a `$ref` for that schema.

use std::collections::{BTreeSet, HashMap, HashSet};

use apifault_runtime::Catalog;
use apifault_runtime::catalog::Entry;
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry};
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use serde_json::Value;

use super::merge::{alternatives, any_of};
use super::responses::{as_a_route_can_list_it, headers, line};
use super::sharing::{is_same_envelope, members};
use super::varying::line_of;
use crate::common::schema::{ABOUT_THE_CODE, untyped_body};
use crate::terms::HeaderSettings;

/// Starts the name of an extension that marks or holds codes which could not yet be merged into their response.
pub const WAITING: &str = "x-apifault-";

pub(super) struct Finder<'a> {
    declared: &'a Catalog,
    by_line: HashMap<String, Vec<Entry>>,
    /// The codes that a route lists and the contract lacks, at least in that envelope.
    pub(super) strangers: BTreeSet<String>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(declared: &'a Catalog) -> Self {
        let mut by_line = HashMap::<_, Vec<_>>::new();
        for entry in declared.declarations().flat_map(as_a_route_can_list_it) {
            by_line.entry(line(&entry)).or_default().push(entry);
        }
        Self { declared, by_line, strangers: BTreeSet::new() }
    }

    /// Leaves what the response's author has written, and the codes of other types.
    pub(super) fn take_out(&mut self, response: &mut Value) -> Vec<Entry> {
        let description = response["description"].as_str().unwrap_or_default().to_owned();
        let named = description.lines().filter_map(|line| self.by_line.get(line)).flatten();
        let mut envelopes = one_for_each_envelope(named);
        envelopes.retain(|entry| has_its_schema(entry, response));
        let is_as_declared = |entry: &&Entry| match entry.layout().format() {
            Format::Empty => !has_an_example(entry, response),
            _ => envelopes.iter().any(|other| std::ptr::eq(other.layout(), entry.layout())),
        };
        let (mut found, mut kept) = (Vec::new(), Vec::new());
        for line in description.lines() {
            let own =
                Vec::from_iter(self.by_line.get(line).into_iter().flatten().filter(is_as_declared));
            if own.is_empty() {
                kept.push(line);
            }
            found.extend(own);
        }
        let description = kept.join("\n");

        let mut has_other_codes = false;
        let mut emptied = Vec::new();
        for (media_type, media) in members(response, "content") {
            let was_empty = is_empty(media);
            let others = remove_codes(media, &found, &description);
            emptied.extend((!was_empty && is_empty(media)).then(|| media_type.clone()));
            has_other_codes |= !others.is_empty();
            let is_as_declared = media["schema"].to_string().contains(ABOUT_THE_CODE);
            let is_a_stranger = |code: &String| is_as_declared || self.declared.get(code).is_none();
            self.strangers.extend(others.into_iter().filter(is_a_stranger));
        }
        if !found.is_empty() {
            response["description"] = description.into();
            if let Some(Value::Object(content)) = response.get_mut("content") {
                content.retain(|media_type, _| !emptied.contains(media_type));
            }
            if !has_other_codes {
                remove_headers(response, &found);
            }
            tidy(response);
        }
        found
    }
}

/// Comparing schemas is slow, and the codes in one envelope have the same but for the code.
fn one_for_each_envelope<'e>(entries: impl IntoIterator<Item = &'e Entry>) -> Vec<&'e Entry> {
    let mut seen = HashSet::new();
    entries.into_iter().filter(|entry| seen.insert(std::ptr::from_ref(entry.layout()))).collect()
}

fn has_its_schema(entry: &Entry, response: &Value) -> bool {
    let schema = response["content"][entry.layout().content_type()]["schema"].clone();
    alternatives(schema).iter().any(|choice| is_same_envelope(&untyped_body(entry), choice))
}

fn has_an_example(entry: &Entry, response: &Value) -> bool {
    let mut content = response["content"].as_object().into_iter().flatten();
    content.any(|(_, media)| media["examples"].get(entry.code()).is_some())
}

/// Gives the other codes that have an example there. They may share a schema with ours, which then stays.
fn remove_codes(media: &mut Value, ours: &[Entry], description: &str) -> Vec<String> {
    let Some(media) = media.as_object_mut() else { return Vec::new() };
    let Some(Value::Object(examples)) = media.get_mut("examples") else { return Vec::new() };
    let is_listed = |code: &String| line_of(code, description).is_some();
    examples.retain(|code, _| is_listed(code) || ours.iter().all(|entry| entry.code() != code));
    let others = Vec::from_iter(examples.keys().filter(|code| is_listed(code)).cloned());
    if examples.is_empty() {
        media.remove("examples");
    }
    if others.is_empty() && !ours.is_empty() {
        let mut choices = media.remove("schema").map(alternatives).unwrap_or_default();
        for ours in one_for_each_envelope(ours).into_iter().map(untyped_body) {
            choices.retain(|choice| !is_same_envelope(&ours, choice));
        }
        media.extend((!choices.is_empty()).then(|| ("schema".to_owned(), any_of(choices))));
    }
    others
}

fn remove_headers(response: &mut Value, entries: &[Entry]) {
    let Some(Value::Object(known)) = response.get_mut("headers") else { return };
    for (name, ours) in entries.iter().flat_map(|entry| headers(entry, &HeaderSettings::usual())) {
        if known.get(&name).is_some_and(|known| known["description"] == ours["description"]) {
            known.remove(&name);
        }
    }
}

fn is_empty(value: &Value) -> bool {
    value.as_object().is_some_and(|members| members.is_empty())
}

/// Removes the members that say nothing.
pub(super) fn tidy(response: &mut Value) {
    if let Some(members) = response.as_object_mut() {
        members.retain(|key, value| !is_empty(value) && !key.starts_with(WAITING));
    }
}

/// Whether the response lists a code of any type.
pub(super) fn has_codes(response: &Value) -> bool {
    let description = response["description"].as_str().unwrap_or_default();
    let content = response["content"].as_object().into_iter().flatten();
    let mut examples = content.filter_map(|(_, media)| media["examples"].as_object()).flatten();
    examples.any(|(code, _)| line_of(code, description).is_some())
}
