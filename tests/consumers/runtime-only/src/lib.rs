#![deny(warnings, clippy::pedantic)]

use apifault_runtime as faults;

pub mod errors;

/// Builds a response where no framework is in sight.
#[must_use]
pub fn respond(error: &errors::StoreError) -> faults::http::Response<faults::bytes::Bytes> {
    faults::ApiError::to_response(error)
}
