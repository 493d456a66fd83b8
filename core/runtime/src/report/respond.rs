//! `ApiError::to_response`.

use std::sync::OnceLock;

use bytes::Bytes;
use http::Response;

use crate::encode::resolved::{Choices, Resolved};
use crate::encode::response::ResponseOptions;
use crate::model::ApiError;

/// What `to_response` calls once the process has made a layer. It is a static because the layer is in
/// `apifault`, which this crate cannot name.
pub static WITH_A_LAYER: OnceLock<fn(&dyn ApiError) -> Response<Bytes>> = OnceLock::new();

pub(crate) fn respond(error: &dyn ApiError) -> Response<Bytes> {
    if let Some(respond) = WITH_A_LAYER.get() {
        return respond(error);
    }
    let (resolved, mut left_out) = (Resolved::new(error, Choices::default()), Vec::new());
    let response = resolved.response(&ResponseOptions::with_id(None), &mut left_out);
    #[cfg(feature = "tracing")]
    super::log::at_once(error, &resolved, &left_out, None, true);
    response
}
