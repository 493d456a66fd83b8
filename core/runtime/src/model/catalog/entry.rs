use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};

use http::StatusCode;

use super::inspect::InspectEntry;
use crate::model::declared::{Table, Wrapping};
use crate::model::envelope::Layout;
use crate::model::grpc;

/// What a code's declaration says about retrying. A wait is not part of it.
///
/// ```
/// use apifault::{ApiError, catalog::RetryClass};
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 503, retry_after = "2s")]
/// struct Busy;
///
/// assert_eq!(Busy::catalog().get("busy").unwrap().retry_class(), RetryClass::Always);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RetryClass {
    /// Never retryable.
    Never,
    /// Always retryable.
    Always,
    /// Each response says: the variant has `retryable_if` or a `retryable` field.
    Conditional,
    /// Not finished yet: poll.
    Pending,
}

impl RetryClass {
    /// `never`, `always`, `conditional` or `pending`.
    #[must_use]
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Never => "never",
            Self::Always => "always",
            Self::Conditional => "conditional",
            Self::Pending => "pending",
        }
    }
}

impl fmt::Display for RetryClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// One public code. Two entries are equal if code, status, type and retry class are.
///
/// ```
/// use apifault::ApiError;
///
/// /// The item is sold out.
/// #[derive(Debug, ApiError)]
/// #[api(status = 409)]
/// struct SoldOut;
///
/// let entry = SoldOut::catalog().get("sold_out").unwrap();
/// assert_eq!((entry.status().as_u16(), entry.description()), (409, "The item is sold out."));
/// ```
#[derive(Clone, Copy)]
pub struct Entry {
    pub(crate) table: &'static Table,
    pub(crate) index: usize,
    pub(crate) layout: &'static Layout,
    pub(crate) docs_url: Option<&'static str>,
    pub(crate) domain: Option<&'static str>,
    pub(crate) group: Option<&'static str>,
    pub(crate) wrappings: Wrappings,
    /// In a set, a `same_as` variant has its own description, and not its code's.
    pub(crate) has_own_words: bool,
}

/// The `transparent` variants around a code that add to it or have an envelope, outermost first.
/// Any beyond these are sent, but are not in the catalog.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wrappings(pub(super) [Option<&'static Wrapping>; 6]);

impl Wrappings {
    pub(crate) fn with(mut self, inner: impl IntoIterator<Item = &'static Wrapping>) -> Self {
        for new in inner {
            let is_its_place =
                |place: &&mut Option<&Wrapping>| place.is_none_or(|known| std::ptr::eq(known, new));
            if let Some(place) = self.0.iter_mut().find(is_its_place) {
                *place = Some(new);
            }
        }
        self
    }

    pub(crate) fn addresses(self) -> [Option<*const Wrapping>; 6] {
        self.0.map(|wrapping| wrapping.map(std::ptr::from_ref))
    }
}

impl Entry {
    /// The code.
    #[must_use]
    pub fn code(&self) -> &'static str {
        self.row().code
    }

    /// The type.
    #[must_use]
    pub fn error_type(&self) -> &'static str {
        self.row().error_type
    }

    /// The status.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.row().status()
    }

    /// The retry class.
    #[must_use]
    pub fn retry_class(&self) -> RetryClass {
        self.row().retry
    }

    /// The doc comment's first paragraph, else a `message` without placeholders, else the
    /// variant's name as a sentence.
    #[must_use]
    pub fn description(&self) -> &'static str {
        if self.has_own_words { self.row().description() } else { self.row().code_description() }
    }

    /// The gRPC code's name, if the variant has `grpc` or a type around it has a `domain`. Where the
    /// retry class is conditional, it is that of a retryable value.
    #[must_use]
    pub fn grpc_code(&self) -> Option<&'static str> {
        let is_retryable = self.retry_class() != RetryClass::Never;
        self.row().grpc.or(self.domain.map(|_| grpc::default_code(self.status(), is_retryable)))
    }

    /// What the caller can do about it, from `help`.
    #[must_use]
    pub fn help(&self) -> Option<&'static str> {
        self.row().help
    }

    /// The heading that the code goes under in the reference.
    #[must_use]
    pub fn group(&self) -> Option<&'static str> {
        self.group
    }

    /// Where the code is documented.
    #[must_use]
    pub fn docs_url(&self) -> Option<String> {
        self.docs_url.map(|pattern| docs_url_for(pattern, self.code()))
    }

    /// Whether the variant or its type is `#[deprecated]`.
    #[must_use]
    pub fn is_deprecated(&self) -> bool {
        self.row().deprecated
    }

    /// Whether a field can replace the status, the code or the type that this entry has.
    #[must_use]
    pub fn is_varying(&self) -> bool {
        self.row().status_field || self.row().code_field || self.row().type_field
    }

    pub(crate) fn is_declared_by(&self, table: &Table) -> bool {
        std::ptr::eq(self.table, table)
    }

    /// Whether both are one variant, sent in one way.
    pub(super) fn is_same_declaration(&self, other: &Self) -> bool {
        self.is_declared_by(other.table)
            && self.index == other.index
            && std::ptr::eq(self.layout, other.layout)
            && (self.docs_url, self.domain) == (other.docs_url, other.domain)
            && self.wrappings.addresses() == other.wrappings.addresses()
    }

    pub(crate) fn owner(&self) -> String {
        match self.row().variant {
            "" => self.table.name.to_owned(),
            variant => format!("{}::{variant}", self.table.name),
        }
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.code() == other.code() && self.row().means_the_same_as(other.row())
    }
}

impl Eq for Entry {}

impl Hash for Entry {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.code().hash(state);
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("code", &self.code())
            .field("error_type", &self.error_type())
            .field("status", &self.status())
            .field("retry_class", &self.retry_class())
            .finish_non_exhaustive()
    }
}

/// `pattern` with the percent-encoded code in place of `{code}`.
pub fn docs_url_for(pattern: &str, code: &str) -> String {
    let mut encoded = String::new();
    for byte in code.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            encoded.push(char::from(byte));
        } else {
            let _ = write!(encoded, "%{byte:02X}");
        }
    }
    pattern.replace("{code}", &encoded)
}
