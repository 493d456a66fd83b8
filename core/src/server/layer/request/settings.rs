//! The settings of a layer that apply to every error under it.

use std::sync::Arc;

use apifault_runtime::envelope::Layout;
use apifault_runtime::interop::send::DEFAULT_ID_HEADER;
use http::HeaderName;

use super::hook::Hook;

/// Each switch is on unless a layer, or one around it, switches it off.
#[derive(Clone)]
pub(crate) struct RequestSettings {
    pub(crate) id_header: Option<HeaderName>,
    pub(crate) hook: Option<Arc<Hook>>,
    /// That of the nearest layer that has one.
    pub(crate) layout_for_all: Option<&'static Layout>,
    pub(crate) sends_id_header: bool,
    pub(crate) sends_should_retry: bool,
    pub(crate) honours_idempotency_keys: bool,
    pub(crate) answers_grpc: bool,
    pub(crate) keeps_json: bool,
}

impl Default for RequestSettings {
    fn default() -> Self {
        Self {
            id_header: None,
            hook: None,
            layout_for_all: None,
            sends_id_header: true,
            sends_should_retry: true,
            honours_idempotency_keys: true,
            answers_grpc: true,
            keeps_json: true,
        }
    }
}

impl RequestSettings {
    pub(crate) fn id_header(&self) -> &HeaderName {
        self.id_header.as_ref().unwrap_or(&DEFAULT_ID_HEADER)
    }

    pub(super) fn inherit(&mut self, outer: &Self) {
        self.id_header = self.id_header.take().or_else(|| outer.id_header.clone());
        self.layout_for_all = self.layout_for_all.or(outer.layout_for_all);
        self.sends_id_header &= outer.sends_id_header;
        self.sends_should_retry &= outer.sends_should_retry;
        self.honours_idempotency_keys &= outer.honours_idempotency_keys;
        self.answers_grpc &= outer.answers_grpc;
        self.keeps_json &= outer.keeps_json;
    }
}
