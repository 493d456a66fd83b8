//! What the runtime offers the other apifault crates.
//!
//! This is not for users, and may change in any release: those crates pin this one with `=`.

/// The trait without the derive of the same name, which `apifault` replaces with its own.
pub use crate::model::ApiError;

/// Reading a catalog in full, for the decoder, the contract and the layer.
pub mod catalog {
    pub use crate::encode::example::example_for_callers;
    pub use crate::model::catalog::decoded::{Received, ReceivedBody};
    pub use crate::model::catalog::entry::docs_url_for;
    pub use crate::model::catalog::inspect::{
        InspectCatalog, InspectEntry, in_own_words, shape_of,
    };
    pub use crate::model::declared::const_text::same_text;
    pub use crate::model::declared::{Declared, Integer, SchemaDepth, Shape};
}

/// Where each part of an error lies in a body, for the decoder and the schemas.
pub mod envelope {
    pub use crate::model::envelope::detail_fate::Fate;
    pub use crate::model::envelope::inspect::{Format, InspectLayout};
    pub use crate::model::envelope::places::{Place, Step, is_optional, is_taken, of_the_code};
}

/// Encoding an error, and finding the request that it answers, for the layer.
pub mod send {
    pub use crate::encode::resolved::{Choices, Resolved};
    pub use crate::encode::response::{DEFAULT_ID_HEADER, ResponseOptions, Untouched};
    pub use crate::encode::standard_details::{FieldViolation, HELP_TEXT, StandardDetails};
    pub use crate::report::respond::WITH_A_LAYER;
    pub use crate::report::scope;
}

/// The log event, which the layer writes once a response has left.
#[cfg(feature = "tracing")]
pub mod log {
    pub use crate::report::cause::Cause;
    pub use crate::report::log::{Delivery, at_once};
    pub use crate::report::summary::Summary;
}

/// An error's retry class, for the client.
#[cfg(feature = "_retryable")]
pub mod retry {
    pub use crate::model::retryable::{FailureKind, Retryable, is_retryable_status};
    #[cfg(any(feature = "_transport-errors", feature = "_transport-errors-reqwest012"))]
    pub use crate::pinned::not_followed::NotFollowed;
}

pub use crate::model::writers::json;
pub use crate::model::{grpc, headers, sources, text};
