#![doc = include_str!("../manual/links.md")]
// The README's samples use axum and aide.
#![cfg_attr(any(all(feature = "axum", feature = "aide"), not(doctest)), doc = include_str!("../README.md"))]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_docs, missing_debug_implementations, unreachable_pub)]

// Lets the derive be used inside this crate.
extern crate self as apifault;

// Each module uses only those above it.

mod model;

mod encode;

mod report;

mod server;

#[cfg(feature = "client")]
pub mod client;
#[cfg(feature = "reqwest")]
#[path = "client/reqwest/mod.rs"]
pub mod reqwest;

mod contract;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

// The tests package runs its samples, which need more crates.
#[cfg(all(doc, not(doctest)))]
#[path = "../manual/mod.rs"]
pub mod manual;

/// Implements [`ApiError`](trait@ApiError) for an enum or a struct.
///
// The tests package runs these samples, which need more crates. Only rustdoc reads the page, since
// `docs` is a symbolic link, which a checkout on Windows may not have.
#[cfg_attr(all(doc, not(doctest)), doc = include_str!("../manual/links.md"))]
#[cfg_attr(all(doc, not(doctest)), doc = include_str!("../docs/attributes.md"))]
pub use apifault_macros::ApiError;
pub use {bytes, http};

#[doc(no_inline)]
pub use self::{catalog::Catalog, envelope::Envelope};

#[cfg(feature = "aide")]
pub use crate::contract::aide;
#[cfg(feature = "openapi")]
pub use crate::contract::openapi;
#[cfg(feature = "utoipa")]
pub use crate::contract::utoipa;
#[cfg(feature = "reference")]
pub use crate::contract::{lock, reference};
pub use crate::model::{
    ApiError, Details, Headers, Pointer, ProviderError, RateLimit, Retry, catalog, envelope,
    validation,
};
pub use crate::report::{Embedded, Located, Reply};
#[cfg(feature = "actix")]
pub use crate::server::actix;
#[cfg(feature = "axum")]
pub use crate::server::axum;
#[cfg(any(feature = "tower", feature = "actix"))]
pub use crate::server::layer;
#[cfg(feature = "tower")]
pub use crate::server::tower;
