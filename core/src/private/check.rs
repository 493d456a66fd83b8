//! The compile-time check across `transparent` types: one meaning for each code, one format.
//!
//! It runs in rustc's interpreter, which gives up after about two million calls and loop turns.
//! So codes are found through a hash table, with hashes that the macro has made.

use super::report::{Problem, Report};
use crate::model::declared::node::Item;
use crate::model::declared::tree::{Branch, Declares, Link, MaxDepth};
use crate::model::declared::{Node, Table, same_meaning, same_text};
use crate::model::grpc::may_share_a_reason;

/// Checks `T`, which has `BRANCHES` transparent variants.
pub const fn check_parts<T: Declares<MaxDepth>, const BRANCHES: usize>() -> Report<BRANCHES> {
    check(T::PARTS.0, T::PARTS.1)
}

pub const fn check_links<const BRANCHES: usize>(
    table: &'static Table,
    links: [Link; BRANCHES],
) -> Report<BRANCHES> {
    let (mut branches, mut at) = ([(None, None, links[0]); BRANCHES], 1);
    while at < BRANCHES {
        branches[at].2 = links[at];
        at += 1;
    }
    check(table, &branches)
}

const fn check<const BRANCHES: usize>(
    table: &'static Table,
    branches: &[Branch],
) -> Report<BRANCHES> {
    let root = &Node::new(table, branches);
    let mut report = Report::new(table.name);
    match root.over_limit {
        Some((branch, limit)) => report.add(branch, Problem::Over(limit)),
        // The table's size must be a constant, and zeroing the large one takes time.
        None if root.rows <= 60 => compare::<128, BRANCHES>(root, table, &mut report),
        None if root.rows <= 500 => compare::<1024, BRANCHES>(root, table, &mut report),
        None => compare::<65_536, BRANCHES>(root, table, &mut report),
    }
    report
}

const fn compare<const SLOTS: usize, const BRANCHES: usize>(
    types: &Node,
    root: &Table,
    report: &mut Report<BRANCHES>,
) {
    // A type's position plus one, and a row's. Pointers would make each write slower than the last.
    let mut slots = [(0, 0); SLOTS];
    let mut position = 0;
    while let Some(Item { table, branch, checker: own_checker }) = types.get(position) {
        let checker = match types.get(own_checker) {
            Some(item) if own_checker > 0 => Some(item.table),
            _ => None,
        };
        let format = match (root.code_format, checker) {
            (Some(outer), Some(Table { code_format: Some(inner), .. }))
                if same_text(outer.name(), inner.name()) =>
            {
                None
            }
            (outer, _) if position > 0 => outer,
            _ => None,
        };
        let (mut index, rows) = (0, table.rows.len());
        while index < rows {
            let row = &table.rows[index];
            index += 1;
            // These repeat the code of another row.
            if let (Some(_), _) | (_, Some(_)) = (row.profile.internal_code, row.profile.same_as) {
                continue;
            }
            if let Some(format) = format
                && !format.fits(row.code)
            {
                report.add(branch, Problem::Format(format, (table, row)));
            }
            let mut slot = row.code_hash as usize % SLOTS;
            loop {
                let (known_position, known_index) = slots[slot];
                if known_position == 0 {
                    slots[slot] = (position + 1, index - 1);
                    break;
                }
                let Some(Item { table: known_table, checker: known_checker, .. }) =
                    types.get(known_position - 1)
                else {
                    break;
                };
                let known = &known_table.rows[known_index];
                if known.code_hash == row.code_hash && same_text(known.code, row.code) {
                    let is_reported = checker.is_some() && known_checker == own_checker;
                    if !is_reported && !same_meaning(known, row) {
                        report.add(branch, Problem::Conflict((known_table, known), (table, row)));
                    }
                    break;
                }
                if root.domain.is_some()
                    && known.code_hash == row.code_hash
                    && may_share_a_reason(known.code, row.code)
                {
                    report.add(branch, Problem::Reason((known_table, known), (table, row)));
                    break;
                }
                slot = (slot + 1) % SLOTS;
            }
        }
        position += 1;
    }
}
