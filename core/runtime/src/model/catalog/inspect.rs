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

    /// As [`Catalog::in_envelope`].
    #[must_use]
    fn in_layout(self, layout: &'static Layout) -> Self;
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

    fn in_layout(mut self, layout: &'static Layout) -> Self {
        let all = self.entries.iter_mut().chain(self.repeats.values_mut().flatten());
        all.for_each(|entry| entry.layout = layout);
        self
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

    /// Its gRPC domain.
    fn domain(&self) -> Option<&'static str>;

    /// The names of the parts that a field can replace.
    fn varying(&self) -> impl Iterator<Item = &'static str> {
        let row = self.row();
        let parts =
            [("status", row.status_field), ("code", row.code_field), ("type", row.type_field)];
        parts.into_iter().filter_map(|(name, varies)| varies.then_some(name))
    }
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

    fn domain(&self) -> Option<&'static str> {
        self.domain
    }
}

/// The type of a detail.
pub trait InspectDetail {
    /// Its JSON type.
    fn shape(&self) -> &Shape;
}

#[doc(hidden)]
impl InspectDetail for Detail {
    fn shape(&self) -> &Shape {
        &self.shape
    }
}
