//! utoipa 5: a handler's [`errors`] go into its route, and [`apply`] finishes the spec.
//!
//! ```
//! # use utoipa5 as utoipa;
//! use apifault::{ApiError, contract::Contract};
//! use utoipa::OpenApi;
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 402)]
//! struct NoCredit(#[api(detail = "needed")] u32);
//!
//! #[apifault::utoipa5::errors]
//! #[utoipa::path(post, path = "/orders", responses((status = 201, description = "Ordered.")))]
//! async fn order() -> Result<(), NoCredit> {
//!     Ok(())
//! }
//!
//! #[derive(OpenApi)]
//! #[openapi(paths(order))]
//! struct Api;
//!
//! # fn main() {
//! let mut spec = Api::openapi();
//! apifault::utoipa5::apply(&mut spec, &Contract::builder("Shop errors").errors::<NoCredit>().build().unwrap());
//! assert!(spec.components.unwrap().schemas.contains_key("NoCreditError"));
//! # }
//! ```
//!
//! With `#[api(utoipa5)]`, utoipa's own `responses(…)` can name an error type too.
//!
//! The items here are those of `apifault::utoipa`, and their samples use that name. The components of
//! utoipa 5 have no place for examples or headers, so [`apply`] leaves those in the responses.

#[allow(clippy::duplicate_mod, reason = "each version compiles the one adapter")]
mod adapter;
#[allow(clippy::duplicate_mod, reason = "each version compiles the one adapter")]
mod json;

use ::utoipa5 as utoipa;
use apifault_contract::interop;
/// Lists a handler's errors in its route, as `apifault::utoipa::errors` does for utoipa 6.
///
pub use apifault_macros::utoipa5_errors as errors;
use utoipa::openapi::path::Operation;
use utoipa::openapi::{Components, PathItem};

pub use self::adapter::*;
pub(crate) use self::json::schema_of;

const MISSING_SECTIONS: &[&str] = &["examples", "headers"];

/// There are none to add: they have stayed in the responses.
fn add_examples_and_headers(_: &mut Components, _: &interop::Components) {}

/// Each with its key in the path item.
fn operations(path: &mut PathItem) -> impl Iterator<Item = (&str, &mut Operation)> {
    let PathItem { get, put, post, delete, options, head, patch, trace, .. } = path;
    let by_method =
        interop::METHODS.into_iter().zip([get, put, post, delete, options, head, patch, trace]);
    by_method.filter_map(|(method, operation)| Some((method, operation.as_mut()?)))
}
