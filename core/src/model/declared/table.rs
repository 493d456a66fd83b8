//! What one derived type declares.

use super::{CodeFormat, DeclaredDetail, Row};
use crate::model::envelope::{Layout, Standard};

pub struct Table {
    pub name: &'static str,
    /// A hash of the declaration, since a const cannot compare addresses.
    pub id: u64,
    /// One for each variant that is not `transparent`.
    pub rows: &'static [Row],
    pub layout: &'static Layout,
    pub docs_url: Option<&'static str>,
    pub domain: Option<&'static str>,
    pub code_format: Option<CodeFormat>,
    pub is_generic: bool,
}

impl Table {
    /// The derive lists only what differs from this.
    pub const DEFAULT: Self = Self {
        name: "",
        id: 0,
        rows: &[],
        layout: Layout::of::<Standard>(),
        docs_url: None,
        domain: None,
        code_format: None,
        is_generic: false,
    };
}

/// A `transparent` variant that has an envelope, or fields with roles.
pub struct Wrapping {
    pub table: &'static Table,
    pub layout: Option<&'static Layout>,
    pub headers: &'static [&'static str],
    pub details: &'static [DeclaredDetail],
    pub has_roles: bool,
}
