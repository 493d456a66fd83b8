//! A type and all the types nested in it, as a flat list.
//!
//! A list must not point at other lists: rustc follows every path through a constant's pointers,
//! and recursive types have billions of them.

use super::Table;
use super::tree::Link;

pub(crate) const MAX_TYPES: usize = 1024;
pub(crate) const MAX_CODES: usize = 30_000;

/// rustc looks at each item of each constant, so room for more is made only when it is needed.
const FEW: usize = 8;

#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Depth,
    Size,
}

#[derive(Clone, Copy)]
pub(crate) struct ListedType {
    pub(crate) table: &'static Table,
    /// The `transparent` variant that first leads to it.
    pub(crate) branch: usize,
    /// The position of a type around it whose own check reports the mistakes inside it, or 0.
    pub(crate) checker: usize,
}

pub struct TypeList {
    /// The type itself, then each distinct nested one.
    first: [Option<ListedType>; FEW],
    rest: Option<[Option<ListedType>; MAX_TYPES - FEW]>,
    pub(crate) count: usize,
    pub(crate) rows: usize,
    /// The `code_bits` of all the tables, and those that more than one table has.
    pub(crate) code_bits: u128,
    pub(crate) shared_bits: u128,
    pub(crate) over_limit: Option<(usize, Limit)>,
    pub(crate) reaches_cut: bool,
    /// A recursive type always reaches the cut, and nothing new lies behind it.
    has_loop: bool,
}

impl TypeList {
    pub(crate) const EMPTY: Self = Self {
        first: [None; FEW],
        rest: None,
        count: 0,
        rows: 0,
        code_bits: 0,
        shared_bits: 0,
        over_limit: None,
        reaches_cut: false,
        has_loop: false,
    };

    const CUT: &Self = &Self { reaches_cut: true, ..Self::EMPTY };

    pub(crate) const fn new(table: &'static Table, links: &[Link]) -> Self {
        let mut list = Self::EMPTY;
        list.push(ListedType { table, branch: 0, checker: 0 });
        let mut seen = IdSet([0; MAX_TYPES * 2]);
        // Recursive variants go last: they lead to every type, and would be blamed for each.
        let mut turn = 0;
        while turn < links.len() * 2 {
            let (branch, is_second_pass) = (turn % links.len(), turn >= links.len());
            turn += 1;
            let child = match links[branch].types {
                Some(child) => child,
                None => Self::CUT,
            };
            if child.has_loop != is_second_pass {
                continue;
            }
            list.reaches_cut |= child.reaches_cut;
            list.has_loop |= child.has_loop;
            if !list.absorb(table, child, branch, &mut seen) {
                list.over_limit = Some((branch, Limit::Size));
                break;
            }
            if child.reaches_cut && !child.has_loop {
                list.over_limit = Some((branch, Limit::Depth));
            }
        }
        list
    }

    pub(crate) const fn get(&self, position: usize) -> Option<ListedType> {
        match &self.rest {
            _ if position >= self.count => None,
            Some(rest) if position >= FEW => rest[position - FEW],
            _ => self.first[position],
        }
    }

    const fn push(&mut self, item: ListedType) {
        if self.count == FEW {
            self.rest = Some([None; MAX_TYPES - FEW]);
        }
        match &mut self.rest {
            Some(rest) => rest[self.count - FEW] = Some(item),
            None => self.first[self.count] = Some(item),
        }
        self.count += 1;
        self.rows += item.table.rows.len();
        self.shared_bits |= self.code_bits & item.table.code_bits;
        self.code_bits |= item.table.code_bits;
    }

    /// Adds the child's tables that are new. Returns false if there are too many.
    const fn absorb(&mut self, own: &Table, child: &Self, branch: usize, seen: &mut IdSet) -> bool {
        let (mut checker, mut position) = (0, 0);
        while let Some(ListedType { table, .. }) = child.get(position) {
            if table.id == own.id {
                self.has_loop = true;
            } else if seen.insert(table.id) {
                if self.count == MAX_TYPES || self.rows + table.rows.len() > MAX_CODES {
                    return false;
                }
                // A generic type is checked later, and types in a cycle would wait for each other.
                if position == 0 && !table.options.is_generic && !child.reaches_cut {
                    checker = self.count;
                }
                self.push(ListedType { table, branch, checker });
            }
            position += 1;
        }
        true
    }
}

/// A hash set of table ids, in which zero marks a free slot. It is never more than half full.
struct IdSet([u64; MAX_TYPES * 2]);

impl IdSet {
    /// Returns whether the id is new.
    const fn insert(&mut self, id: u64) -> bool {
        let id = id | (1 << 63);
        let mut slot = id as usize % (MAX_TYPES * 2);
        while self.0[slot] != 0 && self.0[slot] != id {
            slot = (slot + 1) % (MAX_TYPES * 2);
        }
        std::mem::replace(&mut self.0[slot], id) == 0
    }
}
