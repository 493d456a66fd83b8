//! The compile-time check across `transparent` types: one meaning for each code, one format.
//!
//! It runs in rustc's interpreter, which gives up after about two million calls and loop turns.
//! So codes are found through a hash table, with hashes that the macro has made.

use super::problems::{Problem, Problems, RowInTable};
use crate::model::declared::const_text::same_text;
use crate::model::declared::tree::{Declares, Link, MaxDepth};
use crate::model::declared::type_list::{ListedType, MAX_CODES, MAX_TYPES, TypeList};
use crate::model::declared::{CodeFormat, RowOptions, Table, TableOptions};
use crate::model::grpc::may_share_a_reason;

/// Checks `T`, which has `BRANCHES` transparent variants.
pub const fn check<T: Declares<MaxDepth>, const BRANCHES: usize>() -> Problems<BRANCHES> {
    problems_in(T::PARTS.0, T::PARTS.1)
}

/// The same, for a type whose links can be written outside its impl.
pub const fn check_links<const BRANCHES: usize>(
    root: &'static Table,
    links: [Link; BRANCHES],
) -> Problems<BRANCHES> {
    problems_in(root, &links)
}

const fn problems_in<const BRANCHES: usize>(
    root: &'static Table,
    links: &[Link],
) -> Problems<BRANCHES> {
    let mut problems = Problems::new(root);
    if has_nothing_to_compare(root, links) {
        return problems;
    }
    let types = TypeList::new(root, links);
    match types.over_limit {
        Some((branch, limit)) => problems.add(branch, Problem::Over(limit)),
        // The hash table's size must be a constant, and filling the large one takes time.
        None if types.rows <= 500 => check_codes(root, &types, &mut [None; 1024], &mut problems),
        None => check_codes(root, &types, &mut [None; 65_536], &mut problems),
    }
    problems
}

/// Whether no code can be in two types, no rule applies to nested codes and no limit is passed.
/// Most small types end here, which spares a good part of the time that they take to compile.
const fn has_nothing_to_compare(root: &Table, mut links: &[Link]) -> bool {
    let TableOptions { domain: None, code_format: None, .. } = root.options else { return false };
    let (mut code_bits, mut types, mut rows) = (root.code_bits, 1, root.rows.len());
    while let [link, rest @ ..] = links {
        let Some(nested) = link.types else { return false };
        if nested.reaches_cut || nested.shared_bits != 0 || nested.code_bits & code_bits != 0 {
            return false;
        }
        code_bits |= nested.code_bits;
        (types, rows, links) = (types + nested.count, rows + nested.rows, rest);
    }
    types <= MAX_TYPES && rows <= MAX_CODES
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
    // Under a `domain`, even two codes of one table can clash, by their gRPC reasons.
    let suspect_bits = if root.options.domain.is_some() { u128::MAX } else { types.shared_bits };
    let mut type_position = 0;
    while let Some(listed) = types.get(type_position) {
        let format = if type_position == 0 { None } else { format_to_check(root, types, listed) };
        // Each route's enum goes through all the rows of a shared one, so most must cost few steps.
        let wanted_bits = if format.is_some() { u128::MAX } else { suspect_bits };
        let mut rows = listed.table.rows;
        while let [row, rest @ ..] = rows {
            rows = rest;
            if wanted_bits >> (row.code_hash % u128::BITS) & 1 == 0 {
                continue;
            }
            // Any other repeats the code of another row.
            let RowOptions { internal_code: None, same_as: None, .. } = row.options else {
                continue;
            };
            if let Some(format) = format
                && !format.fits(row.code)
            {
                let own = RowInTable { table: listed.table, row };
                problems.add(listed.branch, Problem::Format(format, own));
            }
            if suspect_bits >> (row.code_hash % u128::BITS) & 1 == 1 {
                let row_index = listed.table.rows.len() - rest.len() - 1;
                let code = SeenCode { hash: row.code_hash, type_position, row_index };
                if let Some(problem) = insert(root, types, seen, code, listed) {
                    problems.add(listed.branch, problem);
                }
            }
        }
        type_position += 1;
    }
}

/// The root's format, unless a type between it and `nested` already checks the same one.
const fn format_to_check(root: &Table, types: &TypeList, nested: ListedType) -> Option<CodeFormat> {
    let Some(outer) = root.options.code_format else { return None };
    let inner = match types.get(nested.checker) {
        Some(checker) if nested.checker > 0 => checker.table.options.code_format,
        _ => None,
    };
    match inner {
        Some(inner) if same_text(outer.name(), inner.name()) => None,
        _ => Some(outer),
    }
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
        let same_hash = if other.hash == code.hash { types.get(other.type_position) } else { None };
        if let Some(other_type) = same_hash {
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
            if root.options.domain.is_some() && may_share_a_reason(first.row.code, second.row.code)
            {
                return Some(Problem::Reason(first, second));
            }
        }
        slot = (slot + 1) % SLOTS;
    }
    seen[slot] = Some(code);
    None
}
