use std::borrow::Cow;

use http::StatusCode;

use crate::model::catalog::RetryClass;
use crate::model::declared::{Declared, LogLevel, Row};
use crate::model::envelope::Layout;
use crate::model::{ApiError, Details, Retry, grpc};

/// What the sender of an error has chosen in place of the error's own.
#[derive(Debug, Clone, Copy, Default)]
pub struct Choices {
    /// The envelope.
    pub layout: Option<&'static Layout>,
    /// The envelope, unless a variant has its own.
    pub type_layout: Option<&'static Layout>,
    /// The status.
    pub status: Option<StatusCode>,
}

/// An error with its `transparent` wrappers taken off, ready to encode.
#[allow(missing_debug_implementations, reason = "a row has none")]
pub struct Resolved<'a> {
    /// The innermost error.
    pub value: &'a dyn ApiError,
    /// The outermost wrapper that adds details or headers to those of `value`.
    pub(super) wrapper: Option<&'a dyn ApiError>,
    /// The envelope.
    pub layout: &'static Layout,
    /// The status to send.
    pub status: StatusCode,
    /// The class to send.
    pub retry: Retry,
    /// The one at fault, which only a layer knows.
    pub query_parameter: Option<&'a str>,
    pub(super) docs_url: Option<&'static str>,
    pub(super) domain: Option<&'static str>,
    /// An example must be the same each time, so it has no computed members.
    pub(super) is_example: bool,
    /// `None` for a hand-written impl.
    pub(super) declared: Option<&'static Row>,
}

impl<'a> Resolved<'a> {
    /// Finds the innermost error, and what the types around it add.
    pub fn new(mut value: &'a dyn ApiError, choices: Choices) -> Self {
        let Choices { mut layout, mut type_layout, status } = choices;
        let (mut docs_url, mut domain, mut wrapper) = (None, None, None);
        loop {
            let (table, inner) = match value.__declared() {
                Declared::Forward(table, inner) => (table, inner),
                Declared::Wrapped(wrapping, inner) => {
                    layout = layout.or(wrapping.layout);
                    wrapper = wrapper.or(wrapping.has_roles.then_some(value));
                    (wrapping.table, inner)
                }
                Declared::Own(table, index) => {
                    let row = &table.rows[index];
                    let own_status =
                        || if row.status_field { value.status() } else { row.status() };
                    let mut resolved = Self {
                        value,
                        wrapper,
                        layout: layout.or(row.layout).or(type_layout).unwrap_or(table.layout),
                        status: status.unwrap_or_else(own_status),
                        retry: Retry::Never,
                        query_parameter: None,
                        docs_url: row.docs_url.or(docs_url).or(table.docs_url),
                        domain: domain.or(table.domain),
                        is_example: false,
                        declared: Some(row),
                    };
                    if row.retry != RetryClass::Never {
                        resolved.retry = value.retry();
                    }
                    return resolved;
                }
                Declared::ByHand => {
                    return Self {
                        value,
                        wrapper,
                        layout: layout.or(type_layout).unwrap_or_else(|| value.layout()),
                        status: status.unwrap_or_else(|| value.status()),
                        retry: value.retry(),
                        query_parameter: None,
                        docs_url,
                        domain,
                        is_example: false,
                        declared: None,
                    };
                }
            };
            type_layout = type_layout.or(Some(table.layout));
            docs_url = docs_url.or(table.docs_url);
            domain = domain.or(table.domain);
            value = inner;
        }
    }

    /// The code, which is copied only if it is not the declared one.
    pub fn code(&self) -> Cow<'static, str> {
        let fixed = self.declared.filter(|row| !row.code_field);
        fixed.map_or_else(|| self.value.code().to_owned().into(), |row| row.code.into())
    }

    /// The level that the error declares.
    pub fn log_level(&self) -> Option<LogLevel> {
        self.declared?.log
    }

    /// The gRPC code's name. A declared one corrects the declared status, and so holds for no other.
    pub fn grpc_code(&self) -> &'static str {
        let own = self.declared.and_then(|row| row.grpc.filter(|_| self.status == row.status()));
        own.unwrap_or_else(|| grpc::default_code(self.status, self.retry.is_retryable()))
    }

    /// As [`Details::of`], but what could not be written is described in `left_out`.
    pub fn details(&self, left_out: &mut Vec<String>) -> Option<serde_json::Value> {
        Details::to_value(self.with_additions(), left_out)
    }

    /// The value to ask for details and headers.
    pub(super) fn with_additions(&self) -> &'a dyn ApiError {
        self.wrapper.unwrap_or(self.value)
    }

    pub(super) fn may_have_body_fields(&self) -> bool {
        self.wrapper.is_some() || self.declared.is_none_or(|row| row.has_body_fields())
    }
}
