//! actix-web: `#[api(actix)]` makes an error a response, and [`ErrorLayer`] is the middleware.
//!
//! ```
//! use actix_web::{App, web};
//! use apifault::ApiError;
//! use apifault::layer::ErrorLayer;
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
//!
//! If your code or a middleware relies on `ResponseError`, have that implemented on the type itself.
//! The type then needs `Display`.
//!
//! ```
//! use actix_web::ResponseError;
//!
//! #[derive(Debug, thiserror::Error, apifault::ApiError)]
//! #[error("not found")]
//! #[api(actix(response_error), status = 404)]
//! struct NotFound;
//!
//! assert_eq!(NotFound.status_code(), 404);
//! assert!(actix_web::Error::from(NotFound).as_error::<NotFound>().is_some());
//! ```

mod body;
pub(crate) mod encode;
pub(crate) mod finished;
mod head;
mod location;
mod middleware;
mod payload;
mod rejection;

use std::fmt;

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};
use apifault_runtime::__private::{erased, is_derived};
use apifault_runtime::ApiError;

use self::finished::ResponseCache;
pub use self::finished::original_error;
pub use self::middleware::ErrorMiddleware;
#[doc(no_inline)]
pub use super::layer::{ErrorLayer, RequestId};
use crate::only::Only;

/// Any [`ApiError`] as a [`ResponseError`].
///
/// `#[api(actix)]` converts an error into `actix_web::Error` through this, since a direct impl
/// would require `Display`. Get it back with `error.as_error::<ActixError<E>>()`. For the direct
/// impl, write `#[api(actix(response_error))]`.
///
/// ```
/// use apifault::{ApiError, actix::ActixError};
///
/// #[derive(Debug, ApiError)]
/// #[api(actix, status = 404)]
/// struct NotFound;
///
/// let error = actix_web::Error::from(NotFound);
/// assert_eq!(error.as_error::<ActixError<NotFound>>().unwrap().get_ref().code(), "not_found");
/// ```
pub struct ActixError<E> {
    error: E,
    raised_at: Option<location::Place>,
    response: ResponseCache,
}

impl<E: ApiError> ActixError<E> {
    /// Wraps `error`.
    pub fn new(error: E) -> Self {
        Self { error, raised_at: location::of_a_new_error(), response: ResponseCache::default() }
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
        encode::status_code(&self.error)
    }

    fn error_response(&self) -> HttpResponse {
        self.response.response(self, || {
            let raised_at = self.raised_at.or_else(|| location::of_the_box(self));
            // Only the branch that is taken is compiled, and the first is much the smaller.
            if const { is_derived::<E>() } {
                encode::finished(&erased(&self.error), raised_at)
            } else {
                encode::finished(&self.error, raised_at)
            }
        })
    }
}

impl<E: ApiError + 'static, L> From<Only<E, L>> for actix_web::Error {
    fn from(error: Only<E, L>) -> Self {
        ActixError::new(super::only::checked(error)).into()
    }
}
