use std::borrow::Cow;
use std::error::Error;

use http::{HeaderValue, StatusCode};

use super::slot::Wait;
use super::{Row, Table, Wrapping};
use crate::model::catalog::RetryClass;
use crate::model::envelope::{Layout, Standard};
use crate::model::{ApiError, Details, Headers, MessageWriter, ProviderError, RateLimit, Retry};

/// Which declaration a value falls under. The methods answer for a variant that has no field in
/// the role that is asked about, and such a field then fills its `Slot`.
#[derive(Clone, Copy)]
pub enum Declared<'a> {
    Own(&'static Table, usize),
    Forward(&'static Table, &'a dyn ApiError),
    Wrapped(&'static Wrapping, &'a dyn ApiError),
    ByHand,
}

impl<'a> Declared<'a> {
    #[inline]
    pub fn inner(self) -> Option<&'a dyn ApiError> {
        match self {
            Self::Forward(_, inner) | Self::Wrapped(_, inner) => Some(inner),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn row(self) -> Option<&'static Row> {
        match self {
            Self::Own(table, index) => Some(&table.rows[index]),
            _ => None,
        }
    }

    #[inline]
    pub fn code(self) -> &'a str {
        match self {
            Self::Own(table, index) => table.rows[index].code,
            _ => self.inner().map_or("", ApiError::code),
        }
    }

    #[inline]
    pub(crate) fn error_type(self) -> &'a str {
        match self {
            Self::Own(table, index) => table.rows[index].error_type,
            _ => self.inner().map_or("", ApiError::error_type),
        }
    }

    #[inline]
    pub(crate) fn status(self) -> StatusCode {
        match self {
            Self::Own(table, index) => table.rows[index].status(),
            _ => self.inner().map_or(StatusCode::INTERNAL_SERVER_ERROR, ApiError::status),
        }
    }

    /// `condition` and `wait` come from the value's fields.
    #[inline]
    pub(crate) fn retry(self, condition: Option<Retry>, wait: Option<Wait>) -> Retry {
        let Some(row) = self.row() else {
            return self.inner().map_or(Retry::Never, ApiError::retry);
        };
        let by_default = row.retry == RetryClass::Always || row.retries_by_default;
        let default = if by_default { Retry::Backoff } else { Retry::Never };
        row.retry_when(condition.unwrap_or(default), wait.map(Wait::left))
    }

    #[inline]
    pub(crate) fn param(self) -> Option<&'a str> {
        self.inner()?.param()
    }

    #[inline]
    pub(crate) fn provider_errors(self) -> &'a [ProviderError] {
        self.inner().map_or(&[], ApiError::provider_errors)
    }

    #[inline]
    pub(crate) fn rate_limit(self) -> Option<RateLimit> {
        self.inner()?.rate_limit()
    }

    #[inline]
    pub(crate) fn as_error(self) -> Option<&'a (dyn Error + 'a)> {
        self.inner()?.as_error()
    }

    #[inline]
    pub(crate) fn write_details(self, details: &mut Details<'_>) {
        if let Some(inner) = self.inner() {
            inner.write_details(details);
        }
    }

    pub(crate) fn message(self, write: &dyn Fn(&mut MessageWriter<'_>)) -> Cow<'a, str> {
        let Some(row) = self.row() else {
            return self.inner().map(ApiError::message).unwrap_or_default();
        };
        let written = || MessageWriter::plain_text(write);
        let text = row.fixed_message().map(Cow::Borrowed).or_else(|| written().map(Cow::Owned));
        text.unwrap_or_else(|| row.description().into())
    }

    #[inline]
    pub(crate) fn internal_code(self) -> Option<&'a str> {
        match self.row() {
            Some(row) => row.internal_code,
            None => self.inner()?.internal_code(),
        }
    }

    pub(crate) fn write_headers(self, headers: &mut Headers<'_>) {
        match self {
            Self::Own(table, index) => {
                for (name, value) in table.rows[index].headers {
                    if let Some(value) = value {
                        headers.append_value(name, HeaderValue::from_static(value));
                    }
                }
            }
            Self::Forward(_, inner) | Self::Wrapped(_, inner) => inner.write_headers(headers),
            Self::ByHand => {}
        }
    }

    pub(crate) fn innermost_table(self) -> Option<&'static Table> {
        match self {
            Self::Own(table, _) => Some(table),
            _ => self.inner()?.__declared().innermost_table(),
        }
    }

    pub(crate) fn layout(self) -> &'static Layout {
        self.variant_layout().or(self.type_layout()).unwrap_or(Layout::of::<Standard>())
    }

    /// The envelope of the type, whatever the variant has.
    pub fn type_layout(self) -> Option<&'static Layout> {
        match self {
            Self::Own(table, _) | Self::Forward(table, _) => Some(table.layout),
            Self::Wrapped(wrapping, _) => Some(wrapping.table.layout),
            Self::ByHand => None,
        }
    }

    /// The envelope of the outermost variant that has one.
    fn variant_layout(self) -> Option<&'static Layout> {
        match self {
            Self::Own(table, index) => table.rows[index].layout,
            Self::Wrapped(Wrapping { layout: Some(layout), .. }, _) => Some(layout),
            _ => self.inner()?.__declared().variant_layout(),
        }
    }
}
