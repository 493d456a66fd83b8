//! The static facts of one derived type.
//!
//! rustc's time goes by the expressions that the derive writes. So a table is little more than one
//! string and a number for each row, which [`Row`] reads. What few types have stands apart.

use std::ops::Deref;

use super::{CodeFormat, FieldShape, Profile, Row, Span};
use crate::model::envelope::{Layout, Standard};

pub struct Table {
    /// A hash of the declaration, since a const cannot compare addresses.
    pub id: u64,
    /// A bit for each row, by its hash. Tables with no bit in common have no code in common.
    pub code_bits: u128,
    /// The type's name as a counted text, and then the texts of each row.
    pub text: &'static str,
    /// One for each variant that is not `transparent`.
    pub rows: &'static [u128],
    /// For the types of details that are not among the usual ones.
    pub shapes: &'static [fn() -> FieldShape],
    pub options: &'static Options,
}

pub struct Options {
    pub profiles: &'static [&'static Profile],
    pub layout: &'static Layout,
    pub docs_url: Option<&'static str>,
    pub domain: Option<&'static str>,
    pub code_format: Option<CodeFormat>,
    pub is_generic: bool,
}

/// Quicker to compile than an empty slice.
pub const NO_SHAPES: &[fn() -> FieldShape] = &[];

/// It points at a static, so that rustc does not look through it again for each table.
pub const NO_OPTIONS: &Options = &DEFAULTS;

static DEFAULTS: Options = Options {
    profiles: &[],
    layout: Layout::of::<Standard>(),
    docs_url: None,
    domain: None,
    code_format: None,
    is_generic: false,
};

/// A `transparent` variant that has an envelope, or fields with roles.
pub struct Wrapping {
    pub table: &'static Table,
    pub layout: Option<&'static Layout>,
    pub headers: &'static [&'static str],
    /// As a row's are written.
    pub details: &'static str,
    pub has_roles: bool,
}

impl Table {
    pub(crate) const fn name(&self) -> &'static str {
        Span::counted(self.text, 0).as_str()
    }

    /// Reads two counted texts for each detail: its key, which is empty for a `details` field, and
    /// its shape's position, among the usual ones and then the type's own.
    pub(crate) fn details_in(
        &self,
        mut text: &'static str,
    ) -> impl Iterator<Item = (Option<&'static str>, FieldShape)> {
        std::iter::from_fn(move || {
            let key = (!text.is_empty()).then(|| Span::counted(text, 0))?;
            let position = Span::counted(text, key.end);
            text = &text[position.end..];
            let shape = match position.as_str().parse().ok()? {
                usual @ ..FieldShape::USUAL => FieldShape::usual(usual),
                own => self.shapes[own - FieldShape::USUAL](),
            };
            Some((Some(key.as_str()).filter(|key| !key.is_empty()), shape))
        })
    }

    pub(crate) fn rows(&'static self) -> impl Iterator<Item = Row> {
        (0..self.rows.len()).map(|index| self.row(index))
    }
}

impl Deref for Table {
    type Target = Options;

    #[inline]
    fn deref(&self) -> &Options {
        self.options
    }
}
