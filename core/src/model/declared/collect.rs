use std::any::type_name;
use std::collections::HashSet;

use super::Table;
use crate::model::Catalog;
use crate::model::catalog::Entry;
use crate::model::envelope::Layout;

/// Gathers the rows of a type and of the types nested in it.
#[derive(Default)]
pub struct Collector {
    catalog: Catalog,
    seen: HashSet<(&'static str, u64)>,
    outer: Inherited,
}

/// What outer types decide for the codes inside them.
#[derive(Default, Clone, Copy)]
struct Inherited {
    layout: Option<&'static Layout>,
    docs_url: Option<&'static str>,
    group: Option<&'static str>,
}

/// A `transparent` variant: its group, and how to collect its field's type.
type Branch = (Option<&'static str>, fn(&mut Collector));

impl Collector {
    pub fn run(collect: fn(&mut Self)) -> Catalog {
        let mut collector = Self::default();
        collect(&mut collector);
        collector.catalog
    }

    /// For a hand-written impl.
    pub(crate) fn extend(&mut self, catalog: &Catalog) {
        catalog.iter().for_each(|entry| self.add(*entry));
    }

    fn add(&mut self, entry: Entry) {
        self.catalog.add(Entry {
            layout: self.outer.layout.unwrap_or(entry.layout),
            docs_url: self.outer.docs_url.or(entry.docs_url),
            group: entry.group.or(self.outer.group),
            ..entry
        });
    }

    pub fn visit<T>(&mut self, table: &'static Table, branches: &[Branch]) {
        // The instances of a generic type share a table, but not their nested types.
        if !self.seen.insert((type_name::<T>(), table.id)) {
            return;
        }
        let outer = self.outer;
        let layout = outer.layout.unwrap_or(table.layout);
        let docs_url = outer.docs_url.or(table.docs_url);
        for (index, row) in table.rows.iter().enumerate() {
            if row.internal_code.is_none() {
                self.add(Entry { table, index, layout, docs_url, group: row.group });
            }
        }
        for (group, collect) in branches {
            self.outer = Inherited { layout: Some(layout), docs_url, group: group.or(outer.group) };
            collect(self);
        }
        self.outer = outer;
    }
}
