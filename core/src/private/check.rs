//! The compile-time check across `transparent` types: one meaning for each code, one format.
//!
//! It runs in rustc's interpreter, which gives up after about two million calls and loop turns.
//! So codes are found through a hash table, with hashes that the macro has made.

use super::problems::{Problem, Problems, RowInTable};
use crate::model::declared::const_text::same_text;
use crate::model::declared::tree::{Declares, MaxDepth};
use crate::model::declared::type_list::{ListedType, TypeList};
use crate::model::declared::{CodeFormat, Table};
use crate::model::grpc::may_share_a_reason;

/// Checks `T`, which has `BRANCHES` transparent variants.
pub const fn check<T: Declares<MaxDepth>, const BRANCHES: usize>() -> Problems<BRANCHES> {
    let (root, links) = T::PARTS;
    let types = TypeList::new(root, links);
    let mut problems = Problems::new(root);
    match types.over_limit {
        Some((branch, limit)) => problems.add(branch, Problem::Over(limit)),
        // The hash table's size must be a constant, and filling the large one takes time.
        None if types.rows <= 500 => check_codes(root, &types, &mut [None; 1024], &mut problems),
        None => check_codes(root, &types, &mut [None; 65_536], &mut problems),
    }
    problems
}

/// A code in the hash table. A pointer to its row would make each write slower than the last.
#[derive(Clone, Copy)]
struct SeenCode {
    hash: u32,
    type_position: usize,
    row_index: usize,
}

const fn check_codes<const SLOTS: usize, const BRANCHES: usize>(
    root: &Table,
    types: &TypeList,
    seen: &mut [Option<SeenCode>; SLOTS],
    problems: &mut Problems<BRANCHES>,
) {
    let mut type_position = 0;
    while let Some(listed) = types.get(type_position) {
        let format = if type_position == 0 { None } else { format_to_check(root, types, listed) };
        let (mut row_index, row_count) = (0, listed.table.rows.len());
        while row_index < row_count {
            let row = &listed.table.rows[row_index];
            let own = RowInTable { table: listed.table, row };
            // Any other repeats the code of another row.
            if let (None, None) = (row.internal_code, row.same_as) {
                if let Some(format) = format
                    && !format.fits(row.code)
                {
                    problems.add(listed.branch, Problem::Format(format, own));
                }
                let code = SeenCode { hash: row.code_hash, type_position, row_index };
                if let Some(problem) = insert(root, types, seen, code, listed) {
                    problems.add(listed.branch, problem);
                }
            }
            row_index += 1;
        }
        type_position += 1;
    }
}

/// The root's format, unless a type between it and `nested` already checks the same one.
const fn format_to_check(root: &Table, types: &TypeList, nested: ListedType) -> Option<CodeFormat> {
    if let Some(outer) = root.code_format
        && nested.checker > 0
        && let Some(checker) = types.get(nested.checker)
        && let Some(inner) = checker.table.code_format
        && same_text(outer.name(), inner.name())
    {
        return None;
    }
    root.code_format
}

/// Adds a code of `listed` to the hash table, or compares it with the one that is there.
const fn insert<const SLOTS: usize>(
    root: &Table,
    types: &TypeList,
    seen: &mut [Option<SeenCode>; SLOTS],
    code: SeenCode,
    listed: ListedType,
) -> Option<Problem> {
    let mut slot = code.hash as usize % SLOTS;
    while let Some(other) = seen[slot] {
        if other.hash == code.hash
            && let Some(other_type) = types.get(other.type_position)
        {
            let table = other_type.table;
            let first = RowInTable { table, row: &table.rows[other.row_index] };
            let second =
                RowInTable { table: listed.table, row: &listed.table.rows[code.row_index] };
            if same_text(first.row.code, second.row.code) {
                let is_reported = listed.checker > 0 && other_type.checker == listed.checker;
                if is_reported || first.row.means_the_same_as(second.row) {
                    return None;
                }
                return Some(Problem::Conflict(first, second));
            }
            if root.domain.is_some() && may_share_a_reason(first.row.code, second.row.code) {
                return Some(Problem::Reason(first, second));
            }
        }
        slot = (slot + 1) % SLOTS;
    }
    seen[slot] = Some(code);
    None
}
