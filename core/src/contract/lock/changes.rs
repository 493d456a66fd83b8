//! How a catalog differs from its lock.

use std::collections::BTreeMap;
use std::fmt;

use super::facts::{self, Facts, OPTIONAL};
use super::format::{Lock, Meaning, Payload, Record};
use crate::contract::common::code_facts::grpc_code;
use crate::model::Catalog;

pub(super) struct Change {
    /// Several, if their envelope has changed in one way.
    codes: Vec<String>,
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
type Difference = (String, bool);

/// Brings `lock` up to date, and lists what that took, by code.
pub(super) fn apply(lock: &mut Lock, catalog: &Catalog) -> Vec<Change> {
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
        let meaning = Meaning {
            status: entry.status().as_u16(),
            error_type: entry.error_type().to_owned(),
            retry: entry.retry_class(),
        };
        let payload = Payload {
            details: facts::details(catalog, code),
            envelope: facts::envelope(catalog, code),
            grpc: grpc_code(catalog, code).map(str::to_owned),
        };
        let mut new = Record { meaning, payload, is_retired: false, comments: Vec::new() };
        let Some(mut old) = lock.records.remove(code) else {
            add(code, Kind::Added, in_words(&new.meaning).into());
            lock.records.insert(code.to_owned(), new);
            continue;
        };
        // Format 1 locks only what it has recorded.
        if lock.version == 1 {
            old.payload = new.payload.clone();
        }
        match (old.is_retired, summary(differences(&old, &new))) {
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

fn differences(old: &Record, new: &Record) -> Vec<Difference> {
    let pairs = in_words(&old.meaning).into_iter().zip(in_words(&new.meaning));
    let meaning = pairs
        .filter(|(old, new)| old != new)
        .map(|(old, new)| (format!("{old} is now {new}"), true));
    let grpc = |record: &Record| {
        record.payload.grpc.iter().map(|name| ("code".to_owned(), name.clone())).collect()
    };
    meaning
        .chain(compare("gRPC", &grpc(old), &grpc(new)))
        .chain(compare("details", &old.payload.details, &new.payload.details))
        .collect()
}

fn compare(subject: &str, old: &Facts, new: &Facts) -> Vec<Difference> {
    let named = |name: &str| format!("{subject} {}", name.escape_debug()).trim_end().to_owned();
    let lost = old.iter().filter_map(|(name, was)| match new.get(name) {
        Some(is) if is == was => None,
        Some(is) => {
            let is_stricter =
                was.strip_prefix(OPTIONAL) == Some(is) || was.strip_suffix(" | null") == Some(is);
            Some((format!("{} was {was} and is now {is}", named(name)), !is_stricter))
        }
        None => Some((format!("{} is gone", named(name)), true)),
    });
    let added = new.iter().filter(|(name, _)| !old.contains_key(*name));
    lost.chain(added.map(|(name, is)| (format!("{} is new: {is}", named(name)), false))).collect()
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
