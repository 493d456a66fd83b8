// The README's first example is an axum server.
#![cfg_attr(feature = "axum", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "axum"),
    doc = "Declare each API error once, with [`#[derive(ApiError)]`](derive@ApiError)."
)]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_docs, missing_debug_implementations, unreachable_pub)]

// Lets the derive be used inside this crate.
extern crate self as apifault;

#[cfg(feature = "actix")]
pub mod actix;
#[cfg(feature = "aide")]
pub mod aide;
#[cfg(feature = "axum")]
pub mod axum;
pub mod catalog;
#[cfg(feature = "client")]
pub mod client;
pub mod envelope;
#[cfg(any(feature = "tower", feature = "actix"))]
pub mod layer;
#[cfg(feature = "reference")]
pub mod lock;
#[cfg(feature = "reference")]
pub mod reference;
#[cfg(feature = "reqwest")]
pub mod reqwest;
#[cfg(feature = "tower")]
pub mod tower;
#[cfg(feature = "utoipa")]
pub mod utoipa;
pub mod validation;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

mod details;
mod embedded;
mod error;
mod headers;
#[cfg(any(feature = "tower", feature = "actix", feature = "client"))]
mod idempotency;
mod json;
#[cfg(feature = "tracing")]
mod log;
#[cfg(any(feature = "reference", feature = "utoipa", feature = "aide"))]
mod markdown;
#[cfg(any(feature = "utoipa", feature = "aide"))]
mod openapi;
mod pointer;
mod provider;
mod rate_limit;
mod reply;
#[cfg(any(feature = "tower", feature = "reqwest"))]
mod resumed;
mod retry;
#[cfg(any(feature = "tower", feature = "actix"))]
mod scope;
#[cfg(any(feature = "client", feature = "reference"))]
mod text;

pub use apifault_macros::ApiError;
pub use {bytes, http};

pub use crate::catalog::Catalog;
pub use crate::details::Details;
pub use crate::embedded::Embedded;
pub use crate::envelope::Envelope;
pub use crate::error::ApiError;
pub use crate::headers::Headers;
pub use crate::pointer::Pointer;
pub use crate::provider::ProviderError;
pub use crate::rate_limit::RateLimit;
pub use crate::reply::Reply;
pub use crate::retry::Retry;
