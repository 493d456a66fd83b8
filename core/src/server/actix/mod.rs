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

mod body;
mod finished;
mod head;
mod middleware;
mod payload;
mod rejection;

use std::fmt;
use std::panic::Location;

use actix_web::http::StatusCode;
use actix_web::http::header::HeaderMap;
use actix_web::{HttpResponse, ResponseError};

pub use self::finished::original_error;
use self::finished::{Finished, ResponseCache};
pub use self::middleware::ErrorMiddleware;
use crate::model::ApiError;
use crate::model::catalog::Only;
use crate::report::located::{location_being_sent, sending_from};
use crate::report::{Located, Recipient, Reply};
pub use crate::server::layer::{ErrorLayer, RequestId};

/// Any [`ApiError`] as a [`ResponseError`].
///
/// `#[api(actix)]` converts an error into `actix_web::Error` through this, since a direct impl
/// would require `Display`. Get it back with `error.as_error::<ActixError<E>>()`.
pub struct ActixError<E> {
    error: E,
    /// The response is made later, when a `Located` is no longer at hand.
    location: Option<&'static Location<'static>>,
    response: ResponseCache,
}

impl<E: ApiError> ActixError<E> {
    /// Wraps `error`.
    pub fn new(error: E) -> Self {
        Self { error, location: location_being_sent(), response: ResponseCache::default() }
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
        self.response.response(self, || {
            let respond = || Reply::new(&self.error).respond(Recipient::Framework);
            let response = sending_from(self.location, respond);
            let (parts, body) = response.into_parts();
            let mut headers = HeaderMap::new();
            for (name, value) in
                parts.headers.iter().filter_map(|(name, value)| head::actix_header(name, value))
            {
                headers.append(name, value);
            }
            Finished {
                status: head::actix_status(parts.status),
                headers,
                extensions: parts.extensions,
                body,
            }
        })
    }
}

impl<E: ApiError + 'static, L> From<Only<E, L>> for actix_web::Error {
    fn from(error: Only<E, L>) -> Self {
        ActixError::new(super::only::checked(error)).into()
    }
}

impl<E: Into<actix_web::Error>> From<Located<E>> for actix_web::Error {
    fn from(error: Located<E>) -> Self {
        error.send_with(E::into)
    }
}
