//! The wording of what the check across types has found, built in a const.

use super::{CodeFormat, Table};
use crate::model::declared::Row;
use crate::model::declared::tree::MAX_DEPTH;
use crate::model::declared::type_list::{Limit, MAX_CODES, MAX_TYPES};
use crate::model::grpc::may_share_a_reason;

#[derive(Clone, Copy)]
pub(super) struct RowInTable {
    pub(super) table: &'static Table,
    pub(super) row: &'static Row,
}

impl RowInTable {
    const fn has_its_name_as_code(self) -> bool {
        let name = if self.row.variant.is_empty() { self.table.name } else { self.row.variant };
        may_share_a_reason(name, self.row.code)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Problem {
    Conflict(RowInTable, RowInTable),
    Reason(RowInTable, RowInTable),
    Format(CodeFormat, RowInTable),
    Over(Limit),
}

/// Problems that one `transparent` variant lists in full; the rest are counted.
const LISTED: usize = 5;

/// The problems of each `transparent` variant, so that each can be underlined.
#[derive(Clone, Copy)]
pub struct Problems<const BRANCHES: usize> {
    root: &'static Table,
    listed: [[Option<Problem>; LISTED]; BRANCHES],
    counts: [usize; BRANCHES],
}

impl<const BRANCHES: usize> Problems<BRANCHES> {
    pub(super) const fn new(root: &'static Table) -> Self {
        Self { root, listed: [[None; LISTED]; BRANCHES], counts: [0; BRANCHES] }
    }

    pub(super) const fn add(&mut self, branch: usize, problem: Problem) {
        if self.counts[branch] < LISTED {
            self.listed[branch][self.counts[branch]] = Some(problem);
        }
        self.counts[branch] += 1;
    }

    const fn message(&self, branch: usize) -> Text {
        let mut text = Text { bytes: [0; Text::CAPACITY], len: 0 };
        let mut index = 0;
        while index < LISTED {
            let Some(problem) = self.listed[branch][index] else { break };
            text.push(&[if index == 0 { "" } else { "\n" }]);
            text.problem(self.root.name, problem);
            index += 1;
        }
        if self.counts[branch] > LISTED {
            text.push(&["\nand "]).number(self.counts[branch] - LISTED).push(&[" more"]);
        }
        text
    }
}

/// Fails the build, at the caller, if this variant has a problem.
#[track_caller]
pub const fn assert_none_in<const BRANCHES: usize>(problems: Problems<BRANCHES>, branch: usize) {
    if problems.counts[branch] > 0 {
        panic!("{}", problems.message(branch).as_str());
    }
}

struct Text {
    bytes: [u8; Self::CAPACITY],
    len: usize,
}

impl Text {
    const CAPACITY: usize = 4096;

    const fn as_str(&self) -> &str {
        match std::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "the codes of nested types do not agree",
        }
    }

    const fn problem(&mut self, root: &str, problem: Problem) {
        match problem {
            Problem::Conflict(first, second) => self
                .push(&["the code \"", first.row.code, "\" has two meanings: "])
                .meaning(first)
                .push(&[" and "])
                .meaning(second)
                .push(&[if first.has_its_name_as_code() && second.has_its_name_as_code() {
                    "; both take it from their names, so give one of them `#[api(code = \"…\")]`, or make them agree"
                } else {
                    "; make them agree, or give one of them another code"
                }]),
            Problem::Reason(first, second) => self
                .push(&["the codes \"", first.row.code, "\" of "])
                .owner(first)
                .push(&[" and \"", second.row.code, "\" of "])
                .owner(second)
                .push(&[" could share a gRPC reason; make them differ in a letter or a digit"]),
            Problem::Format(format, nested) => self
                .push(&["the code \"", nested.row.code, "\" of "])
                .owner(nested)
                .push(&[" does not fit the `code_format` \"", format.name(), "\" of `", root])
                .push(&["`; change the code or the format"]),
            Problem::Over(Limit::Depth) => self
                .push(&["`transparent` types nest more than "])
                .number(MAX_DEPTH)
                .push(&[" deep in `", root, "`; remove a level"]),
            Problem::Over(Limit::Size) => self
                .push(&["`", root, "` holds more than "])
                .number(MAX_TYPES)
                .push(&[" types or "])
                .number(MAX_CODES)
                .push(&[" codes; nest a part of them as `Box<dyn ApiError>`"]),
        };
    }

    const fn owner(&mut self, RowInTable { table, row }: RowInTable) -> &mut Self {
        self.push(&[
            "`",
            table.name,
            if row.variant.is_empty() { "" } else { "::" },
            row.variant,
            "`",
        ])
    }

    const fn meaning(&mut self, declared: RowInTable) -> &mut Self {
        let row = declared.row;
        self.owner(declared).push(&[" (status "]).number(row.status as usize).push(&[
            ", type \"",
            row.error_type,
            "\", retry ",
            row.retry.as_str(),
            if row.options.grpc.is_some() { ", gRPC " } else { "" },
            match row.options.grpc {
                Some(name) => name,
                None => "",
            },
            ")",
        ])
    }

    /// Leaves out any piece that does not fit, so that the text stays UTF-8.
    const fn push(&mut self, mut pieces: &[&str]) -> &mut Self {
        while let [piece, rest @ ..] = pieces {
            if piece.len() <= Self::CAPACITY - self.len {
                let mut bytes = piece.as_bytes();
                while let [byte, later @ ..] = bytes {
                    self.bytes[self.len] = *byte;
                    (self.len, bytes) = (self.len + 1, later);
                }
            }
            pieces = rest;
        }
        self
    }

    const fn number(&mut self, number: usize) -> &mut Self {
        if number >= 10 {
            self.number(number / 10);
        }
        self.push(&[["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"][number % 10]])
    }
}
