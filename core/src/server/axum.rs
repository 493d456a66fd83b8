//! axum: `#[api(axum)]` makes an error a response, and these impls do the rest.
//!
//! ```
//! use std::time::Duration;
//!
//! use apifault::{ApiError, RateLimit};
//! use axum::{Router, routing::get};
//!
//! #[derive(Debug, ApiError)]
//! #[api(axum, status = 404)]
//! struct NotFound;
//!
//! async fn show() -> Result<(RateLimit, &'static str), NotFound> {
//!     Ok((RateLimit::resetting_in(60, 59, Duration::from_secs(60)), "found"))
//! }
//!
//! let app: Router = Router::new().route("/", get(show)).layer(apifault::tower::ErrorLayer::new());
//! ```

use std::convert::Infallible;

use axum_core::body::Body;
use axum_core::response::{IntoResponse, IntoResponseParts, Response, ResponseParts};

use crate::model::catalog::Only;
use crate::model::{ApiError, RateLimit};
use crate::report::Reply;

impl IntoResponse for Reply<'_> {
    fn into_response(self) -> Response {
        self.respond_with(Body::from)
    }
}

impl<E: ApiError, L> IntoResponse for Only<E, L> {
    fn into_response(self) -> Response {
        Reply::new(&self.into_inner()).into_response()
    }
}

impl IntoResponseParts for RateLimit {
    type Error = Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        self.write_to(parts.headers_mut());
        Ok(parts)
    }
}
