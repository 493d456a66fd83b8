//! Finds, at compile time, a detail that is never sent because a member of its envelope has its key.
//!
//! As in `warning`, the answer reaches the user through a lint: dropping `FOUND` raises
//! `dropping_copy_types` unless a detail is hidden.

use crate::model::declared::const_text::same_text;
use crate::model::declared::tree::Link;
use crate::model::envelope::{Member, Members};

pub struct HiddenDetailProbe<const IS_HIDDEN: bool>;

impl HiddenDetailProbe<true> {
    pub const FOUND: String = String::new();
}

pub trait NoHiddenDetail {
    const FOUND: bool = false;
}

impl<const IS_HIDDEN: bool> NoHiddenDetail for HiddenDetailProbe<IS_HIDDEN> {}

pub const fn hides_detail(body: Members, key: &str) -> bool {
    matches!(fate(Member::Object(body), key), Fate::Hidden)
}

/// rustc gives up on a constant that takes too long, and a warning is not worth that.
const MAX_NESTED_ROWS: usize = 1000;

/// Whether a type behind `link` has such a detail.
pub const fn hides_nested_detail(body: Members, link: Link) -> bool {
    let Some(types) = link.types else { return false };
    let (mut position, mut rows_left) = (0, MAX_NESTED_ROWS);
    while let Some(listed) = types.get(position) {
        let mut rows = listed.table.rows;
        while let ([row, other_rows @ ..], 1..) = (rows, rows_left) {
            let mut details = if row.options.layout.is_none() { row.details } else { &[] };
            while let [detail, other_details @ ..] = details {
                if matches!(detail.key, Some(key) if hides_detail(body, key)) {
                    return true;
                }
                details = other_details;
            }
            (rows, rows_left) = (other_rows, rows_left - 1);
        }
        position += 1;
    }
    false
}

/// What a part of an envelope does with a detail. A later one of these beats an earlier one.
#[derive(Clone, Copy)]
enum Fate {
    HasNoPlace,
    Hidden,
    Sent,
}

impl Fate {
    const fn or(self, other: Self) -> Self {
        if other as u8 > self as u8 { other } else { self }
    }
}

/// `Layout::sends_detail` has the same rule for run time, where it can use a list of places.
const fn fate(member: Member, key: &str) -> Fate {
    let mut found = Fate::HasNoPlace;
    match member {
        Member::Details | Member::GrpcDetails => found = Fate::Sent,
        Member::Detail(own) if same_text(own, key) => found = Fate::Sent,
        Member::OrNull(inner) => found = fate(*inner, key),
        Member::Array(mut items) => {
            while let [item, rest @ ..] = items {
                (found, items) = (found.or(fate(*item, key)), rest);
            }
        }
        Member::Object(mut members)
        | Member::OptionalObject(mut members)
        | Member::ObjectInArray(mut members) => {
            let (mut is_flat, mut is_taken) = (false, false);
            while let [(own, inner), rest @ ..] = members {
                match inner {
                    Member::FlatDetails => is_flat = true,
                    _ => is_taken |= same_text(own, key),
                }
                (found, members) = (found.or(fate(*inner, key)), rest);
            }
            if is_flat {
                found = found.or(if is_taken { Fate::Hidden } else { Fate::Sent });
            }
        }
        _ => {}
    }
    found
}
