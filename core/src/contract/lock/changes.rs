//! How a catalog differs from its lock.

use std::fmt;

use super::format::{Lock, Meaning, Record};
use crate::model::Catalog;

pub(super) struct Change {
    code: String,
    kind: Kind,
}

enum Kind {
    Added(Meaning),
    Removed(Meaning),
    Changed(Meaning, Meaning),
    /// A retired code is back with another meaning.
    Reused(Meaning, Meaning),
}

impl Change {
    pub(super) fn is_breaking(&self) -> bool {
        !matches!(self.kind, Kind::Added(_))
    }

    pub(super) fn is_forbidden(&self) -> bool {
        matches!(self.kind, Kind::Reused(..))
    }
}

/// Brings `lock` up to date, and lists what that took, by code.
pub(super) fn apply(lock: &mut Lock, catalog: &Catalog) -> Vec<Change> {
    let mut changes = Vec::new();
    for (code, record) in &mut lock.records {
        if !record.is_retired && catalog.get(code).is_none() {
            record.is_retired = true;
            changes
                .push(Change { code: code.clone(), kind: Kind::Removed(record.meaning.clone()) });
        }
    }
    for entry in catalog {
        let code = entry.code().to_owned();
        let new = Meaning {
            status: entry.status().as_u16(),
            error_type: entry.error_type().to_owned(),
            retry: entry.retry_class(),
        };
        // A code that was never there is added just as one that returns unchanged.
        let unknown = || Record { meaning: new.clone(), is_retired: true, comments: Vec::new() };
        let record = lock.records.entry(code.clone()).or_insert_with(unknown);
        let old = std::mem::replace(&mut record.meaning, new.clone());
        let kind = match (std::mem::take(&mut record.is_retired), old == new) {
            (false, true) => continue,
            (false, false) => Kind::Changed(old, new),
            (true, true) => Kind::Added(new),
            (true, false) => Kind::Reused(old, new),
        };
        changes.push(Change { code, kind });
    }
    changes.sort_by(|a, b| a.code.cmp(&b.code));
    changes
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let code = &self.code;
        match &self.kind {
            Kind::Added(new) => write!(f, "new: {code:?} ({})", facts(new).join(", ")),
            Kind::Removed(old) => {
                write!(f, "removed or renamed: {code:?} ({})", facts(old).join(", "))
            }
            Kind::Changed(old, new) => write!(f, "changed: {code:?} ({})", differences(old, new)),
            Kind::Reused(old, new) => {
                write!(
                    f,
                    "retired, and back with another meaning: {code:?} ({})",
                    differences(old, new)
                )
            }
        }
    }
}

fn facts(meaning: &Meaning) -> [String; 3] {
    let Meaning { status, error_type, retry } = meaning;
    [format!("status {status}"), format!("type {error_type:?}"), format!("retry {retry}")]
}

fn differences(old: &Meaning, new: &Meaning) -> String {
    let pairs = facts(old).into_iter().zip(facts(new)).filter(|(old, new)| old != new);
    pairs.map(|(old, new)| format!("{old} is now {new}")).collect::<Vec<_>>().join(", ")
}
