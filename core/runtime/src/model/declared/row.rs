//! What one variant declares.

use std::ops::Deref;
use std::time::Duration;

use http::StatusCode;

use super::DeclaredDetail;
use super::const_text::same_text;
use crate::model::Retry;
use crate::model::catalog::RetryClass;
use crate::model::envelope::Layout;
use crate::model::text::reason_phrase;

/// A variant that is not `transparent`. An internal one repeats its public variant's facts.
pub struct Row {
    /// Empty for a struct.
    pub variant: &'static str,
    pub code: &'static str,
    /// Ignores case and punctuation. The check across types could not afford to work it out.
    pub code_hash: u32,
    pub error_type: &'static str,
    pub status: u16,
    /// Empty if there is none, or if `doc_comment` has it.
    pub description: &'static str,
    pub message: MessageSource,
    pub retry: RetryClass,
    pub details: &'static [DeclaredDetail],
    pub options: &'static RowOptions,
}

/// What most variants leave alone. It stands apart because each field of a row takes time to
/// compile, even one that keeps its default. A row dereferences to it.
pub struct RowOptions {
    /// For a doc comment with links, or with a part that the macro cannot read. The function works
    /// the description out on its first call, and keeps it.
    pub doc_comment: Option<fn() -> Option<&'static str>>,
    pub wait_ms: Option<u64>,
    /// For a conditional class: the answer of a value that gives none.
    pub retries_by_default: bool,
    /// Each header's name and, unless it comes from a field, its value.
    pub headers: &'static [(&'static str, Option<&'static str>)],
    pub grpc: Option<&'static str>,
    pub help: Option<&'static str>,
    pub group: Option<&'static str>,
    pub log: Option<LogLevel>,
    pub deprecated: bool,

    /// The code for logs, of a `public_as` variant.
    pub internal_code: Option<&'static str>,
    /// The row that declares the code, for a `same_as` variant.
    pub same_as: Option<&'static Row>,

    // The variant's own, which beat those of every type.
    pub layout: Option<&'static Layout>,
    pub docs_url: Option<&'static str>,

    // Whether a field of this variant has the role.
    pub param_field: bool,
    pub provider_errors_field: bool,
    pub wait_field: bool,
    pub rate_limit_field: bool,

    // Whether a field of any variant with this code has the role.
    pub status_field: bool,
    pub code_field: bool,
    pub type_field: bool,
}

#[derive(Clone, Copy)]
pub enum MessageSource {
    Description,
    Fixed(&'static str),
    /// The value writes it: the variant has placeholders or `expose`.
    Value,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LogLevel {
    Off,
    Debug,
    Info,
    Warn,
    Error,
}

impl Deref for Row {
    type Target = RowOptions;

    #[inline]
    fn deref(&self) -> &RowOptions {
        self.options
    }
}

/// The derive lists only what differs from this.
pub const DEFAULT_ROW: Row = Row {
    variant: "",
    code: "",
    code_hash: 0,
    error_type: "",
    status: 500,
    description: "",
    message: MessageSource::Description,
    retry: RetryClass::Never,
    details: &[],
    options: &DEFAULT_ROW_OPTIONS,
};

/// A static, so that rustc does not look through it again for each row.
pub static DEFAULT_ROW_OPTIONS: RowOptions = RowOptions {
    doc_comment: None,
    wait_ms: None,
    retries_by_default: false,
    headers: &[],
    grpc: None,
    help: None,
    group: None,
    log: None,
    deprecated: false,
    internal_code: None,
    same_as: None,
    layout: None,
    docs_url: None,
    param_field: false,
    provider_errors_field: false,
    wait_field: false,
    rate_limit_field: false,
    status_field: false,
    code_field: false,
    type_field: false,
};

impl Row {
    #[inline]
    pub(crate) fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    /// `None` if the message depends on the value.
    #[inline]
    pub fn fixed_message(&self) -> Option<&'static str> {
        match self.message {
            MessageSource::Description => Some(self.description()),
            MessageSource::Fixed(text) => Some(text),
            MessageSource::Value => None,
        }
    }

    #[inline]
    pub(crate) fn description(&self) -> &'static str {
        let text = match self.description {
            "" => self.doc_comment.and_then(|read| read()),
            text => Some(text),
        };
        text.unwrap_or_else(|| reason_phrase(self.status()))
    }

    /// The description of the row's code, which a `same_as` variant does not change.
    pub(crate) fn code_description(&self) -> &'static str {
        self.same_as.unwrap_or(self).description()
    }

    /// Whether a field goes into the body, other than through the message.
    #[inline]
    pub(crate) fn has_body_fields(&self) -> bool {
        !self.details.is_empty() || self.param_field || self.provider_errors_field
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

    pub(crate) const fn means_the_same_as(&self, other: &Self) -> bool {
        self.status == other.status
            && self.retry as u8 == other.retry as u8
            && same_text(self.error_type, other.error_type)
            && match (self.options.grpc, other.options.grpc) {
                (Some(own), Some(other)) => same_text(own, other),
                (None, None) => true,
                _ => false,
            }
    }
}
