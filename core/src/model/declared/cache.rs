//! What is worked out for a type's rows on first use.
//!
//! A table cannot hold it, since a const may not point at anything that changes, and a static for
//! each type slows the build. So this is a hash table that only grows, and is read without a lock.

use std::sync::OnceLock;

use super::{Row, Table};

const BUCKETS: usize = 512;

/// A `T` for each row of each table that is asked about.
pub(crate) struct PerRow<T>([OnceLock<Entry<T>>; BUCKETS]);

struct Entry<T> {
    table: &'static Table,
    rows: Box<[T]>,
    next: Box<OnceLock<Self>>,
}

impl<T: Default> PerRow<T> {
    pub(crate) const fn new() -> Self {
        Self([const { OnceLock::new() }; BUCKETS])
    }

    #[inline]
    pub(crate) fn of(&self, Row { table, index, .. }: Row) -> &T {
        let mut place = &self.0[table.id as usize % BUCKETS];
        loop {
            let entry = place.get_or_init(|| {
                let rows = table.rows.iter().map(|_| T::default()).collect();
                Entry { table, rows, next: Box::default() }
            });
            if std::ptr::eq(entry.table, table) {
                return &entry.rows[index];
            }
            place = &entry.next;
        }
    }
}
