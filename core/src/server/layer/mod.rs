//! One middleware that puts every failure of a server in the envelope.
//!
//! [`ErrorLayer`] is a tower layer with the `tower` feature, and an actix-web middleware with the
//! `actix` feature. The behaviour is the same:
//!
//! - Each request gets a [`RequestId`], which is on the response, in the error body and in the log.
//! - A 4xx or 5xx whose body is empty or plain text is a [`Failure`]: it gets the envelope and a
//!   stable code. 4xx text becomes the message, and 5xx text goes to the log only.
//! - Successes, and errors in JSON or HTML, pass untouched and unbuffered.
//!
//! ```
//! use apifault::ApiError;
//! use apifault::layer::{ErrorLayer, Failure};
//!
//! #[derive(Debug, ApiError)]
//! enum ShopError {
//!     #[api(status = 400, message = "{0}")]
//!     InvalidRequest(String),
//!     #[api(status = 500)]
//!     Internal,
//! }
//!
//! let layer = ErrorLayer::new().catch_panics(true).map_failures(|failure: Failure| {
//!     if failure.status().is_client_error() {
//!         ShopError::InvalidRequest(failure.message().to_owned())
//!     } else {
//!         ShopError::Internal
//!     }
//! });
//! ```

mod codes;
mod exchange;
mod failure;
mod reader;

use std::fmt;
use std::sync::Arc;

use http::HeaderName;

pub(crate) use self::exchange::{Exchange, Head, Panic};
pub use self::failure::Failure;
pub(crate) use self::reader::{Read, TextReader};
use crate::model::envelope::{Envelope, Layout};
use crate::model::{ApiError, Catalog};
use crate::report::request::Rules;
pub use crate::report::request::{ErrorEvent, RequestId};

/// The middleware. See the [module](self) for what it does.
#[derive(Clone, Default)]
#[must_use]
pub struct ErrorLayer {
    rules: Arc<Rules>,
    settings: Arc<Settings>,
}

type Mapper = dyn Fn(Failure) -> Box<dyn ApiError> + Send + Sync;

#[derive(Clone, Default)]
struct Settings {
    make_id: Option<Arc<dyn Fn() -> String + Send + Sync>>,
    layout: Option<&'static Layout>,
    mapper: Option<Arc<Mapper>>,
    declared_status: bool,
    catch_panics: bool,
}

impl ErrorLayer {
    /// A layer that uses `x-request-id`, the `Standard` envelope and its own codes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends failures in the envelope `E`. A handler's error keeps the envelope of its own type.
    pub fn envelope<E: Envelope>(mut self) -> Self {
        Arc::make_mut(&mut self.settings).layout = Some(Layout::of::<E>());
        self
    }

    /// Turns each failure into an error of your own, so that your list of codes stays closed.
    ///
    /// The response keeps the failure's status, unless [`declared_status`](Self::declared_status)
    /// is on. It has the envelope of `E`, unless [`envelope`](Self::envelope) chose another.
    pub fn map_failures<E: ApiError + 'static>(
        mut self,
        map: impl Fn(Failure) -> E + Send + Sync + 'static,
    ) -> Self {
        Arc::make_mut(&mut self.settings).mapper =
            Some(Arc::new(move |failure| Box::new(map(failure))));
        self
    }

    /// Sends a mapped failure with the status that its code declares. Off by default.
    ///
    /// A 404 or 405 keeps its status all the same: it is about routing, and belongs to no
    /// documented operation.
    pub fn declared_status(mut self, enabled: bool) -> Self {
        Arc::make_mut(&mut self.settings).declared_status = enabled;
        self
    }

    /// Answers a panic with a masked 500, and logs its text. Off by default.
    pub fn catch_panics(mut self, enabled: bool) -> Self {
        Arc::make_mut(&mut self.settings).catch_panics = enabled;
        self
    }

    /// Reads and writes the request id in this header instead of `x-request-id`.
    pub fn request_id_header(mut self, name: HeaderName) -> Self {
        Arc::make_mut(&mut self.rules).id_header = name;
        self
    }

    /// Makes the id of a request that came without a usable one.
    ///
    /// An id must be 1 to 200 bytes of visible ASCII. Any other is replaced by a default one.
    pub fn make_request_id(mut self, make: impl Fn() -> String + Send + Sync + 'static) -> Self {
        Arc::make_mut(&mut self.settings).make_id = Some(Arc::new(make));
        self
    }

    /// Whether errors carry `x-should-retry`. On by default.
    pub fn should_retry_header(mut self, enabled: bool) -> Self {
        Arc::make_mut(&mut self.rules).should_retry_header = enabled;
        self
    }

    /// Calls `hook` for each error that is put in an envelope, for metrics.
    pub fn on_error(mut self, hook: impl Fn(&ErrorEvent<'_>) + Send + Sync + 'static) -> Self {
        Arc::make_mut(&mut self.rules).hook = Some(Arc::new(hook));
        self
    }

    /// The codes that this layer adds to a service's own: none if it maps failures.
    #[must_use]
    pub fn catalog(&self) -> Catalog {
        match (&self.settings.mapper, self.settings.layout) {
            (Some(_), _) => Catalog::default(),
            (None, Some(layout)) => codes::HttpError::catalog().in_layout(layout),
            (None, None) => codes::HttpError::catalog(),
        }
    }
}

impl fmt::Debug for ErrorLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ErrorLayer")
            .field("request_id_header", &self.rules.id_header)
            .field("catch_panics", &self.settings.catch_panics)
            .finish_non_exhaustive()
    }
}
