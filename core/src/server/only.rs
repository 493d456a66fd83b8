//! Tells when a route's documentation has fallen behind its handler.

use std::any::type_name;

use apifault_runtime::ApiError;
use apifault_runtime::interop::text::OneLine;

use super::declared_code::declared_code;
use crate::only::Only;

pub(super) fn checked<E: ApiError, L>(only: Only<E, L>) -> E {
    let error = only.into_inner();
    let code = declared_code(&error);
    if Only::<E, L>::leaves_out(code) {
        tracing::warn!(
            target: "apifault::openapi",
            unlisted = %OneLine(code),
            list = type_name::<L>(),
            error = "the route does not list this code",
        );
    }
    error
}
