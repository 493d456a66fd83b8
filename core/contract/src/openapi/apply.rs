//! Works out what a contract changes in a spec. Each library then makes those changes in its own types.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use apifault_runtime::Catalog;
use apifault_runtime::catalog::Entry;
use apifault_runtime::http::StatusCode;
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry, SchemaDepth};
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use serde_json::{Value, json};

use super::components::Components;
use super::listed::{Finder, tidy};
use super::merge::{any_of, merge};
use super::narrow::Schemas;
use super::responses::{Status, example, headers, line};
use super::route::{Route, check_the_version, object, paths, routes_at};
use super::{METHODS, SECTIONS, SpecError, follow_the_version, inner, object_mut, section};
use crate::terms::Terms;

/// New responses by their key, and `None` for one that goes.
type NewResponses = BTreeMap<String, Option<Value>>;

/// What [`changes`] has found.
#[derive(Debug)]
pub struct Changes {
    /// By path and method.
    responses: BTreeMap<(String, String), NewResponses>,
    /// The components that those need.
    pub components: Components,
    /// The codes that a route lists and the contract lacks. They are left as they are.
    pub strangers: BTreeSet<String>,
}

/// `missing_sections` are those that a library's components do not have.
pub fn changes(
    spec: &Value,
    terms: &Terms,
    missing_sections: &'static [&'static str],
) -> Result<Changes, SpecError> {
    check(spec)?;
    let sent = terms.sent();
    let mut writer = Writer {
        terms,
        sent: &sent,
        finder: Finder::new(&terms.declared),
        components: Components::of(spec).without(missing_sections),
    };
    let mut responses = BTreeMap::new();
    for (path, item) in paths(spec)? {
        for route in routes_at(spec, path, item)? {
            responses.insert((path.clone(), route.method.to_owned()), writer.new_responses(&route));
        }
    }
    let mut changes =
        Changes { responses, components: writer.components, strangers: writer.finder.strangers };
    changes.share_equal_responses();
    Ok(changes)
}

fn check(spec: &Value) -> Result<(), SpecError> {
    check_the_version(spec)?;
    object(&spec["components"], "`components`")?;
    SECTIONS
        .iter()
        .try_for_each(|name| object(&spec["components"][name], &format!("`{name}`")).map(drop))
}

impl Changes {
    /// The responses of one operation that change, by their key. `None` stands for one that goes.
    pub fn take(&mut self, path: &str, method: &str) -> NewResponses {
        self.responses.remove(&(path.to_owned(), method.to_owned())).unwrap_or_default()
    }

    /// Makes the changes in the spec that they were worked out from.
    pub fn write(self, spec: &mut Value) -> Result<(), SpecError> {
        for ((path, method), new) in self.responses.into_iter().filter(|(_, new)| !new.is_empty()) {
            let item = &mut spec["paths"][path];
            let owner =
                if METHODS.contains(&&*method) { item } else { &mut item["additionalOperations"] };
            let responses = inner(object_mut(&mut owner[method], "the operation")?, "responses")?;
            for (key, response) in new {
                match response {
                    Some(response) => responses.insert(key, response),
                    None => responses.remove(&key),
                };
            }
        }
        for (name, added) in self.components.added {
            section(spec, name)?.extend(added);
        }
        follow_the_version(spec)
    }

    fn share_equal_responses(&mut self) {
        let mut uses = HashMap::<String, usize>::new();
        for response in self.responses.values().flat_map(BTreeMap::values).flatten() {
            *uses.entry(response.to_string()).or_default() += 1;
        }
        for (key, response) in self.responses.values_mut().flatten() {
            if let Some(response) = response.as_mut().filter(|one| uses[&one.to_string()] > 1) {
                *response =
                    self.components.add("responses", &format!("Error{key}"), response.take());
            }
        }
    }
}

struct Writer<'a> {
    terms: &'a Terms,
    sent: &'a Catalog,
    finder: Finder<'a>,
    components: Components,
}

