//! Which part of a request a framework's rejection is about.

use std::borrow::Cow;

use http::StatusCode;

use super::codes::HttpError;
use crate::model::validation::Violations;
use crate::model::validation::serde_error::violation;
use crate::model::{ApiError, Details, Pointer, Retry};

#[derive(Debug, Clone)]
pub(crate) enum Blame {
    Body(Violations),
    Parameter { name: String, place: Place },
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Place {
    Query,
    Path,
}

impl Blame {
    /// `complaint` is serde's, or the type's own.
    pub(crate) fn body(pointer: Pointer, complaint: &str) -> Self {
        Self::Body([violation(Some(pointer), complaint)].into_iter().collect())
    }

    pub(crate) fn parameter(place: Place, name: &str) -> Self {
        Self::Parameter { name: name.to_owned(), place }
    }

    /// The query parameter that serde's `complaint` names, as it does one that is not there.
    pub(crate) fn named_in(complaint: &str) -> Option<Self> {
        let starts = ["missing field `", "duplicate field `", "unknown field `"];
        let rest = starts.iter().find_map(|start| complaint.strip_prefix(start))?;
        Some(Self::parameter(Place::Query, rest.split_once('`')?.0))
    }
}

/// One of the layer's codes, with the part at fault. Any 4xx can have one and few ever do, so the
/// codes do not declare it.
#[derive(Debug)]
pub(super) struct Blamed<'a> {
    error: &'a HttpError<'a>,
    pointer: Option<Pointer>,
    blame: Blame,
}

impl<'a> Blamed<'a> {
    pub(super) fn new(error: &'a HttpError<'a>, blame: Blame) -> Self {
        let pointer = match &blame {
            Blame::Body(violations) => {
                violations.as_slice().first().map(|first| first.pointer().clone())
            }
            Blame::Parameter { name, .. } => Some(Pointer::root().join(name)),
        };
        Self { error, pointer, blame }
    }
}

impl ApiError for Blamed<'_> {
    fn code(&self) -> &str {
        self.error.code()
    }

    fn status(&self) -> StatusCode {
        self.error.status()
    }

    fn message(&self) -> Cow<'_, str> {
        self.error.message()
    }

    fn retry(&self) -> Retry {
        self.error.retry()
    }

    fn param(&self) -> Option<&str> {
        self.pointer.as_ref().map(Pointer::as_str)
    }

    fn write_details(&self, details: &mut Details<'_>) {
        match &self.blame {
            Blame::Body(violations) => details.member("errors", violations),
            Blame::Parameter { name, place } => {
                details.member("parameter", name);
                details.member("in", if matches!(place, Place::Query) { "query" } else { "path" });
            }
        }
    }
}
