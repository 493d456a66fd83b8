#![doc = include_str!("../manual/links.md")]
// The README's samples use axum and utoipa.
#![cfg_attr(any(all(feature = "axum", feature = "utoipa"), not(doctest)), doc = include_str!("../README.md"))]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_docs, missing_debug_implementations, unreachable_pub)]

// Lets the derive be used inside this crate.
extern crate self as apifault;

// Each module uses only those above it.

pub mod validation;

mod only;
mod rejects;

pub mod catalog;

#[cfg(feature = "tonic-server")]
mod grpc;

mod server;

#[cfg(feature = "client")]
pub mod client;
#[cfg(feature = "reqwest")]
#[path = "client/reqwest/v0_13.rs"]
pub mod reqwest;
#[cfg(feature = "reqwest012")]
#[path = "client/reqwest/v0_12.rs"]
pub mod reqwest012;

#[cfg(any(feature = "openapi", feature = "reference"))]
pub mod contract;

mod spec;

#[cfg(all(feature = "openapi", any(feature = "tower", feature = "actix")))]
pub mod audit;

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
/// Declares error sets: enums with some of an error enum's variants, one for each route.
///
/// ```
/// use apifault::ApiError;
///
/// #[apifault::sets(FindError(NoSuchItem), OrderError(..FindError, SoldOut))]
/// #[derive(Debug, ApiError)]
/// enum ShopError {
///     #[api(status = 404)]
///     NoSuchItem,
///     #[api(status = 409)]
///     SoldOut,
/// }
///
/// assert_eq!(FindError::catalog().len(), 1);
/// assert_eq!(OrderError::from(FindError::NoSuchItem).code(), "no_such_item");
/// ```
///
/// [The manual](crate::manual::sets) has the rules.
///
pub use apifault_macros::sets;
pub use {bytes, http};

#[doc(no_inline)]
pub use self::{catalog::Catalog, envelope::Envelope};

#[cfg(feature = "reference")]
#[doc(inline)]
pub use apifault_contract::{lock, reference};
#[doc(inline)]
pub use apifault_runtime::interop::ApiError;
#[doc(inline)]
pub use apifault_runtime::{Details, Headers, Pointer, ProviderError, RateLimit, Retry, envelope};

pub use crate::rejects::Rejects;
#[cfg(feature = "actix")]
pub use crate::server::actix;
#[cfg(feature = "axum")]
pub use crate::server::axum;
#[cfg(feature = "axum07")]
pub use crate::server::axum07;
#[cfg(any(feature = "tower", feature = "actix"))]
pub use crate::server::layer;
#[cfg(feature = "tower")]
pub use crate::server::tower;
pub use crate::server::{Embedded, Located, Reply, Widen};
#[cfg(feature = "aide")]
pub use crate::spec::aide;
#[cfg(feature = "openapi")]
pub use crate::spec::openapi;
#[cfg(feature = "utoipa")]
pub use crate::spec::utoipa;
#[cfg(feature = "utoipa5")]
pub use crate::spec::utoipa5;
