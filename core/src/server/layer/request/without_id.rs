//! A response that is built outside any request, in a spawned task say, and may meet a layer later.
//!
//! The error is gone by then. So it is encoded now, with a placeholder for the id, in each envelope that a
//! layer may want.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

use apifault_runtime::envelope::Layout;
use apifault_runtime::interop::json;
use apifault_runtime::interop::send::{Choices, Resolved, ResponseOptions, WITH_A_LAYER};
use bytes::Bytes;
use http::{HeaderMap, Response};

use super::random_id;
use crate::server::Reply;

/// Rides on such a response, so that the layer can still give it the id and its envelope.
#[derive(Debug, Clone)]
pub(crate) struct BodyWithoutId {
    pub(crate) layout: &'static Layout,
    /// The body that the response was given.
    pub(crate) original: Bytes,
    /// The body as it would be with `placeholder` as the request id.
    pattern: Bytes,
    placeholder: String,
    /// The headers that the response was given, if there are `others`.
    pub(crate) headers: HeaderMap,
    /// The same error in each `envelope_for_all` that would change it.
    others: Vec<(&'static Layout, Response<Bytes>)>,
}

impl BodyWithoutId {
    pub(in crate::server::layer) fn new(
        reply: &Reply<'_>,
        error: &Resolved<'_>,
        response: &Response<Bytes>,
    ) -> Self {
        let placeholder = random_id().to_str().unwrap_or_default().to_owned();
        let options =
            ResponseOptions { id_header: None, ..ResponseOptions::with_id(Some(&placeholder)) };
        let in_another = |layout: &'static Layout| {
            let other =
                Resolved::new(reply.error, Choices { type_layout: Some(layout), ..reply.choices });
            (!std::ptr::eq(other.layout, error.layout))
                .then(|| (layout, other.response(&options, &mut Vec::new())))
        };
        let others: Vec<_> = layouts_for_all().into_iter().filter_map(in_another).collect();
        Self {
            layout: error.layout,
            original: response.body().clone(),
            pattern: error.body(Some(&placeholder), &mut Vec::new()),
            headers: if others.is_empty() { HeaderMap::new() } else { response.headers().clone() },
            others,
            placeholder,
        }
    }

    pub(crate) fn has_a_place_for_an_id(&self) -> bool {
        self.original != self.pattern
    }

    /// The response in `layout_for_all`, if that differs. Its body still has the placeholder.
    pub(crate) fn in_layout(
        &self,
        layout_for_all: Option<&'static Layout>,
    ) -> Option<&Response<Bytes>> {
        let wanted = layout_for_all?;
        self.others.iter().find(|(layout, _)| std::ptr::eq(*layout, wanted)).map(|(_, other)| other)
    }

    pub(crate) fn with_id(
        &self,
        request_id: &str,
        layout_for_all: Option<&'static Layout>,
    ) -> Bytes {
        let pattern = self.in_layout(layout_for_all).map_or(&self.pattern, Response::body);
        let mut id = Vec::new();
        json::escape(&mut id, request_id);
        let [body, id] = [&**pattern, &*id].map(String::from_utf8_lossy);
        body.replace(&self.placeholder, &id).into()
    }
}

/// How many layers the process has. It is a static because a task outside any request cannot ask a layer.
static LAYERS: AtomicUsize = AtomicUsize::new(0);

/// Each envelope that has been given to `envelope_for_all`, for the same reason. There are only so many types.
static LAYOUTS_FOR_ALL: RwLock<Vec<&'static Layout>> = RwLock::new(Vec::new());

/// A program without a layer should not pay for encoding each error twice.
pub(in crate::server::layer) fn process_has_a_layer() -> bool {
    LAYERS.load(Ordering::Relaxed) > 0
}

fn layouts_for_all() -> Vec<&'static Layout> {
    LAYOUTS_FOR_ALL.read().unwrap_or_else(PoisonError::into_inner).clone()
}

/// From now on, an error that is made outside any request is encoded in `layout` too.
pub(in crate::server::layer) fn announce_layout_for_all(layout: &'static Layout) {
    let mut all = LAYOUTS_FOR_ALL.write().unwrap_or_else(PoisonError::into_inner);
    if !all.iter().any(|known| std::ptr::eq(*known, layout)) {
        all.push(layout);
    }
}

/// Makes [`process_has_a_layer`] true for as long as it lives.
pub(crate) struct LayerInProcess(());

impl Default for LayerInProcess {
    fn default() -> Self {
        WITH_A_LAYER.get_or_init(|| |error| Reply::new(error).to_response());
        LAYERS.fetch_add(1, Ordering::Relaxed);
        Self(())
    }
}

impl Drop for LayerInProcess {
    fn drop(&mut self) {
        LAYERS.fetch_sub(1, Ordering::Relaxed);
    }
}
