//! A type and all the types nested in it, as a flat list.
//!
//! A node must not point at other nodes: rustc follows every path through a constant's pointers,
//! and recursive types have billions of them.

use super::Table;

pub(crate) const MAX_TYPES: usize = 1024;
pub(crate) const MAX_CODES: usize = 30_000;

#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Depth,
    Size,
}

pub struct Node {
    /// The type itself, then each distinct nested one.
    pub(crate) tables: [Option<&'static Table>; MAX_TYPES],
    /// For each table, the `transparent` variant that first leads to it.
    pub(crate) branches: [u32; MAX_TYPES],
    /// For each table, the position of a type around it whose own check reports the mistakes
    /// inside it, or 0.
    pub(crate) checkers: [u16; MAX_TYPES],
    pub(crate) count: usize,
    pub(crate) rows: usize,
    pub(crate) over_limit: Option<(usize, Limit)>,
    reaches_cut: bool,
    /// A recursive type always reaches the cut, and nothing new lies behind it.
    has_loop: bool,
}

impl Node {
    pub(crate) const EMPTY: Self = Self {
        tables: [None; MAX_TYPES],
        branches: [0; MAX_TYPES],
        checkers: [0; MAX_TYPES],
        count: 0,
        rows: 0,
        over_limit: None,
        reaches_cut: false,
        has_loop: false,
    };

    pub(crate) const CUT: Self = Self { reaches_cut: true, ..Self::EMPTY };

    pub const fn new(table: &'static Table, children: &[&Self]) -> Self {
        let mut node = Self { count: 1, rows: table.rows.len(), ..Self::EMPTY };
        node.tables[0] = Some(table);
        let mut seen = IdSet([0; MAX_TYPES * 2]);
        // Recursive variants go last: they lead to every type, and would be blamed for each.
        let mut turn = 0;
        while turn < children.len() * 2 {
            let (branch, is_last_round) = (turn % children.len(), turn >= children.len());
            let child = children[branch];
            turn += 1;
            if child.has_loop != is_last_round {
                continue;
            }
            node.reaches_cut |= child.reaches_cut;
            node.has_loop |= child.has_loop;
            if !node.absorb(table, child, branch, &mut seen) {
                node.over_limit = Some((branch, Limit::Size));
                break;
            }
            if child.reaches_cut && !child.has_loop {
                node.over_limit = Some((branch, Limit::Depth));
            }
        }
        node
    }

    /// Adds the child's tables that are new. Returns false if there are too many.
    const fn absorb(&mut self, own: &Table, child: &Self, branch: usize, seen: &mut IdSet) -> bool {
        let mut checker = 0;
        let mut position = 0;
        while position < child.count
            && let Some(table) = child.tables[position]
        {
            if table.id == own.id {
                self.has_loop = true;
            } else if seen.insert(table.id) {
                self.rows += table.rows.len();
                if self.count == MAX_TYPES || self.rows > MAX_CODES {
                    return false;
                }
                // A generic type is checked later, and types in a cycle would wait for each other.
                if position == 0 && !table.is_generic && !child.reaches_cut {
                    checker = self.count as u16;
                }
                self.tables[self.count] = Some(table);
                self.branches[self.count] = branch as u32;
                self.checkers[self.count] = checker;
                self.count += 1;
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
