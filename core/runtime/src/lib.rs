#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, unreachable_pub)]

// Each module uses only those above it.

mod model;

mod encode;

mod report;

mod pinned;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

#[doc(hidden)]
pub mod interop;

/// Implements [`ApiError`](trait@ApiError) for an enum or a struct. The manual of `apifault` describes each key.
pub use apifault_macros::RuntimeApiError as ApiError;
/// Declares error sets: enums with some of an error enum's variants. The manual of `apifault` describes them.
pub use apifault_macros::sets;
pub use {bytes, http};

#[doc(no_inline)]
pub use self::{catalog::Catalog, envelope::Envelope};
pub use crate::model::{
    ApiError, Details, Headers, Pointer, ProviderError, RateLimit, Retry, catalog, envelope,
};
