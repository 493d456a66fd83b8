//! Which part of a request a framework's rejection is about.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::model::Pointer;
use crate::model::validation::Violations;
use crate::model::validation::serde_error::violation;

/// It serializes as the failure's `details`.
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

    pub(super) fn pointer(&self) -> Option<Pointer> {
        match self {
            Self::Body(violations) => {
                violations.as_slice().first().map(|first| first.pointer().clone())
            }
            Self::Parameter { name, .. } => Some(Pointer::root().join(name)),
        }
    }
}

impl Serialize for Blame {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut details = serializer.serialize_map(None)?;
        match self {
            Self::Body(violations) => details.serialize_entry("errors", violations)?,
            Self::Parameter { name, place } => {
                details.serialize_entry("parameter", name)?;
                details.serialize_entry(
                    "in",
                    match place {
                        Place::Query => "query",
                        Place::Path => "path",
                    },
                )?;
            }
        }
        details.end()
    }
}
