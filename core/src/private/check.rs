//! The compile-time check across `transparent` types: one meaning for each code, one format.
//!
//! It runs in rustc's interpreter, which gives up after about two million calls and loop turns.
//! So codes are found through a hash table, with hashes that the macro has made.

use super::report::{Problem, Report};
use crate::model::declared::node::{Item, MAX_CODES, MAX_TYPES};
use crate::model::declared::row::hash_and_bit;
use crate::model::declared::table::Options;
use crate::model::declared::tree::{Declares, Link, MaxDepth};
use crate::model::declared::{Node, Span, Table};
use crate::model::grpc::may_share_a_reason;

/// Checks `T`, which has `BRANCHES` transparent variants.
pub const fn check_parts<T: Declares<MaxDepth>, const BRANCHES: usize>() -> Report<BRANCHES> {
    check(T::PARTS.0, T::PARTS.1)
}

/// For the usual type, with one transparent variant. Fails the build at the caller.
#[track_caller]
pub const fn check_single(table: &'static Table, link: Link) {
    if !is_plainly_sound(table, &[link]) {
        examine::<1>(table, &[link]).verdict(0);
    }
}

pub const fn check<const BRANCHES: usize>(
    table: &'static Table,
    links: &[Link],
) -> Report<BRANCHES> {
    if is_plainly_sound(table, links) { Report::new(table) } else { examine(table, links) }
}

const fn examine<const BRANCHES: usize>(table: &'static Table, links: &[Link]) -> Report<BRANCHES> {
    let root = &Node::new(table, links);
    let mut report = Report::new(table);
    match root.over_limit {
        Some((branch, limit)) => report.add(branch, Problem::Over(limit)),
        // The table's size must be a constant, and zeroing the large one takes time.
        None if root.rows <= 60 => compare::<128, BRANCHES>(root, table, &mut report),
        None if root.rows <= 500 => compare::<1024, BRANCHES>(root, table, &mut report),
        None => compare::<65_536, BRANCHES>(root, table, &mut report),
    }
    report
}

/// Whether there is no rule for nested codes, no limit passed and no code bit in two tables. That is
/// true of most small types, and much less work to find than a node is to make.
const fn is_plainly_sound(table: &Table, mut links: &[Link]) -> bool {
    let Options { domain: None, code_format: None, .. } = table.options else { return false };
    let (mut code_bits, mut types, mut rows) = (table.code_bits, 1, table.rows.len());
    while let [Link { node: Some(node), .. }, rest @ ..] = links
        && !node.reaches_cut
        && node.shared_bits | (node.code_bits & code_bits) == 0
    {
        code_bits |= node.code_bits;
        (types, rows, links) = (types + node.count, rows + node.rows, rest);
    }
    matches!(links, []) && types <= MAX_TYPES && rows <= MAX_CODES
}

const fn compare<const SLOTS: usize, const BRANCHES: usize>(
    types: &Node,
    root: &Table,
    report: &mut Report<BRANCHES>,
) {
    // A hash, a type's position plus one, and a row's. Pointers would make each write slower than the last.
    let mut slots = [(0, 0, 0); SLOTS];
    let mut position = 0;
    // Under a `domain`, codes of one table can clash too.
    let suspects = if root.options.domain.is_some() { u128::MAX } else { types.shared_bits };
    while let Some(Item { table, branch, checker: own_checker }) = types.get(position) {
        let checker = match types.get(own_checker) {
            Some(item) if own_checker > 0 => Some(item.table.options),
            _ => None,
        };
        let format = match (root.options.code_format, checker) {
            (Some(outer), Some(Options { code_format: Some(inner), .. }))
                if Span::of(outer.name()).equals(Span::of(inner.name())) =>
            {
                None
            }
            (outer, _) if position > 0 => outer,
            _ => None,
        };
        let may_matter = format.is_some() || table.code_bits & suspects != 0;
        let (mut index, rows) = (0, if may_matter { table.rows.len() } else { 0 });
        while index < rows {
            let (hash, bit) = hash_and_bit(table.rows[index]);
            let is_suspect = bit & suspects != 0;
            index += 1;
            if let (false, None) = (is_suspect, format) {
                continue;
            }
            let row = table.row(index - 1);
            // These repeat the code of another row.
            if let (Some(_), _) | (_, Some(_)) = (row.profile.internal_code, row.profile.same_as) {
                continue;
            }
            if let Some(format) = format
                && !format.fits(row.code_span())
            {
                report.add(branch, Problem::Format(format, row));
            }
            if !is_suspect {
                continue;
            }
            let mut slot = hash as usize % SLOTS;
            loop {
                let (known_hash, known_position, known_index) = slots[slot];
                if known_position == 0 {
                    slots[slot] = (hash, position + 1, index - 1);
                    break;
                }
                slot = (slot + 1) % SLOTS;
                if known_hash != hash {
                    continue;
                }
                let Some(item) = types.get(known_position - 1) else { break };
                let known = item.table.row(known_index);
                if known.code_span().equals(row.code_span()) {
                    let is_reported = checker.is_some() && item.checker == own_checker;
                    if !is_reported && !known.means_the_same_as(row) {
                        report.add(branch, Problem::Conflict(known, row));
                    }
                    break;
                }
                if root.options.domain.is_some() && may_share_a_reason(known.code(), row.code()) {
                    report.add(branch, Problem::Reason(known, row));
                    break;
                }
            }
        }
        position += 1;
    }
}
