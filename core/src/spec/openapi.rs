//! OpenAPI 3.0 and 3.1 on plain JSON, for any library that can write its spec as a `serde_json::Value`.
//!
//! ```
//! use apifault::{ApiError, contract::Contract, openapi};
//! use serde_json::json;
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 409)]
//! struct SoldOut;
//!
//! let mut spec = json!({ "openapi": "3.1.0", "paths": { "/orders": { "post": {} } } });
//! openapi::add_to_operation(&mut spec["paths"]["/orders"]["post"], &SoldOut::catalog())?;
//! openapi::apply(&mut spec, &Contract::builder("Shop errors").errors::<SoldOut>().build()?)?;
//! assert!(spec["components"]["schemas"]["SoldOutError"].is_object());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(inline)]
pub use apifault_contract::openapi::*;
use serde_json::Value;

use crate::contract::Contract;

/// Finishes the errors of a spec. Call it last; a second call changes nothing.
///
/// Each route gains the contract's `secured` errors if it needs credentials, and the layer's answers to the failures
/// that its inputs allow. Each of its error responses then has a schema with just that response's codes and their
/// details, and what is repeated moves to the components. What you have written by hand stays, above the codes.
///
/// ```
/// # use apifault::{ApiError, contract::Contract};
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 401)]
/// # struct SignedOut;
/// let mut spec = serde_json::json!({ "paths": { "/me": { "get": { "security": [{ "key": [] }] } } } });
/// apifault::openapi::apply(&mut spec, &Contract::builder("Shop errors").secured::<SignedOut>().build()?)?;
/// assert!(spec["paths"]["/me"]["get"]["responses"]["401"].is_object());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If a part of `spec` that must be an object is not one, or it is Swagger 2. The spec is then as it was.
pub fn apply(spec: &mut Value, contract: &Contract) -> Result<(), SpecError> {
    contract.changes_to(spec, &[])?.write(spec)
}
