//! The compile-time check across `transparent` types: one meaning for each code, one format.
//!
//! It runs in rustc's interpreter, which gives up after about two million calls and loop turns.
//! So codes are found through a hash table, with hashes that the macro has made.

use super::report::{Problem, Report};
use super::tree::MAX_DEPTH;
use super::{Node, Row, Table};

pub(super) const MAX_TYPES: usize = 1024;
pub(super) const MAX_CODES: usize = 30_000;
const MAX_NODES: usize = 8192;

#[derive(Clone, Copy)]
pub enum CodeFormat {
    Snake,
    ScreamingSnake,
    /// `#` is a digit.
    Pattern(&'static str),
}

impl CodeFormat {
    pub(super) const fn name(self) -> &'static str {
        match self {
            Self::Snake => "snake_case",
            Self::ScreamingSnake => "SCREAMING_SNAKE_CASE",
            Self::Pattern(pattern) => pattern,
        }
    }

    /// The macro applies the same rule to a type's own codes, where it can underline them.
    const fn fits(self, code: &str) -> bool {
        let code = code.as_bytes();
        let (pattern, length) = (self.name().as_bytes(), code.len());
        if matches!(self, Self::Pattern(_)) && pattern.len() != length {
            return false;
        }
        let mut at = 0;
        while at < length {
            let fits = match (self, code[at]) {
                (Self::Pattern(_), byte) if pattern[at] == b'#' => byte >= b'0' && byte <= b'9',
                (Self::Pattern(_), byte) => pattern[at] == byte,
                (Self::Snake, b'a'..=b'z') | (Self::ScreamingSnake, b'A'..=b'Z') => true,
                (_, b'0'..=b'9') => at > 0,
                (_, b'_') => at > 0 && at + 1 < length && code[at - 1] != b'_',
                _ => false,
            };
            if !fits {
                return false;
            }
            at += 1;
        }
        true
    }
}

/// Checks the type at `root`, which has `BRANCHES` transparent variants.
pub const fn check<const BRANCHES: usize>(root: &'static Node) -> Report<BRANCHES> {
    let Some(table) = root.table else { return Report::new("") };
    let mut report = Report::new(table.name);
    let mut types = Types::new(table);
    types.seen_nodes.insert(root.hash);
    let mut branch = 0;
    while branch < BRANCHES {
        if let Some(problem) = types.walk(root.children[branch], branch, 1) {
            report.add(branch, problem);
            return report;
        }
        branch += 1;
    }
    // The table's size must be a constant, and zeroing the large one takes time.
    if types.rows <= 500 {
        compare::<1024, BRANCHES>(root, &types, &mut report);
    } else {
        compare::<65_536, BRANCHES>(root, &types, &mut report);
    }
    report
}

/// The distinct types in a tree, the root first, each with the branch that first led to it.
struct Types {
    tables: [&'static Table; MAX_TYPES],
    branches: [usize; MAX_TYPES],
    count: usize,
    rows: usize,
    path: [u64; MAX_DEPTH + 1],
    seen_tables: Set<{ MAX_TYPES * 2 }>,
    seen_nodes: Set<{ MAX_NODES * 2 }>,
}

impl Types {
    const fn new(root: &'static Table) -> Self {
        let mut seen_tables = Set::new();
        seen_tables.insert(root.id);
        Self {
            tables: [root; MAX_TYPES],
            branches: [usize::MAX; MAX_TYPES],
            count: 1,
            rows: root.rows.len(),
            path: [root.id; MAX_DEPTH + 1],
            seen_tables,
            seen_nodes: Set::new(),
        }
    }

    const fn walk(&mut self, node: &'static Node, branch: usize, depth: usize) -> Option<Problem> {
        let Some(table) = node.table else {
            let is_too_deep = node.reaches_cut && !self.path_has_a_loop();
            return if is_too_deep { Some(Problem::TooDeep) } else { None };
        };
        if !self.seen_nodes.insert(node.hash) {
            return None;
        }
        let is_new = self.seen_tables.insert(table.id);
        if is_new {
            self.rows += table.rows.len();
        }
        if self.seen_tables.len > MAX_TYPES
            || self.seen_nodes.len > MAX_NODES
            || self.rows > MAX_CODES
        {
            return Some(Problem::TooLarge);
        }
        if is_new {
            self.tables[self.count] = table;
            self.branches[self.count] = branch;
            self.count += 1;
        }
        self.path[depth] = table.id;
        let mut child = 0;
        while child < node.children.len() {
            if let Some(problem) = self.walk(node.children[child], branch, depth + 1) {
                return Some(problem);
            }
            child += 1;
        }
        None
    }

