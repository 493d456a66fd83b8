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
mod rejection;

use std::fmt;
use std::sync::Mutex;

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};
use bytes::Bytes;
use http::Response;

pub use self::middleware::ErrorMiddleware;
use crate::model::ApiError;
use crate::model::catalog::Only;
use crate::model::declared::Declared;
use crate::report::Reply;
use crate::report::request::lock;
use crate::server::layer::Head;
use crate::server::layer::exchange::move_extensions;
pub use crate::server::layer::{ErrorLayer, RequestId};

/// Any [`ApiError`] as a [`ResponseError`].
///
/// `#[api(actix)]` converts an error into `actix_web::Error` through this, since a direct impl
/// would require `Display`. Get it back with `error.as_error::<ActixError<E>>()`.
pub struct ActixError<E> {
    error: E,
    /// Middleware may ask for the response many times. It is encoded, and so reported, once.
    response: Mutex<Option<Response<Bytes>>>,
}

impl<E: ApiError> ActixError<E> {
    /// Wraps `error`.
    pub fn new(error: E) -> Self {
        Self { error, response: Mutex::default() }
    }

    /// The error itself.
    pub fn get_ref(&self) -> &E {
        &self.error
    }
}

impl<E: fmt::Debug> fmt::Debug for ActixError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ActixError").field(&self.error).finish()
    }
}

/// The code and the public message.
impl<E: ApiError> fmt::Display for ActixError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.error.code(), self.error.message())
    }
}

impl<E: ApiError> ResponseError for ActixError<E> {
    fn status_code(&self) -> StatusCode {
        head::actix_status(self.error.status())
    }

    fn error_response(&self) -> HttpResponse {
        let encode = || match self.error.__declared() {
            // It may have overridden this.
            Declared::ByHand => self.error.to_response(),
            _ => Reply::new(&self.error).respond_with(true, |body| body),
        };
        let (mut parts, body) =
            lock(&self.response).get_or_insert_with(encode).clone().into_parts();
        let mut response = HttpResponse::new(head::actix_status(parts.status));
        for (name, value) in &parts.headers {
            response.append(name, value);
        }
        move_extensions(&mut parts.extensions, &mut response);
        response.set_body(body).map_into_boxed_body()
    }
}

impl<E: ApiError + 'static, L> From<Only<E, L>> for actix_web::Error {
    fn from(error: Only<E, L>) -> Self {
        ActixError::new(error.into_inner()).into()
    }
}
