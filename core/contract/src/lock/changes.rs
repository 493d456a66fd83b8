//! How a catalog differs from its lock.

use std::collections::BTreeMap;
use std::fmt;

use apifault_runtime::catalog::Entry;
use apifault_runtime::interop::catalog::InspectCatalog;
use apifault_runtime::{Catalog, Pointer};

use super::contract::Published;
use super::facts::{self, Facts};
use super::format::{Lock, Meaning, Payload, Record};
use super::{detail_changes, details};
use crate::common::code_facts::{details_of, grpc_code};

pub(super) struct Change {
    /// Several, if their envelope has changed in one way.
    pub(super) codes: Vec<String>,
    kind: Kind,
    differences: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Added,
    Extended,
    Removed,
    Changed,
    /// A retired code is back with another meaning.
    Reused,
}

impl Change {
    pub(super) fn is_breaking(&self) -> bool {
        self.kind > Kind::Extended
    }

    pub(super) fn is_forbidden(&self) -> bool {
        self.kind == Kind::Reused
    }
}

/// One way in which a code differs, and whether that breaks clients.
pub(super) type Difference = (String, bool);

/// Brings `lock` up to date, and lists what that took, by code.
pub(super) fn apply(lock: &mut Lock, published: Published<'_>) -> Vec<Change> {
    follow_renames(lock, published);
    let catalog = published.catalog;
    let mut changes = Vec::new();
    let mut add = |code: &str, kind, differences| {
        changes.push(Change { codes: vec![code.to_owned()], kind, differences })
    };
    for (code, record) in &mut lock.records {
        if !record.is_retired && catalog.get(code).is_none() {
            (record.is_retired, record.payload.envelope) = (true, Facts::new());
            add(code, Kind::Removed, in_words(&record.meaning).into());
        }
    }
    let mut of_envelopes = BTreeMap::<_, Vec<_>>::new();
    for entry in catalog {
        let code = entry.code();
        let mut new = record_of(entry, published);
        let Some(mut old) = lock.records.remove(code) else {
            add(code, Kind::Added, in_words(&new.meaning).into());
            lock.records.insert(code.to_owned(), new);
            continue;
        };
        make_comparable(&mut old, &new, lock.version, code, catalog);
        match (old.is_retired, summary(differences(&old, &mut new))) {
            (true, Some((Kind::Changed, words))) => add(code, Kind::Reused, words),
            (true, _) => add(code, Kind::Added, in_words(&new.meaning).into()),
            (false, Some((kind, words))) => add(code, kind, words),
            (false, None) => {}
        }
        let envelope = compare("envelope", &old.payload.envelope, &new.payload.envelope);
        if let Some(change) = summary(envelope).filter(|_| !old.is_retired) {
            of_envelopes.entry(change).or_default().push(code.to_owned());
        }
        new.comments = old.comments;
        lock.records.insert(code.to_owned(), new);
    }
    changes.sort_by(|a, b| a.codes.cmp(&b.codes));
    let shared = of_envelopes.into_iter().map(|((kind, differences), codes)| Change {
        codes,
        kind,
        differences,
    });
    changes.into_iter().chain(shared).collect()
}

fn record_of(entry: &Entry, published: Published<'_>) -> Record {
    let (code, catalog) = (entry.code(), published.catalog);
    let meaning = Meaning {
        status: entry.status().as_u16(),
        error_type: entry.error_type().to_owned(),
        retry: entry.retry_class(),
    };
    let mut payload = Payload {
        details: details::of_a_code(catalog, code),
        sends: facts::sends(catalog, code),
        varying: facts::varying(catalog, code),
        envelope: facts::envelope(catalog, code),
        grpc: grpc_code(catalog, code).map(str::to_owned),
    };
    payload.sends.extend(published.answers(code));
    payload.envelope.extend(published.usual_headers(code));
    Record { meaning, payload, is_retired: false, comments: Vec::new() }
}

/// A code that no caller has seen can change its name. Its record moves to a new code that breaks nothing.
fn follow_renames(lock: &mut Lock, published: Published<'_>) {
    let catalog = published.catalog;
    let gone = lock.records.iter().filter(|(code, record)| {
        !record.is_retired
            && catalog.get(code).is_none()
            && !record.payload.may_have_sent_the_code()
    });
    for code in Vec::from_iter(gone.map(|(code, _)| code.clone())) {
        let new_codes = catalog.iter().filter(|entry| !lock.records.contains_key(entry.code()));
        let candidates = new_codes.filter_map(|entry| {
            let (mut old, mut new) = (lock.records[&code].clone(), record_of(entry, published));
            make_comparable(&mut old, &new, lock.version, entry.code(), catalog);
            let mut all = differences(&old, &mut new);
            all.extend(compare("envelope", &old.payload.envelope, &new.payload.envelope));
            all.iter().all(|(_, is_breaking)| !is_breaking).then(|| (all.len(), entry.code()))
        });
        if let Some((_, new_code)) = candidates.min()
            && let Some(record) = lock.records.remove(&code)
        {
            lock.records.insert(new_code.to_owned(), record);
        }
    }
}

