use std::any::type_name;
use std::collections::HashMap;

use super::{Table, Wrapping};
use crate::model::Catalog;
use crate::model::catalog::{Entry, Wrappings};
use crate::model::envelope::Layout;

/// The sets of wrappings that one type is listed under. Types in a cycle have very many.
const MAX_WAYS: usize = 256;

/// Gathers the rows of a type and of the types nested in it.
#[derive(Default)]
pub struct Collector {
    catalog: Catalog,
    seen: HashMap<(&'static str, u64), Vec<[Option<*const Wrapping>; 6]>>,
    outer: Inherited,
}

/// What outer types and variants decide for the codes inside them.
#[derive(Default, Clone, Copy)]
struct Inherited {
    type_layout: Option<&'static Layout>,
    variant_layout: Option<&'static Layout>,
    docs_url: Option<&'static str>,
    group: Option<&'static str>,
    wrappings: Wrappings,
}

/// A nested type: its variant's group, what that variant adds, and how to collect the type.
type Branch = (Option<&'static str>, Option<&'static Wrapping>, fn(&mut Collector));

impl Collector {
    pub fn run(collect: fn(&mut Self)) -> Catalog {
        let mut collector = Self::default();
        collect(&mut collector);
        collector.catalog
    }

    /// For a hand-written impl.
    pub(crate) fn extend(&mut self, catalog: &Catalog) {
        catalog.declarations().for_each(|entry| self.add(*entry));
    }

    fn add(&mut self, entry: Entry) {
        let (outer, row) = (self.outer, entry.row());
        self.catalog.add(Entry {
            layout: outer
                .variant_layout
                .or(row.layout)
                .or(outer.type_layout)
                .unwrap_or(entry.layout),
            docs_url: row.docs_url.or(outer.docs_url).or(entry.docs_url),
            group: entry.group.or(outer.group),
            wrappings: outer.wrappings.with(entry.wrappings()),
            ..entry
        });
    }

    pub fn visit<T>(&mut self, table: &'static Table, branches: &[Branch]) {
        // The instances of a generic type share a table, but not their nested types.
        let ways = self.seen.entry((type_name::<T>(), table.id)).or_default();
        let way = self.outer.wrappings.addresses();
        if ways.len() == MAX_WAYS || ways.contains(&way) {
            return;
        }
        ways.push(way);
        let outer = self.outer;
        let layout = outer.type_layout.unwrap_or(table.layout);
        let docs_url = outer.docs_url.or(table.docs_url);
        // A code's own row goes in first, and so becomes its entry.
        for is_shared in [false, true] {
            for (index, row) in table.rows.iter().enumerate() {
                if row.internal_code.is_none() && row.same_as.is_some() == is_shared {
                    self.add(Entry {
                        table,
                        index,
                        layout,
                        docs_url,
                        group: row.group,
                        wrappings: Wrappings::default(),
                    });
                }
            }
        }
        for (group, wrapping, collect) in branches {
            self.outer = Inherited {
                type_layout: Some(layout),
                variant_layout: outer.variant_layout.or(wrapping.and_then(|own| own.layout)),
                docs_url,
                group: group.or(outer.group),
                wrappings: outer.wrappings.with(*wrapping),
            };
            collect(self);
        }
        self.outer = outer;
    }
}
