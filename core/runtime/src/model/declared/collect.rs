use std::any::type_name;
use std::collections::HashMap;

use super::Wrapping;
use super::tree::{Level, Link, OnlyRows, Parts, Tree, is_derived};
use crate::model::catalog::inspect::{InspectCatalog, InspectEntry};
use crate::model::catalog::{Entry, Wrappings};
use crate::model::envelope::Layout;
use crate::model::{ApiError, Catalog};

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
    domain: Option<&'static str>,
    group: Option<&'static str>,
    wrappings: Wrappings,
}

impl Collector {
    pub fn run(collect: fn(&mut Self)) -> Catalog {
        let mut collector = Self::default();
        collect(&mut collector);
        collector.catalog
    }

    /// The catalog of a derived type. Any other has none unless it says so.
    pub(crate) fn derived<T: ApiError>() -> Catalog {
        if is_derived::<T>() { Self::run(Self::gather::<T>) } else { Catalog::default() }
    }

    pub(crate) fn gather<T: ApiError>(&mut self) {
        match T::__tree::<Level<0>>().parts() {
            Some((parts, rows)) => self.visit(type_name::<T>(), parts, rows),
            None => T::catalog().declarations().for_each(|entry| self.add(*entry)),
        }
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
            domain: outer.domain.or(entry.domain),
            group: entry.group.or(outer.group),
            wrappings: outer.wrappings.with(entry.wrappings()),
            ..entry
        });
    }

    fn visit(&mut self, type_name: &'static str, (table, links): Parts, rows: OnlyRows) {
        // The instances of a generic type share a table, but not their nested types.
        let ways = self.seen.entry((type_name, table.id)).or_default();
        let way = self.outer.wrappings.addresses();
        if ways.len() == MAX_WAYS || ways.contains(&way) {
            return;
        }
        ways.push(way);
        let outer = self.outer;
        let layout = outer.type_layout.unwrap_or(table.layout);
        let docs_url = outer.docs_url.or(table.docs_url);
        let domain = outer.domain.or(table.domain);
        // A code's own row goes in first, and so becomes its entry.
        for is_shared in [false, true] {
            for (index, row) in table.rows.iter().enumerate() {
                let is_sent = rows.is_none_or(|rows| rows.contains(&row.variant));
                if is_sent && row.internal_code.is_none() && row.same_as.is_some() == is_shared {
                    self.add(Entry {
                        table,
                        index,
                        layout,
                        docs_url,
                        domain,
                        group: row.group,
                        wrappings: Wrappings::default(),
                        has_own_words: rows.is_some(),
                    });
                }
            }
        }
        for Link { collect, group, wrapping, .. } in links {
            self.outer = Inherited {
                type_layout: Some(layout),
                variant_layout: outer.variant_layout.or(wrapping.and_then(|own| own.layout)),
                docs_url,
                domain,
                group: group.or(outer.group),
                wrappings: outer.wrappings.with(*wrapping),
            };
            collect(self);
        }
        self.outer = outer;
    }
}
