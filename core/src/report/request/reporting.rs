//! When an error under a layer is logged, and which hooks hear of it.
//!
//! A response is logged once, by the outermost layer, and each layer calls its own hook as the
//! response passes. Anything else is reported as it is encoded.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use http::{Extensions, StatusCode};

use super::record::IfDropped;
use super::{ErrorCode, ErrorEvent, HAS_DROPPED, HAS_ENDED, IS_CANCELLED, RequestId, lock};
use crate::report::sent::Origin;
use crate::report::{Sent, log};

impl RequestId {
    /// Reports now what is not this request's response.
    pub(in crate::report) fn report(&self, sent: &Sent<'_>) {
        let sent = Sent { is_response: false, ..self.complete(sent) };
        log::error_sent(&sent);
        self.and_outer().for_each(|request| request.call_own_hook(&sent));
    }

    pub(in crate::report) fn report_on_leaving(
        &self,
        sent: &Sent<'_>,
        extensions: &mut Extensions,
    ) {
        match self.waiting() {
            Some(request) => {
                _ = extensions.insert(ErrorCode::new(sent, IfDropped::HandTo(request.clone())))
            }
            None => self.report(sent),
        }
    }

    /// The error behind a response that has lost its code: a middleware may have built it anew.
    pub(crate) fn recover(&self, status: StatusCode) -> Option<ErrorCode> {
        let dropped = self.take_dropped(self.0.state.load(Ordering::Acquire))?;
        if dropped.status() == status {
            return Some(dropped);
        }
        self.replaced(&dropped, status);
        None
    }

    /// The cause of a failure must not be lost because another response took its error's place.
    pub(crate) fn replaced(&self, code: &ErrorCode, status: StatusCode) {
        if status.is_server_error() || status == StatusCode::REQUEST_TIMEOUT {
            code.log_now(Some(self));
        }
    }

    /// Ends the request with the status of its response, or with none if it was cancelled.
    #[inline]
    pub(crate) fn end(&self, status: Option<StatusCode>) {
        let flags = if status.is_some() { HAS_ENDED } else { HAS_ENDED | IS_CANCELLED };
        if let Some(dropped) = self.take_dropped(self.0.state.fetch_or(flags, Ordering::AcqRel)) {
            self.replaced(&dropped, status.unwrap_or(dropped.status()));
        }
    }

    #[inline]
    fn take_dropped(&self, state: u8) -> Option<ErrorCode> {
        if state & HAS_DROPPED == 0 { None } else { lock(&self.0.dropped).take() }
    }

    pub(super) fn keep_dropped(&self, code: ErrorCode) {
        let mut dropped = lock(&self.0.dropped);
        let state = self.0.state.fetch_or(HAS_DROPPED, Ordering::AcqRel);
        // Nothing would take it out again, and it can hold on to this request.
        let spare = if state & HAS_ENDED != 0 { Some(code) } else { dropped.replace(code) };
        drop(dropped);
        if let Some(spare) = spare.filter(|_| state & IS_CANCELLED != 0) {
            self.replaced(&spare, spare.status());
        }
    }

    /// Logs why a response that is in no envelope of ours is a 5xx. Of nested layers, the last does.
    #[cfg(feature = "actix")]
    pub(crate) fn log_foreign(&self, status: StatusCode, cause: &str) {
        if !self.is_nested() {
            tracing::error!(
                target: "apifault",
                status = status.as_u16(),
                response = true,
                request_id = self.as_str(),
                method = self.method().as_str(),
                route = self.route(),
                error = %crate::report::log::OneLine(cause),
                "api error",
            );
        }
    }

    /// The innermost layer that is still waiting for a response.
    pub(super) fn waiting(&self) -> Option<&Self> {
        self.and_outer().find(|request| !request.has_ended())
    }

    /// Whether a layer further out is still waiting for a response.
    pub(crate) fn is_nested(&self) -> bool {
        self.and_outer().skip(1).any(|outer| !outer.has_ended())
    }

    /// `sent`, with what it does not say about the request.
    pub(super) fn complete<'a>(&'a self, sent: &Sent<'a>) -> Sent<'a> {
        Sent { request: sent.request.or(Some(self)), ..*sent }
    }

    /// Unless a layer further out has the same one, and will call it.
    pub(super) fn call_own_hook(&self, sent: &Sent<'_>) {
        let Some(hook) = &self.0.rules.hook else { return };
        let waiting =
            self.and_outer().skip(1).filter(|outer| !sent.is_response || !outer.has_ended());
        if waiting
            .filter_map(|outer| outer.0.rules.hook.as_ref())
            .any(|other| Arc::ptr_eq(other, hook))
        {
            return;
        }
        let sent = self.complete(sent);
        let event = ErrorEvent {
            code: sent.subject.code(),
            internal_code: sent.subject.internal_code(),
            status: sent.status,
            request_id: sent.request_id().unwrap_or_default(),
            method: self.method(),
            route: sent.route(),
            is_response: sent.is_response,
        };
        if catch_unwind(AssertUnwindSafe(|| hook(&event))).is_err() {
            tracing::error!(target: "apifault::hook", error = "the `on_error` hook panicked");
        }
    }
}

impl Origin for RequestId {
    fn id(&self) -> &str {
        self.as_str()
    }

    fn method(&self) -> &str {
        self.method().as_str()
    }

    fn route(&self) -> Option<&str> {
        self.route()
    }
}
