//! Finds, at compile time, a detail that is never sent because a member of its envelope has its key.
//!
//! As in `warning`, the answer reaches the user through a lint: dropping `FOUND` raises
//! `dropping_copy_types` unless a detail is hidden.

use crate::model::declared::tree::Link;
use crate::model::envelope::Members;
use crate::model::envelope::detail_fate::Fate;

pub struct HiddenDetailProbe<const IS_HIDDEN: bool>;

impl HiddenDetailProbe<true> {
    pub const FOUND: String = String::new();
}

pub trait NoHiddenDetail {
    const FOUND: bool = false;
}

impl<const IS_HIDDEN: bool> NoHiddenDetail for HiddenDetailProbe<IS_HIDDEN> {}

pub const fn hides_detail(body: Members, key: &str) -> bool {
    matches!(Fate::in_object(body, key), Fate::Hidden)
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
