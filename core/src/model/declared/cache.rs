//! What is worked out for a type's rows on first use.
//!
//! A table cannot hold it, since a const may not point at anything that changes, and a static for
//! each type slows the build. So this is a hash table that only grows, and is read without a lock.

use std::any::Any;
use std::sync::OnceLock;

use super::Table;

#[derive(Default)]
pub(super) struct RowCache {
    pub(super) description: OnceLock<String>,
    pub(super) memo: OnceLock<Box<dyn Any + Send + Sync>>,
}

struct Entry {
    table: &'static Table,
    rows: Box<[RowCache]>,
    next: OnceLock<Box<Entry>>,
}

static BUCKETS: [OnceLock<Box<Entry>>; 1024] = [const { OnceLock::new() }; 1024];

#[inline]
pub(super) fn of(table: &'static Table) -> &'static [RowCache] {
    let mut place = &BUCKETS[table.id as usize % BUCKETS.len()];
    loop {
        let entry = place.get_or_init(|| {
            let rows = table.rows.iter().map(|_| RowCache::default()).collect();
            Box::new(Entry { table, rows, next: OnceLock::new() })
        });
        if std::ptr::eq(entry.table, table) {
            return &entry.rows;
        }
        place = &entry.next;
    }
}
