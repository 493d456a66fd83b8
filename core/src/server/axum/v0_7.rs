//! axum 0.7: `#[api(axum07)]` makes an error a response, and these impls do the rest.
//!
//! ```
//! # use axum07 as axum;
//! use apifault::{ApiError, layer::ErrorLayer};
//! use axum::{Router, routing::get};
//!
//! #[derive(Debug, ApiError)]
//! #[api(axum07, status = 404)]
//! struct NotFound;
//!
//! let app: Router = Router::new().route("/items/:id", get(async || NotFound)).layer(ErrorLayer::new());
//! ```
//!
//! The items here are those of `apifault::axum`, and their samples use that name.

#[allow(clippy::duplicate_mod, reason = "each version compiles the one adapter")]
mod adapter;

use ::axum07 as axum;

pub use self::adapter::*;
