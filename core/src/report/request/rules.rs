//! The settings of a layer that apply to every error under it.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use http::HeaderName;

use super::event::ErrorEvent;

static LIVE_LAYERS: AtomicUsize = AtomicUsize::new(0);

type Hook = dyn Fn(&ErrorEvent<'_>) + Send + Sync;

/// `S` is the rest of the layer's settings. One count covers both, since threads contend for it.
#[derive(Clone, Default)]
pub(crate) struct Rules<S: ?Sized = dyn Any + Send + Sync> {
    pub(crate) id_header: Option<HeaderName>,
    pub(crate) switches: Switches,
    pub(crate) hook: Option<Arc<Hook>>,
    _live: Arc<LiveLayer>,
    pub(crate) settings: S,
}

/// Each is on unless a layer, or one around it, switches it off.
#[derive(Clone, Copy)]
pub(crate) struct Switches {
    pub(crate) sends_id_header: bool,
    pub(crate) should_retry_header: bool,
    pub(crate) honours_idempotency_keys: bool,
    pub(crate) answers_grpc: bool,
    pub(crate) keeps_json: bool,
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            sends_id_header: true,
            should_retry_header: true,
            honours_idempotency_keys: true,
            answers_grpc: true,
            keeps_json: true,
        }
    }
}

impl Switches {
    pub(super) fn inside(self, outer: Self) -> Self {
        Self {
            sends_id_header: self.sends_id_header && outer.sends_id_header,
            should_retry_header: self.should_retry_header && outer.should_retry_header,
            honours_idempotency_keys: self.honours_idempotency_keys
                && outer.honours_idempotency_keys,
            answers_grpc: self.answers_grpc && outer.answers_grpc,
            keeps_json: self.keeps_json && outer.keeps_json,
        }
    }
}

#[inline]
pub(super) fn process_has_a_layer() -> bool {
    LIVE_LAYERS.load(Ordering::Relaxed) > 0
}

struct LiveLayer;

impl Default for LiveLayer {
    fn default() -> Self {
        LIVE_LAYERS.fetch_add(1, Ordering::Relaxed);
        Self
    }
}

impl Drop for LiveLayer {
    fn drop(&mut self) {
        LIVE_LAYERS.fetch_sub(1, Ordering::Relaxed);
    }
}
