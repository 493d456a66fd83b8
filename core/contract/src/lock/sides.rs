//! A file that a merge has left whole on each side, as one lock again.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::changes::{self, Change};
use super::contract::Published;
use super::format::Lock;

/// As [`changes::apply`], for each code on the side that holds for it.
///
/// That is a side which has the code, in the newest format. Of two such, it is one that agrees with the
/// catalog: its branch has recorded the change that the other has not seen.
pub(super) fn apply(mut sides: Vec<Lock>, published: Published<'_>) -> (Lock, Vec<Change>) {
    let mut ranks = BTreeMap::<String, Vec<_>>::new();
    let mut changes_by_side = Vec::new();
    for (position, side) in sides.iter_mut().enumerate() {
        let recorded = BTreeSet::from_iter(side.records.keys().cloned());
        let changes = changes::apply(side, published);
        let changed = BTreeSet::from_iter(changes.iter().flat_map(|change| &change.codes));
        for code in side.records.keys() {
            let rank = (!recorded.contains(code), Reverse(side.version), changed.contains(code));
            ranks.entry(code.clone()).or_default().push((rank, position));
        }
        changes_by_side.push(changes);
    }
    let holds = |code: &str, position| {
        ranks.get(code).and_then(|all| all.iter().min()).is_some_and(|best| best.1 == position)
    };

    let (mut joined, mut all_changes) = (Lock::default(), Vec::new());
    let mut comments = BTreeMap::<String, Vec<String>>::new();
    for (position, (side, changes)) in sides.into_iter().zip(changes_by_side).enumerate() {
        for (known, new) in joined.comments.iter_mut().zip(&side.comments) {
            add_comments(known, new);
        }
        for (code, record) in side.records {
            add_comments(comments.entry(code.clone()).or_default(), &record.comments);
            if holds(&code, position) {
                joined.records.insert(code, record);
            }
        }
        for mut change in changes {
            change.codes.retain(|code| holds(code, position));
            all_changes.extend(Some(change).filter(|change| !change.codes.is_empty()));
        }
    }
    for (code, record) in &mut joined.records {
        record.comments = comments.remove(code).unwrap_or_default();
    }
    (joined, all_changes)
}

/// Both sides have the comments that neither has changed.
fn add_comments(known: &mut Vec<String>, new: &[String]) {
    let added: Vec<_> = new.iter().filter(|line| !known.contains(line)).cloned().collect();
    known.extend(added);
}
