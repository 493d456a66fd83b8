//! What the derive's output calls: the runtime's part, and what needs a framework.
//! Not public API: it changes with the macro, which is pinned.

#![allow(missing_docs, missing_debug_implementations)]

mod fields;
mod frameworks;
#[cfg(any(feature = "utoipa", feature = "utoipa5"))]
pub mod handler;
mod schemas;

pub use apifault_runtime::__private::*;

#[cfg(any(
    feature = "actix",
    feature = "aide",
    feature = "axum",
    feature = "axum07",
    feature = "tonic-server",
    feature = "utoipa",
    feature = "utoipa5"
))]
pub use self::frameworks::*;
pub use self::schemas::SchemaOf;

/// The runtime's, but `__apifault` is this module.
pub mod prelude {
    pub use apifault_runtime::__private::prelude::*;

    pub use super::schemas::NoSchema as _;
    pub use crate::__private as __apifault;
}
