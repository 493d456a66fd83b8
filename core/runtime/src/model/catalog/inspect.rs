//! What the other apifault crates read of a catalog. These are traits, so that they add nothing to the public types.

use super::{Catalog, Detail, Entry};
use crate::model::declared::{Row, Shape, Wrapping};
use crate::model::envelope::Layout;

/// Every way in which a catalog's codes are sent.
pub trait InspectCatalog {
    /// Every variant that sends a code, each code's entry before its repeats.
    fn declarations(&self) -> impl Iterator<Item = &Entry>;

    /// Every variant that sends `code`.
    fn declarations_of(&self, code: &str) -> impl Iterator<Item = &Entry> + Clone;

    /// The details of `code`, as they fit each of those variants.
    fn details_of(&self, code: &str) -> Vec<Detail>;

    /// A catalog of declarations that are known to agree.
    fn of(declarations: impl IntoIterator<Item = Entry>) -> Self;
}

#[doc(hidden)]
impl InspectCatalog for Catalog {
    fn declarations(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().flat_map(|entry| self.declarations_of(entry.code()))
    }

    fn declarations_of(&self, code: &str) -> impl Iterator<Item = &Entry> + Clone {
        let entry = self.positions.get(code).map(|&position| &self.entries[position]);
        entry.into_iter().chain(self.repeats.get(code).into_iter().flatten())
    }

    fn details_of(&self, code: &str) -> Vec<Detail> {
        Detail::of_all(self.declarations_of(code).map(Entry::details))
    }

    fn of(declarations: impl IntoIterator<Item = Entry>) -> Self {
        let mut catalog = Self::default();
        declarations.into_iter().for_each(|entry| catalog.add(entry));
        catalog
    }
}

/// The declaration behind an entry.
pub trait InspectEntry {
    /// What the variant itself declares.
    fn row(&self) -> &'static Row;

    /// The `transparent` variants around it that add something, outermost first.
    fn wrappings(&self) -> impl DoubleEndedIterator<Item = &'static Wrapping>;

    /// The envelope that it is sent in.
    fn layout(&self) -> &'static Layout;

    /// The same declaration, sent in another envelope.
    #[must_use]
    fn in_layout(self, layout: &'static Layout) -> Self;

    /// Its gRPC domain.
    fn domain(&self) -> Option<&'static str>;
}

#[doc(hidden)]
impl InspectEntry for Entry {
    fn row(&self) -> &'static Row {
        &self.table.rows[self.index]
    }

    fn wrappings(&self) -> impl DoubleEndedIterator<Item = &'static Wrapping> {
        self.wrappings.0.into_iter().flatten()
    }

    fn layout(&self) -> &'static Layout {
        self.layout
    }

    fn in_layout(self, layout: &'static Layout) -> Self {
        Self { layout, ..self }
    }

    fn domain(&self) -> Option<&'static str> {
        self.domain
    }
}

/// The JSON type of a detail.
pub fn shape_of(detail: &Detail) -> &Shape {
    &detail.shape
}

/// `entry` as a set has it.
pub fn in_own_words(entry: Entry) -> Entry {
    Entry { has_own_words: true, ..entry }
}
