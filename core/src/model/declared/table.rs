//! The static facts of one derived type.

use std::any::Any;
use std::ops::Deref;
use std::time::Duration;

use http::StatusCode;

use super::cache::{self, RowCache};
use super::doc_comment::{first_paragraph, without_links};
use super::{CodeFormat, DetailRow};
use crate::model::Retry;
use crate::model::catalog::RetryClass;
use crate::model::envelope::{Layout, Standard};

pub struct Table {
    pub name: &'static str,
    /// A hash of the declaration, since a const cannot compare addresses.
    pub id: u64,
    pub rows: &'static [Row],
    pub layout: &'static Layout,
    pub docs_url: Option<&'static str>,
    pub domain: Option<&'static str>,
    pub code_format: Option<CodeFormat>,
    pub is_generic: bool,
}

/// One variant that is not `transparent`. An internal one repeats its public variant's facts.
pub struct Row {
    pub name: &'static str,
    pub code: &'static str,
    /// Without regard to case and punctuation.
    pub code_hash: u64,
    pub error_type: &'static str,
    pub doc: &'static str,
    pub profile: &'static Profile,
}

/// The facts that many rows have in common. Sharing them makes the table quick to compile.
pub struct Profile {
    pub status: u16,
    pub retry: RetryClass,
    pub wait_ms: Option<u64>,
    pub wording: Wording,
    pub group: Option<&'static str>,
    pub internal_code: Option<&'static str>,
    /// The row that declares the code, for a `same_as` variant.
    pub same_as: Option<usize>,
    /// The variant's own, which beat those of every type.
    pub layout: Option<&'static Layout>,
    pub docs_url: Option<&'static str>,
    pub log: Option<LogLevel>,
    /// Each header's name and, unless it comes from a field, its value.
    pub headers: &'static [(&'static str, Option<&'static str>)],
    pub grpc: Option<&'static str>,
    pub help: Option<&'static str>,
    pub details: &'static [DetailRow],
    pub body_fields: bool,
    pub param_field: bool,
    /// These three are set if a field of any variant with the code has the role.
    pub status_field: bool,
    pub code_field: bool,
    pub type_field: bool,
    pub wait_field: bool,
    pub rate_limit_field: bool,
    pub deprecated: bool,
}

/// A `transparent` variant that has an envelope, or fields with roles.
pub struct Wrapping {
    pub table: &'static Table,
    pub layout: Option<&'static Layout>,
    pub headers: &'static [&'static str],
    pub details: &'static [DetailRow],
    pub has_roles: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LogLevel {
    Off,
    Debug,
    Info,
    Warn,
    Error,
}

#[derive(Clone, Copy)]
pub enum Wording {
    Description,
    Fixed(&'static str),
    Written,
}

/// A profile with nothing else in it. rustc works each out once for a crate, and not for each type.
pub struct Plain<const STATUS: u16, const IS_RETRYABLE: bool, const IS_WRITTEN: bool>;

impl<const STATUS: u16, const IS_RETRYABLE: bool, const IS_WRITTEN: bool>
    Plain<STATUS, IS_RETRYABLE, IS_WRITTEN>
{
    pub const PROFILE: &'static Profile = &Profile {
        status: STATUS,
        retry: if IS_RETRYABLE { RetryClass::Always } else { RetryClass::Never },
        wait_ms: None,
        wording: if IS_WRITTEN { Wording::Written } else { Wording::Description },
        group: None,
        internal_code: None,
        same_as: None,
        layout: None,
        docs_url: None,
        log: None,
        headers: &[],
        grpc: None,
        help: None,
        details: &[],
        body_fields: false,
        param_field: false,
        status_field: false,
        code_field: false,
        type_field: false,
        wait_field: false,
        rate_limit_field: false,
        deprecated: false,
    };
}

impl Profile {
    pub const fn with_details(&self, details: &'static [DetailRow]) -> Self {
        Self { details, body_fields: true, ..*self }
    }

    #[inline]
    pub(crate) fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    /// `None` if it depends on the value.
    #[inline]
    pub(crate) fn fixed_retry(&self) -> Option<Retry> {
        match self.retry {
            RetryClass::Never => Some(Retry::Never),
            RetryClass::Conditional => None,
            _ if self.wait_field => None,
            _ => Some(self.retry_when(Retry::Backoff, None)),
        }
    }

    /// Combines the declaration with what the value's fields say.
    #[inline]
    pub(crate) fn retry_when(&self, condition: Retry, wait: Option<Duration>) -> Retry {
        let wait = wait.or(condition.wait()).or(self.wait_ms.map(Duration::from_millis));
        match (self.retry, condition) {
            (RetryClass::Pending, _) => Retry::Poll(wait),
            (_, Retry::Never) => Retry::Never,
            _ => wait.map_or(Retry::Backoff, Retry::After),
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

impl Table {
    /// The derive lists only what differs from this.
    pub const PLAIN: Self = Self {
        name: "",
        id: 0,
        rows: &[],
        layout: Layout::of::<Standard>(),
        docs_url: None,
        domain: None,
        code_format: None,
        is_generic: false,
    };

    #[inline]
    pub(crate) fn row(&self, index: usize) -> &'static Row {
        &self.rows[index]
    }

    pub(crate) fn description(&'static self, index: usize) -> &'static str {
        self.row_cache(index).description.get_or_init(|| {
            let row = self.row(index);
            match (first_paragraph(row.doc), row.wording) {
                (None, _) => crate::model::error::reason_phrase(row.status()).to_owned(),
                // Without a doc comment, the text is the `message`, which is not rustdoc.
                (Some(text), Wording::Fixed(message)) if message == row.doc => text,
                (Some(text), _) => without_links(&text, row.doc),
            }
        })
    }

    /// `None` if the message depends on the value.
    pub(crate) fn fixed_message(&'static self, index: usize) -> Option<&'static str> {
        match self.row(index).wording {
            Wording::Description => Some(self.description(index)),
            Wording::Fixed(text) => Some(text),
            Wording::Written => None,
        }
    }

    /// The description of the row's code, which a `same_as` variant does not change.
    pub(crate) fn code_description(&'static self, index: usize) -> &'static str {
        self.description(self.row(index).same_as.unwrap_or(index))
    }

    /// Room for the encoder to keep what it works out for a row. The first `T` takes it.
    #[inline]
    pub(crate) fn memo<T: Any + Default + Send + Sync>(
        &'static self,
        index: usize,
    ) -> Option<&'static T> {
        self.row_cache(index).memo.get_or_init(|| Box::new(T::default())).downcast_ref()
    }

    #[inline]
    fn row_cache(&'static self, index: usize) -> &'static RowCache {
        &cache::of(self)[index]
    }
}

pub(crate) const fn same_meaning(a: &Row, b: &Row) -> bool {
    a.profile.status == b.profile.status
        && a.profile.retry as u8 == b.profile.retry as u8
        && same_text(a.error_type, b.error_type)
        && match (a.profile.grpc, b.profile.grpc) {
            (Some(a), Some(b)) => same_text(a, b),
            (a, b) => a.is_none() && b.is_none(),
        }
}

pub(crate) const fn same_text(a: &str, b: &str) -> bool {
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
