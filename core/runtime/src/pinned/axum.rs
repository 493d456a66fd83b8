use std::convert::Infallible;

use super::axum_core::response::{IntoResponseParts, ResponseParts};
use crate::encode::response::Untouched;
use crate::model::RateLimit;

impl IntoResponseParts for RateLimit {
    type Error = Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        self.write_to(parts.headers_mut());
        Ok(parts)
    }
}

impl IntoResponseParts for Untouched {
    type Error = Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        parts.extensions_mut().insert(self);
        Ok(parts)
    }
}
