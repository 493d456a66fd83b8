//! The compile-time check across `transparent` types: one meaning for each code, one format.
//!
//! It runs in rustc's interpreter, which gives up after about two million calls and loop turns.
//! So codes are found through a hash table, with hashes that the macro has made.

use super::report::{Problem, Report};
use crate::model::declared::{Node, Table, same_meaning, same_text};

/// Checks the type at `root`, which has `BRANCHES` transparent variants.
pub const fn check<const BRANCHES: usize>(root: &Node) -> Report<BRANCHES> {
    let Some(table) = root.tables[0] else { return Report::new("") };
    let mut report = Report::new(table.name);
    match root.over_limit {
        Some((branch, limit)) => report.add(branch, Problem::Over(limit)),
        // The table's size must be a constant, and zeroing the large one takes time.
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
    while position < types.count
        && let Some(table) = types.tables[position]
    {
        let branch = types.branches[position] as usize;
        let checker = match types.checkers[position] {
            0 => None,
            checker => types.tables[checker as usize],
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
                let Some(known_table) = types.tables[known_position - 1] else { break };
                let known = &known_table.rows[known_index];
                if known.code_hash == row.code_hash && same_text(known.code, row.code) {
                    let is_reported = checker.is_some()
                        && types.checkers[known_position - 1] == types.checkers[position];
                    if !is_reported && !same_meaning(known, row) {
                        report.add(branch, Problem::Conflict((known_table, known), (table, row)));
                    }
                    break;
                }
                slot = (slot + 1) % SLOTS;
            }
        }
        position += 1;
    }
}
