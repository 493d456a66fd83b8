//! What one derived type declares.

use std::ops::Deref;

use super::{CodeFormat, DeclaredDetail, Row};
use crate::model::envelope::{Layout, Standard};

pub struct Table {
    pub name: &'static str,
    /// A hash of the declaration, since a const cannot compare addresses.
    pub id: u64,
    /// One for each variant that is not `transparent`.
    pub rows: &'static [Row],
    /// For each code, the bit that its hash picks. Tables that share no bit share no code.
    pub code_bits: u128,
    pub options: &'static TableOptions,
}

/// What most types leave alone. A table dereferences to it.
pub struct TableOptions {
    pub layout: &'static Layout,
    pub docs_url: Option<&'static str>,
    pub domain: Option<&'static str>,
    pub code_format: Option<CodeFormat>,
    pub is_generic: bool,
}

/// A static, so that rustc does not look through it again for each table.
pub static DEFAULT_TABLE_OPTIONS: TableOptions = TableOptions {
    layout: Layout::of::<Standard>(),
    docs_url: None,
    domain: None,
    code_format: None,
    is_generic: false,
};

impl Deref for Table {
    type Target = TableOptions;

    #[inline]
    fn deref(&self) -> &TableOptions {
        self.options
    }
}

/// A `transparent` variant that has an envelope, or fields with roles.
pub struct Wrapping {
    pub table: &'static Table,
    pub layout: Option<&'static Layout>,
    pub headers: &'static [&'static str],
    pub details: &'static [DeclaredDetail],
    pub has_roles: bool,
}
