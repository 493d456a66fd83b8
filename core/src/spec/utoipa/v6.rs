//! utoipa 6: a handler's [`errors`] go into its route, and [`apply`] finishes the spec.
//!
//! ```
//! use apifault::{ApiError, contract::Contract};
//! use utoipa::OpenApi;
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 402)]
//! struct NoCredit(#[api(detail = "needed")] u32);
//!
//! #[apifault::utoipa::errors]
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
//! apifault::utoipa::apply(&mut spec, &Contract::builder("Shop errors").errors::<NoCredit>().build().unwrap());
//! assert!(spec.components.unwrap().schemas.contains_key("NoCreditError"));
//! # }
//! ```
//!
//! With `#[api(utoipa)]`, utoipa's own `responses(…)` can name an error type too.

mod adapter;
mod json;

use ::utoipa;
use apifault_contract::interop;
/// Lists a handler's errors in its route. It goes above `#[utoipa::path]`, and does not change the function.
///
/// The errors are those of the return type, and of each argument that implements [`Rejects`](crate::Rejects). A list
/// takes the place of the return type, with whole types or some of an enum's variants:
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # enum ShopError { #[api(status = 404)] NoSuchItem, #[api(status = 409)] SoldOut }
/// #[apifault::utoipa::errors(ShopError(NoSuchItem))]
/// #[utoipa::path(get, path = "/item", responses((status = 200, description = "The item.")))]
/// async fn show() -> Result<String, ShopError> {
///     Err(ShopError::NoSuchItem)
/// }
///
/// # #[derive(utoipa::OpenApi)]
/// # #[openapi(paths(show))]
/// # struct Api;
/// # let spec = <Api as utoipa::OpenApi>::openapi();
/// let responses = &spec.paths.paths["/item"].get.as_ref().unwrap().responses.responses;
/// assert!(responses.keys().eq(["200", "404"]));
/// ```
///
/// A handler without errors of its own lists `std::convert::Infallible`. An argument counts only if its own type
/// implements `Rejects`, and has no `impl Trait` or type parameter in it. If you have apifault under another name,
/// add `crate = that_name` to the list.
///
pub use apifault_macros::utoipa_errors as errors;
use utoipa::openapi::path::Operation;
use utoipa::openapi::{Components, PathItem};

pub use self::adapter::*;
pub(crate) use self::json::schema_of;

const MISSING_SECTIONS: &[&str] = &[];

fn add_examples_and_headers(components: &mut Components, added: &interop::Components) {
    components.examples.extend(added.read("examples", interop::read));
    components.headers.extend(added.read("headers", interop::read));
}

/// Each with its key in the path item, or in that item's `additionalOperations`.
fn operations(path: &mut PathItem) -> impl Iterator<Item = (&str, &mut Operation)> {
    let PathItem { get, put, post, delete, options, head, patch, trace, query, .. } = path;
    let by_method = interop::METHODS
        .into_iter()
        .zip([get, put, post, delete, options, head, patch, trace, query]);
    let others = path.additional_operations.iter_mut().map(|(method, one)| (method.as_str(), one));
    by_method.filter_map(|(method, operation)| Some((method, operation.as_mut()?))).chain(others)
}
