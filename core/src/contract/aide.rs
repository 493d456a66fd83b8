//! aide: with `#[api(aide)]`, a handler's error type documents its own responses.
//!
//! ```
//! use aide::axum::{ApiRouter, routing::get};
//! use apifault::ApiError;
//!
//! #[derive(Debug, ApiError)]
//! #[api(axum, aide, status = 404)]
//! struct NoSuchItem;
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 401)]
//! struct NotSignedIn;
//!
//! async fn show_item() -> Result<String, NoSuchItem> {
//!     Err(NoSuchItem)
//! }
//!
//! let mut spec = aide::openapi::OpenApi::default();
//! let app: axum::Router = ApiRouter::new().api_route("/item", get(show_item)).finish_api(&mut spec);
//! apifault::aide::add_to_all(&mut spec, &NotSignedIn::catalog());
//! ```

use std::collections::BTreeMap;

use aide::OperationOutput;
use aide::generate::GenContext;
use aide::openapi::{OpenApi, Operation, ReferenceOr, Response, StatusCode};

use crate::contract::openapi;
use crate::model::Catalog;
use crate::model::catalog::{CodeList, HasCodes, Only};

/// Adds errors to one operation, merged with what it has at the same status.
///
/// A response that is a `$ref` is left as it is.
pub fn add_to_operation(operation: &mut Operation, catalog: &Catalog) {
    add(operation, &openapi::responses(catalog));
}

/// Adds the errors that all routes have in common, as [`add_to_operation`] does.
pub fn add_to_all(spec: &mut OpenApi, catalog: &Catalog) {
    let common = openapi::responses(catalog);
    for path in spec.paths.iter_mut().flat_map(|paths| paths.paths.values_mut()) {
        if let ReferenceOr::Item(path) = path {
            aide::util::iter_operations_mut(path)
                .for_each(|(_, operation)| add(operation, &common));
        }
    }
}

/// Adds a component schema that lists today's codes, so that a generated client has a type for them.
pub fn add_code_schema(spec: &mut OpenApi, name: &str, catalog: &Catalog) {
    let schema = serde_json::from_value(openapi::codes_schema(catalog)).ok();
    spec.components
        .get_or_insert_default()
        .schemas
        .extend(schema.map(|schema| (name.to_owned(), schema)));
}

fn add(operation: &mut Operation, new: &BTreeMap<u16, serde_json::Value>) {
    let responses = &mut operation.responses.get_or_insert_default().responses;
    for (status, new) in new {
        let empty = || ReferenceOr::Item(Response::default());
        if let ReferenceOr::Item(known) =
            responses.entry(StatusCode::Code(*status)).or_insert_with(empty)
            && let Ok(merged) = serde_json::from_value(openapi::combine(known, new))
        {
            *known = merged;
        }
    }
}

/// The responses for aide to add. It would drop one whose status the operation already has, so
/// those are merged here.
pub(crate) fn infer(operation: &mut Operation, catalog: &Catalog) -> Vec<(Option<u16>, Response)> {
    let known = operation.responses.as_ref().map(|known| &known.responses);
    let (taken, free): (BTreeMap<_, _>, _) =
        openapi::responses(catalog).into_iter().partition(|(status, _)| {
            known.is_some_and(|known| known.contains_key(&StatusCode::Code(*status)))
        });
    add(operation, &taken);
    free.into_iter()
        .filter_map(|(status, new)| Some((Some(status), serde_json::from_value(new).ok()?)))
        .collect()
}

impl<E: HasCodes, L: CodeList<E>> OperationOutput for Only<E, L> {
    type Inner = ();

    fn inferred_responses(
        _: &mut GenContext,
        operation: &mut Operation,
    ) -> Vec<(Option<u16>, Response)> {
        infer(operation, &Self::catalog())
    }
}