    /// A recursive type always reaches the cut, and nothing new lies behind it.
    const fn path_has_a_loop(&self) -> bool {
        let mut seen = Set::<{ MAX_DEPTH * 4 }>::new();
        let mut depth = 0;
        while depth <= MAX_DEPTH && seen.insert(self.path[depth]) {
            depth += 1;
        }
        depth <= MAX_DEPTH
    }
}

const fn compare<const SLOTS: usize, const BRANCHES: usize>(
    root: &'static Node,
    types: &Types,
    report: &mut Report<BRANCHES>,
) {
    // A type's position plus one, and a row's. Pointers would make each write slower than the last.
    let mut slots = [(0, 0); SLOTS];
    let mut position = 0;
    while position < types.count {
        let (table, branch) = (types.tables[position], types.branches[position]);
        let checker = if position == 0 { None } else { checked_by(root.children[branch]) };
        let format = match (types.tables[0].code_format, checker) {
            (Some(outer), Some(Table { code_format: Some(inner), .. }))
                if same_text(outer.name(), inner.name()) =>
            {
                None
            }
            (outer, _) if position > 0 => outer,
            _ => None,
        };
        let (mut index, rows) = (0, table.rows.len());
        while index < rows {
            let row = &table.rows[index];
            index += 1;
            if let Some(_internal) = row.internal_code {
                continue;
            }
            if let Some(format) = format
                && !format.fits(row.code)
            {
                report.add(branch, Problem::Format(format, (table, row)));
            }
            let mut slot = row.code_hash as usize % SLOTS;
            loop {
                let (known_position, known_index) = slots[slot];
                if known_position == 0 {
                    slots[slot] = (position + 1, index - 1);
                    break;
                }
                let known_table = types.tables[known_position - 1];
                let known = &known_table.rows[known_index];
                if known.code_hash == row.code_hash && same_text(known.code, row.code) {
                    let is_reported =
                        checker.is_some() && types.branches[known_position - 1] == branch;
                    if !is_reported && !same_meaning(known, row) {
                        report.add(branch, Problem::Conflict((known_table, known), (table, row)));
                    }
                    break;
                }
                slot = (slot + 1) % SLOTS;
            }
        }
        position += 1;
    }
}

/// The type at `node`, if its own check has already reported the mistakes inside it.
const fn checked_by(node: &Node) -> Option<&'static Table> {
    match node.table {
        Some(table) if !table.is_generic && !node.reaches_cut => Some(table),
        _ => None,
    }
}

pub(crate) const fn same_meaning(a: &Row, b: &Row) -> bool {
    a.status == b.status && a.retry as u8 == b.retry as u8 && same_text(a.error_type, b.error_type)
}

const fn same_text(a: &str, b: &str) -> bool {
    let (a, b, length) = (a.as_bytes(), b.as_bytes(), a.len());
    if b.len() != length {
        return false;
    }
    let mut at = 0;
    while at < length && a[at] == b[at] {
        at += 1;
    }
    at == length
}

/// A set of hashes. Its user must stop before it is full.
struct Set<const SLOTS: usize> {
    slots: [u64; SLOTS],
    len: usize,
}

impl<const SLOTS: usize> Set<SLOTS> {
    const fn new() -> Self {
        Self { slots: [0; SLOTS], len: 0 }
    }

    /// Returns whether the hash is new.
    const fn insert(&mut self, hash: u64) -> bool {
        // Zero marks a free slot.
        let hash = hash | (1 << 63);
        let mut slot = (hash >> 16) as usize % SLOTS;
        while self.slots[slot] != 0 {
            if self.slots[slot] == hash {
                return false;
            }
            slot = (slot + 1) % SLOTS;
        }
        self.slots[slot] = hash;
        self.len += 1;
        true
    }
}
