//! actix-web: `#[api(actix)]` makes an error a response, and [`ErrorLayer`] is the middleware.
//!
//! ```
//! use actix_web::{App, web};
//! use apifault::ApiError;
//! use apifault::actix::ErrorLayer;
//!
//! #[derive(Debug, ApiError)]
//! #[api(actix, status = 404)]
//! struct NotFound;
//!
//! async fn show() -> Result<String, NotFound> {
//!     Err(NotFound)
//! }
//!
//! let app = App::new().route("/", web::get().to(show)).wrap(ErrorLayer::new());
//! ```

mod finished;
mod head;
mod middleware;
mod payload;

use std::fmt;

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};

pub use self::middleware::ErrorMiddleware;
use crate::encode::Verbatim;
use crate::model::ApiError;
use crate::model::catalog::Only;
use crate::report::request::Unscoped;
use crate::server::layer::Head;
pub use crate::server::layer::{ErrorLayer, RequestId};

/// Any [`ApiError`] as a [`ResponseError`].
///
/// `#[api(actix)]` converts an error into `actix_web::Error` through this, since a direct impl
/// would require `Display`. Get it back with `error.as_error::<ActixError<E>>()`.
#[derive(Debug)]
pub struct ActixError<E>(E);

impl<E: ApiError> ActixError<E> {
    /// Wraps `error`.
    pub fn new(error: E) -> Self {
        Self(error)
    }

    /// The error itself.
    pub fn get_ref(&self) -> &E {
        &self.0
    }
}

/// The code and the public message.
impl<E: ApiError> fmt::Display for ActixError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.0.code(), self.0.message())
    }
}

impl<E: ApiError> ResponseError for ActixError<E> {
    fn status_code(&self) -> StatusCode {
        head::actix_status(self.0.status())
    }

    fn error_response(&self) -> HttpResponse {
        let (mut parts, body) = self.0.to_response().into_parts();
        let mut response = HttpResponse::new(head::actix_status(parts.status));
        for (name, value) in &parts.headers {
            response.append(name, value);
        }
        if let Some(unscoped) = parts.extensions.remove::<Unscoped>() {
            response.extensions_mut().insert(unscoped);
        }
        if let Some(verbatim) = parts.extensions.remove::<Verbatim>() {
            response.extensions_mut().insert(verbatim);
        }
        response.set_body(body).map_into_boxed_body()
    }
}

impl<E: ApiError + 'static, L> From<Only<E, L>> for actix_web::Error {
    fn from(error: Only<E, L>) -> Self {
        ActixError(error.into_inner()).into()
    }
}
