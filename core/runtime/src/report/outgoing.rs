//! An error on its way out, and the one question that the runtime asks a layer.

use std::sync::OnceLock;

use bytes::Bytes;
use http::{Response, StatusCode};

use crate::encode::Resolved;
use crate::encode::response::ResponseOptions;
use crate::model::ApiError;
use crate::model::envelope::Layout;

/// What knows the request that the current thread is working on.
pub trait Layer: Sync {
    /// The response to that request. `None` if no layer has a part in it.
    fn respond(&self, error: &dyn ApiError) -> Option<Response<Bytes>>;
}

static LAYER: OnceLock<&dyn Layer> = OnceLock::new();

/// From now on [`ApiError::to_response`] asks `layer` first. Only the first call counts.
pub fn install(layer: &'static dyn Layer) {
    LAYER.get_or_init(|| layer);
}

pub(crate) fn respond(error: &dyn ApiError) -> Response<Bytes> {
    let under_a_layer = LAYER.get().and_then(|layer| layer.respond(error));
    under_a_layer.unwrap_or_else(|| Outgoing::new(error).respond_alone())
}

/// An error, and what its sender has chosen in place of the error's own.
#[derive(Debug, Clone, Copy)]
pub struct Outgoing<'a> {
    /// The error.
    pub error: &'a dyn ApiError,
    /// An id that beats the request's.
    pub request_id: Option<&'a str>,
    /// The envelope.
    pub layout: Option<&'static Layout>,
    /// The status.
    pub status: Option<StatusCode>,
    /// Whether to log nothing.
    pub is_quiet: bool,
}

impl<'a> Outgoing<'a> {
    /// With nothing chosen.
    #[inline]
    pub fn new(error: &'a dyn ApiError) -> Self {
        Self { error, request_id: None, layout: None, status: None, is_quiet: false }
    }

    /// Ready to encode.
    #[inline]
    pub fn resolve(&self) -> Resolved<'a> {
        Resolved::new(self.error, self.layout, self.status)
    }

    /// Builds and logs a response that no layer has a part in.
    pub fn respond_alone(&self) -> Response<Bytes> {
        let (error, mut left_out) = (self.resolve(), Vec::new());
        let response = error.response(&ResponseOptions::with_id(self.request_id), &mut left_out);
        self.log(&error, &left_out, true);
        response
    }

    /// Without the `tracing` feature there is no log.
    #[cfg(not(feature = "tracing"))]
    pub fn log(&self, _error: &Resolved<'_>, _left_out: &[String], _is_response: bool) {}
}
