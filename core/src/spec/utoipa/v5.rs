//! utoipa 5: `#[api(utoipa5)]` lets `responses(...)` name an error type.
//!
//! ```
//! # use utoipa5 as utoipa;
//! use apifault::ApiError;
//! use utoipa::OpenApi;
//!
//! #[derive(Debug, ApiError)]
//! #[api(utoipa5, status = 402)]
//! struct NoCredit(#[api(detail = "needed")] u32);
//!
//! #[utoipa::path(post, path = "/orders", responses((status = 201, description = "Ordered."), NoCredit))]
//! fn order() {}
//!
//! #[derive(OpenApi)]
//! #[openapi(paths(order))]
//! struct Api;
//!
//! # fn main() {
//! let mut spec = Api::openapi();
//! apifault::utoipa5::share(&mut spec, &NoCredit::catalog());
//! assert!(spec.components.unwrap().schemas.contains_key("NoCreditError"));
//! # }
//! ```
//!
//! The items here are those of `apifault::utoipa`, and their samples use that name. The components of
//! utoipa 5 have no place for examples or headers, so [`share`] leaves those in the responses.

#[allow(clippy::duplicate_mod, reason = "each version compiles the one adapter")]
mod adapter;

use ::utoipa5 as utoipa;
use apifault_contract::interop;
use utoipa::openapi::path::Operation;
use utoipa::openapi::{Components, PathItem};

pub use self::adapter::*;

const MISSING_SECTIONS: &[&str] = &["examples", "headers"];

/// There are none to add: they have stayed in the responses.
fn add_examples_and_headers(_: &mut Components, _: &interop::Components) {}

fn operations(path: &mut PathItem) -> impl Iterator<Item = &mut Operation> {
    let PathItem { get, put, post, delete, options, head, patch, trace, .. } = path;
    [get, put, post, delete, options, head, patch, trace].into_iter().flatten()
}
