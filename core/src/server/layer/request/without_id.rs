//! A response that is built outside any request, in a spawned task say, and may meet a layer later.

use std::sync::atomic::{AtomicUsize, Ordering};

use apifault_runtime::envelope::Layout;
use apifault_runtime::interop::json;
use apifault_runtime::interop::send::Resolved;
use bytes::Bytes;

use super::random_id;
use crate::server::layer::respond::CurrentRequest;

/// Rides on such a response, so that the layer can still put the id in its body.
#[derive(Debug, Clone)]
pub(crate) struct BodyWithoutId {
    pub(crate) layout: &'static Layout,
    /// The body that the response was given.
    pub(crate) original: Bytes,
    /// The body as it would be with `placeholder` as the request id.
    pattern: Bytes,
    placeholder: String,
}

impl BodyWithoutId {
    pub(in crate::server::layer) fn new(error: &Resolved<'_>, original: Bytes) -> Self {
        let placeholder = random_id().to_str().unwrap_or_default().to_owned();
        let pattern = error.body(Some(&placeholder), &mut Vec::new());
        Self { layout: error.layout, original, pattern, placeholder }
    }

    pub(crate) fn has_a_place_for_an_id(&self) -> bool {
        self.original != self.pattern
    }

    pub(crate) fn with_id(&self, request_id: &str) -> Bytes {
        let mut id = Vec::new();
        json::escape(&mut id, request_id);
        let [body, id] = [&*self.pattern, &*id].map(String::from_utf8_lossy);
        body.replace(&self.placeholder, &id).into()
    }
}

static LAYERS: AtomicUsize = AtomicUsize::new(0);

/// A program without a layer should not pay for encoding each error twice.
pub(in crate::server::layer) fn process_has_a_layer() -> bool {
    LAYERS.load(Ordering::Relaxed) > 0
}

/// Makes [`process_has_a_layer`] true for as long as it lives.
pub(crate) struct LayerInProcess(());

impl Default for LayerInProcess {
    fn default() -> Self {
        apifault_runtime::interop::send::install(&CurrentRequest);
        LAYERS.fetch_add(1, Ordering::Relaxed);
        Self(())
    }
}

impl Drop for LayerInProcess {
    fn drop(&mut self) {
        LAYERS.fetch_sub(1, Ordering::Relaxed);
    }
}
