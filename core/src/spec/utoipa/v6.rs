//! utoipa 6: `#[api(utoipa)]` lets `responses(...)` name an error type.
//!
//! ```
//! use apifault::ApiError;
//! use utoipa::OpenApi;
//!
//! #[derive(Debug, ApiError)]
//! #[api(utoipa, status = 404)]
//! struct NoSuchItem;
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 401)]
//! struct NotSignedIn;
//!
//! #[utoipa::path(get, path = "/item", responses((status = 200, description = "The item."), NoSuchItem))]
//! fn show_item() {}
//!
//! #[derive(OpenApi)]
//! #[openapi(paths(show_item))]
//! struct Api;
//!
//! let mut spec = Api::openapi();
//! apifault::utoipa::add_to_all(&mut spec, &NotSignedIn::catalog());
//! let responses = &spec.paths.paths["/item"].get.as_ref().unwrap().responses.responses;
//! assert!(responses.keys().eq(["200", "401", "404"]));
//! ```

mod adapter;

use ::utoipa;
use apifault_contract::interop;
use utoipa::openapi::path::Operation;
use utoipa::openapi::{Components, PathItem};

pub use self::adapter::*;

const MISSING_SECTIONS: &[&str] = &[];

fn add_examples_and_headers(components: &mut Components, added: &interop::Components) {
    components.examples.extend(added.read("examples", interop::read));
    components.headers.extend(added.read("headers", interop::read));
}

fn operations(path: &mut PathItem) -> impl Iterator<Item = &mut Operation> {
    let PathItem { get, put, post, delete, options, head, patch, trace, query, .. } = path;
    let by_method = [get, put, post, delete, options, head, patch, trace, query];
    by_method.into_iter().flatten().chain(path.additional_operations.values_mut())
}