/// Takes from `old` the differences that come from its format, or that no caller can see.
fn make_comparable(old: &mut Record, new: &Record, version: u64, code: &str, catalog: &Catalog) {
    fill_what_was_not_recorded(old, new, version);
    if version == 2 {
        forget_details_that_are_not_sent(&mut old.payload.details, catalog, code);
        correct_the_content_type_of_text(&mut old.payload.envelope, &new.payload.envelope);
    }
    // A name that no caller has seen, or sees now, can change.
    if !facts::sends_the_type(catalog, code) || !old.payload.may_have_sent_the_type() {
        old.meaning.error_type.clone_from(&new.meaning.error_type);
    }
    // `JsonApi` gained this member after files had been written with it.
    for (name, holds) in &new.payload.envelope {
        if name == "/errors/0/source/parameter" && holds.ends_with(facts::QUERY_PARAMETER) {
            old.payload.envelope.entry(name.clone()).or_insert_with(|| holds.clone());
        }
    }
}

/// An older format locks only what it has recorded. A retired code need not come back with its headers.
fn fill_what_was_not_recorded(old: &mut Record, new: &Record, version: u64) {
    if version == 1 {
        old.payload = new.payload.clone();
    } else if version == 2 || old.is_retired {
        old.payload.sends.clone_from(&new.payload.sends);
        old.payload.varying.clone_from(&new.payload.varying);
    }
}

/// Format 2 has a flat detail even if a member of the envelope hides it.
fn forget_details_that_are_not_sent(
    types: &mut details::DetailTypes,
    catalog: &Catalog,
    code: &str,
) {
    let sent = details_of(catalog, code);
    let declared = catalog.declarations_of(code).flat_map(Entry::details);
    for key in declared.filter_map(|detail| detail.key()) {
        if sent.iter().all(|detail| detail.key() != Some(key)) {
            let hidden = Pointer::root().join(key).to_string();
            types.retain(|at, _| *at != hidden && !at.starts_with(&format!("{hidden}/")));
        }
    }
}

/// Format 2 has a bare message as JSON, which is how it was wrongly sent.
fn correct_the_content_type_of_text(old: &mut Facts, new: &Facts) {
    let has =
        |facts: &Facts, name, start| facts.get(name).is_some_and(|own| own.starts_with(start));
    if has(old, "body", "message")
        && has(old, "content-type", "application/json")
        && has(new, "content-type", "text/plain")
    {
        old.extend(new.get("content-type").map(|now| ("content-type".to_owned(), now.clone())));
    }
}

/// Also adds to `new` what only `old` knows of the details.
fn differences(old: &Record, new: &mut Record) -> Vec<Difference> {
    let pairs = in_words(&old.meaning).into_iter().zip(in_words(&new.meaning));
    let meaning = pairs
        .filter(|(old, new)| old != new)
        .map(|(old, new)| (format!("{old} is now {new}"), true));
    let (old, new) = (&old.payload, &mut new.payload);
    let details = detail_changes::compare(&old.details, &mut new.details);
    let grpc = |payload: &Payload| {
        payload.grpc.iter().map(|name| ("code".to_owned(), name.clone())).collect()
    };
    let now_varying =
        new.varying.difference(&old.varying).map(|part| (format!("the {part} now varies"), true));
    let now_fixed = old
        .varying
        .difference(&new.varying)
        .map(|part| (format!("the {} no longer varies", part.escape_debug()), false));
    meaning
        .chain(now_varying)
        .chain(now_fixed)
        .chain(compare("gRPC", &grpc(old), &grpc(new)))
        .chain(details)
        .chain(compare("the", &old.sends, &new.sends))
        .collect()
}

pub(super) fn named(subject: &str, name: &str) -> String {
    format!("{subject} {}", name.escape_debug()).trim_end().to_owned()
}

fn compare(subject: &str, old: &Facts, new: &Facts) -> Vec<Difference> {
    let lost = old.iter().filter_map(|(name, was)| match new.get(name) {
        Some(is) if is == was => None,
        Some(is) => {
            let is_stricter = was.strip_suffix(" | null") == Some(is);
            Some((format!("{} was {was} and is now {is}", named(subject, name)), !is_stricter))
        }
        None => Some((format!("{} is gone", named(subject, name)), true)),
    });
    let added = new.iter().filter(|(name, _)| !old.contains_key(*name));
    lost.chain(added.map(|(name, is)| (format!("{} is new: {is}", named(subject, name)), false)))
        .collect()
}

fn summary(differences: Vec<Difference>) -> Option<(Kind, Vec<String>)> {
    let is_breaking = differences.iter().map(|difference| difference.1).max()?;
    let words = differences.into_iter().map(|difference| difference.0).collect();
    Some((if is_breaking { Kind::Changed } else { Kind::Extended }, words))
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = match self.kind {
            Kind::Added => "new",
            Kind::Extended => "extended",
            Kind::Removed => "removed or renamed",
            Kind::Changed => "changed",
            Kind::Reused => "retired, and back with another meaning",
        };
        write!(f, "{heading}: {:?}", self.codes[0])?;
        if self.codes.len() > 1 {
            write!(f, " and {} more", self.codes.len() - 1)?;
        }
        write!(f, " ({})", self.differences.join(", "))
    }
}

fn in_words(meaning: &Meaning) -> [String; 3] {
    let Meaning { status, error_type, retry } = meaning;
    [format!("status {status}"), format!("type {error_type:?}"), format!("retry {retry}")]
}
