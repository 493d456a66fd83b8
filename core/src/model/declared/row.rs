//! One variant in a table. An internal one repeats its public variant's facts.
//!
//! Its number holds, from the lowest bit:
//!
//! | Bits | What |
//! |---|---|
//! | 32 | Where its code starts in the table's text |
//! | 32 | Where its code ends |
//! | 32 | A hash of the code, without regard to case and punctuation |
//! | 10 | The status |
//! | 2 | The [`Wording`] |
//! | 20 | The profile's position, among the usual ones and then the type's own |
//!
//! After the code come five counted texts, such as `5:hello`: the type, the variant's name, the doc
//! comment, the fixed message and the details.

use std::ops::Deref;
use std::sync::OnceLock;

use http::StatusCode;

use super::doc_comment::{first_paragraph, without_links};
use super::profile::USUAL;
use super::{PerRow, Profile, Span, Table};

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) table: &'static Table,
    pub(crate) index: usize,
    pub(crate) profile: &'static Profile,
    /// The top 32 bits of its number.
    facts: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wording {
    Description,
    Fixed,
    Written,
}

impl Table {
    #[inline]
    pub(crate) const fn row(&'static self, index: usize) -> Row {
        let facts = (self.rows[index] >> 96) as u32;
        let profile = match (facts >> 12) as usize {
            usual @ ..4 => &USUAL[usual],
            own => self.options.profiles[own - 4],
        };
        Row { table: self, index, profile, facts }
    }
}

/// A row's hash, and the one bit of 128 that the top of it names.
pub(crate) const fn hash_and_bit(number: u128) -> (u32, u128) {
    let hash = (number >> 64) as u32;
    (hash, 1 << (hash >> 25))
}

impl Row {
    #[inline]
    pub(crate) const fn code_span(self) -> Span {
        let number = self.table.rows[self.index];
        Span {
            text: self.table.text,
            start: number as u32 as usize,
            end: (number >> 32) as u32 as usize,
        }
    }

    /// The counted text that has `skipped` others between it and the code.
    const fn span_after_code(self, mut skipped: usize) -> Span {
        let mut span = Span::counted(self.table.text, self.code_span().end);
        while skipped > 0 {
            (span, skipped) = (Span::counted(span.text, span.end), skipped - 1);
        }
        span
    }

    #[inline]
    pub(crate) const fn code(self) -> &'static str {
        self.code_span().as_str()
    }

    pub(crate) const fn error_type(self) -> &'static str {
        self.span_after_code(0).as_str()
    }

    /// Empty for a struct.
    pub(crate) const fn name(self) -> &'static str {
        self.span_after_code(1).as_str()
    }

    fn doc(self) -> &'static str {
        self.profile.doc.unwrap_or_else(|| self.span_after_code(2).as_str())
    }

    #[inline]
    pub(crate) const fn status_number(self) -> u16 {
        self.facts as u16 & 0x3ff
    }

    #[inline]
    pub(crate) fn status(self) -> StatusCode {
        StatusCode::from_u16(self.status_number()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    #[inline]
    pub(crate) fn wording(self) -> Wording {
        match self.facts >> 10 & 3 {
            0 => Wording::Description,
            1 => Wording::Fixed,
            _ => Wording::Written,
        }
    }

    /// `None` if the message depends on the value.
    #[inline]
    pub(crate) fn fixed_message(self) -> Option<&'static str> {
        match self.wording() {
            Wording::Description => Some(self.description()),
            Wording::Fixed => Some(self.span_after_code(3).as_str()),
            Wording::Written => None,
        }
    }

    pub(crate) fn description(self) -> &'static str {
        static DESCRIPTIONS: PerRow<OnceLock<String>> = PerRow::new();
        DESCRIPTIONS.of(self).get_or_init(|| {
            let doc = self.doc();
            match first_paragraph(doc) {
                None => crate::model::error::reason_phrase(self.status()).to_owned(),
                // Without a doc comment, the text is the `message`, which is not rustdoc.
                Some(text)
                    if self.wording() == Wording::Fixed && self.fixed_message() == Some(doc) =>
                {
                    text
                }
                Some(text) => without_links(&text, doc),
            }
        })
    }

    /// The description of the row's code, which a `same_as` variant does not change.
    pub(crate) fn code_description(self) -> &'static str {
        self.table.row(self.same_as.unwrap_or(self.index)).description()
    }

    /// For [`Table::details_in`].
    pub(crate) fn details(self) -> &'static str {
        self.span_after_code(4).as_str()
    }

    pub(crate) const fn means_the_same_as(self, other: Self) -> bool {
        self.status_number() == other.status_number()
            && self.profile.retry as u8 == other.profile.retry as u8
            && self.span_after_code(0).equals(other.span_after_code(0))
            && match (self.profile.grpc, other.profile.grpc) {
                (Some(own), Some(other)) => Span::of(own).equals(Span::of(other)),
                (own, other) => matches!((own, other), (None, None)),
            }
    }
}

impl Deref for Row {
    type Target = Profile;

    #[inline]
    fn deref(&self) -> &Profile {
        self.profile
    }
}