impl Writer<'_> {
    fn new_responses(&mut self, route: &Route<'_>) -> NewResponses {
        let before = BTreeMap::from_iter(route.responses());
        let readable =
            before.iter().filter_map(|(key, one)| Some(((*key).to_owned(), (*one)?.clone())));
        let mut responses = BTreeMap::from_iter(readable.filter(|(_, one)| one.is_object()));

        let mut listed = Vec::new();
        for (key, response) in &mut responses {
            // Without a body, nothing tells an answer that an earlier call has written from the route's own.
            let is_an_answer = |entry: &Entry| {
                let mut answers =
                    self.terms.layer.answers.iter().filter(|answer| route.can_have(answer.occurs));
                content_type(entry).is_none()
                    && answers.any(|one| one.entry == *entry && one.status.as_str() == key)
            };
            listed.extend(
                self.finder.take_out(response).into_iter().filter(|entry| !is_an_answer(entry)),
            );
        }
        let by_hand = responses.clone();
        for (status, entries) in self.by_status(route, listed) {
            let key = status.to_string();
            // A new response hides the range or the `default` that has stood for its status.
            let hidden = by_hand.get(&format!("{}XX", &key[..1])).or(by_hand.get("default"));
            let hidden = || {
                hidden.filter(|_| key.starts_with(['4', '5'])).cloned().unwrap_or_else(|| json!({}))
            };
            // A response in another file cannot be added to.
            if before.get(&*key).is_none_or(Option::is_some) {
                self.add(responses.entry(key.clone()).or_insert_with(hidden), status, entries);
            }
        }

        responses.retain(|key, now| before.get(&**key) != Some(&Some(now)));
        let unless_empty =
            |now: Value| Some(now).filter(|now| *now != json!({ "description": "" }));
        responses.into_iter().map(|(key, now)| (key, unless_empty(now))).collect()
    }

    /// All that the route can send, as it is sent.
    fn by_status(&self, route: &Route<'_>, mut own: Vec<Entry>) -> BTreeMap<Status, Vec<Entry>> {
        let (layer, mut all) = (&self.terms.layer, BTreeMap::<_, Vec<_>>::new());
        if route.needs_credentials() {
            own.extend(self.terms.secured.declarations());
        }
        let own = Vec::from_iter(own.into_iter().map(|entry| layer.as_sent(entry)));
        let answers = layer.answers.iter().filter(|answer| route.can_have(answer.occurs));
        let answers = answers.map(|answer| (answer.status, answer.entry));
        for (status, entry) in own.iter().map(|entry| (entry.status(), *entry)).chain(answers) {
            all.entry(Status::Exact(status.as_u16())).or_default().push(entry);
        }

        // An exact status hides `4XX` and `5XX`, so a code whose status varies is under each.
        let varying = Vec::from_iter(own.into_iter().filter(|entry| entry.row().status_field));
        if !varying.is_empty() {
            let written =
                route.responses().filter_map(|(key, _)| key.parse().ok().map(Status::Exact));
            let exact = written
                .chain(all.keys().copied())
                .filter(|one| matches!(one, Status::Exact(400..600)));
            for status in BTreeSet::from_iter(exact.chain([Status::Class(4), Status::Class(5)])) {
                all.entry(status).or_default().extend(&varying);
            }
        }
        all
    }

    fn add(&mut self, response: &mut Value, status: Status, mut entries: Vec<Entry>) {
        entries.retain(|entry| !is_written(entry, response));
        // With one order, equal lists share their components.
        entries.sort_by_cached_key(|entry| self.sent.iter().position(|known| known == entry));
        let content_types = BTreeSet::from_iter(entries.iter().map(content_type));
        for entry in &entries {
            let settings = &self.terms.layer.headers;
            let headers = headers(entry, settings).into_iter();
            let shared = headers
                .map(|(name, one)| (name.clone(), self.components.add("headers", &name, one)));
            merge(
                response,
                &json!({ "description": line(entry), "headers": Value::from_iter(shared) }),
            );
        }
        for media_type in content_types.into_iter().flatten() {
            let own = entries.iter().filter(|entry| content_type(entry) == Some(media_type));
            let media = self.media(&Vec::from_iter(own.copied()), status);
            merge(response, &json!({ "content": { media_type: media } }));
        }
        if !entries.is_empty() {
            tidy(response);
        }
    }

    fn media(&mut self, entries: &[Entry], status: Status) -> Value {
        let schemas = Schemas { terms: self.terms, sent: self.sent };
        let mut media = json!({ "schema": any_of(schemas.of(entries, &mut self.components)) });
        for entry in entries {
            let exact = match status {
                Status::Exact(number) => StatusCode::from_u16(number).ok(),
                Status::Class(_) => None,
            };
            if media["examples"].get(entry.code()).is_none() {
                let example = example(entry, SchemaDepth::Full, exact.unwrap_or(entry.status()));
                media["examples"][entry.code()] =
                    self.components.add("examples", entry.code(), example);
            }
        }
        media
    }
}

fn content_type(entry: &Entry) -> Option<&'static str> {
    (entry.layout().format() != Format::Empty).then(|| entry.layout().content_type())
}

/// Whether an earlier call has put the code there.
fn is_written(entry: &Entry, response: &Value) -> bool {
    let has_its_example =
        |media| response["content"][media]["examples"].get(entry.code()).is_some();
    let own_line = line(entry);
    response["description"].as_str().is_some_and(|text| text.lines().any(|known| known == own_line))
        && content_type(entry).is_none_or(has_its_example)
}
