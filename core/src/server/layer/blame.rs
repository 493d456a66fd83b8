//! Which part of a request a framework's rejection is about.

use std::borrow::Cow;

use apifault_runtime::envelope::{Layout, Member};
use apifault_runtime::interop::envelope::InspectLayout;
use apifault_runtime::{ApiError, Details, Pointer, Retry};
use http::StatusCode;

use super::codes::HttpError;
use crate::validation::Violations;
use crate::validation::serde_error::{NOT_VALID, violation};

#[derive(Debug, Clone)]
pub(crate) enum Blame {
    Body(Violations),
    /// `name` is `None` if the framework does not tell which parameter it refused.
    Parameter {
        name: Option<String>,
        place: Place,
    },
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Place {
    Query,
    Path,
}

impl Place {
    fn as_str(self) -> &'static str {
        match self {
            Self::Query => "query",
            Self::Path => "path",
        }
    }

    /// Says of a parameter here what is wrong with it, such as "is required".
    pub(super) fn sentence(self, name: Option<&str>, fault: &str) -> String {
        match name {
            Some(name) => format!("The {} parameter `{name}` {fault}.", self.as_str()),
            None => format!("A {} parameter {fault}.", self.as_str()),
        }
    }
}

impl Blame {
    /// `complaint` is serde's, or the type's own.
    pub(crate) fn body(pointer: Pointer, complaint: &str) -> Self {
        Self::Body([violation(Some(pointer), complaint)].into_iter().collect())
    }

    pub(crate) fn parameter(place: Place, name: Option<&str>) -> Self {
        Self::Parameter { name: name.map(str::to_owned), place }
    }

    pub(super) fn query_parameter(&self) -> Option<&str> {
        let Self::Parameter { name, place: Place::Query } = self else { return None };
        name.as_deref()
    }

    /// What to log in place of the framework's text, if that can quote the rejected value.
    pub(super) fn for_the_log(&self) -> Option<String> {
        let Self::Parameter { name, place } = self else { return None };
        Some(place.sentence(name.as_deref(), NOT_VALID))
    }

    /// The query parameter that serde's `complaint` names, as it does one that is not there.
    pub(crate) fn name_in(complaint: &str) -> Option<&str> {
        let starts = ["missing field `", "duplicate field `", "unknown field `"];
        let rest = starts.iter().find_map(|start| complaint.strip_prefix(start))?;
        Some(rest.split_once('`')?.0)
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
    pub(super) fn new(error: &'a HttpError<'a>, blame: Blame, layout: Option<&Layout>) -> Self {
        let keeps_pointers_for_the_body =
            |layout: &Layout| layout.has(|member| matches!(member, Member::QueryParameter));
        let pointer = match &blame {
            Blame::Body(violations) => {
                violations.as_slice().first().map(|first| first.pointer().clone())
            }
            Blame::Parameter { .. } if layout.is_some_and(keeps_pointers_for_the_body) => None,
            Blame::Parameter { name, .. } => name.as_ref().map(|name| Pointer::root().join(name)),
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
            Blame::Parameter { name: None, .. } => {}
            Blame::Parameter { name: Some(name), place } => {
                details.member("parameter", name);
                details.member("in", place.as_str());
            }
        }
    }
}
