//! When an error under a layer is logged, and which hooks hear of it.
//!
//! 1. An error that becomes a response joins its request's list of pending errors.
//! 2. As a response leaves a layer, the error that it stands for goes to that layer's hook, and then
//!    joins the list of the next layer out or, if there is none, is logged.
//! 3. Any other error on the list was discarded, and is logged only if the request ended in a server
//!    error or an inner layer had sent it.
//!
//! An error inside a stream or another body is on no list: it is reported as it is encoded.

use std::sync::atomic::Ordering;

use apifault_runtime::interop::log::Summary;
use http::StatusCode;

use super::{ErrorCode, RequestId, lock};

/// A handler may make and discard responses without end.
const MAX_PENDING: usize = 16;

pub(super) struct Pending {
    code: ErrorCode,
    /// The request in the inner layer that has sent this error.
    sent_by: Option<RequestId>,
}

impl RequestId {
    /// Reports an error that is not this request's response.
    pub(crate) fn report_now(&self, summary: &Summary) {
        let mut delivery = self.delivery(summary.status, false);
        // While the handler runs, actix-web has only its guess to tell.
        delivery.route = delivery.route.or(self.0.target.route.as_deref());
        summary.log(delivery);
        self.call_each_hook(summary, delivery);
    }

    /// Reports that the response's body has failed, unless a layer further in has done so.
    pub(crate) fn report_failed_body(&self, summary: &Summary) {
        if !self.0.has_reported_its_body.load(Ordering::Relaxed) {
            for layer in self.all_layers() {
                layer.0.has_reported_its_body.store(true, Ordering::Relaxed);
            }
            self.report_now(summary);
        }
    }

    /// Returns what the response must carry, unless it is too late for it to leave through a layer.
    pub(crate) fn report_on_leaving(&self, summary: Summary) -> Option<ErrorCode> {
        let Some(waiting) = self.all_layers().find(|layer| layer.is_waiting()) else {
            self.report_now(&summary);
            return None;
        };
        let code = ErrorCode::new(summary);
        waiting.add_pending(code.clone(), None);
        Some(code)
    }

    pub(crate) fn add_pending(&self, code: ErrorCode, sent_by: Option<Self>) {
        let new = Pending { code, sent_by };
        let without_a_place = match &mut *lock(&self.0.pending) {
            Some(list) => {
                list.push(new);
                (list.len() > MAX_PENDING).then(|| list.remove(0))
            }
            None => Some(new),
        };
        if let Some(error) = without_a_place {
            self.discard(&error, false);
        }
    }

    /// Ends the request in this layer, and returns the error that its response stands for.
    ///
    /// `carried` is the one in the response's extensions. `route` is asked only for an error.
    pub(crate) fn end<'a>(
        &self,
        status: StatusCode,
        carried: Option<ErrorCode>,
        route: impl FnOnce() -> Option<&'a str>,
    ) -> Option<ErrorCode> {
        let mut list = lock(&self.0.pending).take().unwrap_or_default();
        let position = list.iter().rposition(|Pending { code, .. }| match &carried {
            Some(carried) => code.is_same_error(carried),
            // A middleware may have built the response anew, without its extensions.
            None => status.as_u16() >= 400 && code.summary().status == status,
        });
        let sent = position.map(|position| list.remove(position));
        // A middleware may ask an error for its response only to look at it.
        list.retain(|error| sent.as_ref().is_none_or(|sent| !sent.code.repeats(&error.code)));
        list.iter().for_each(|error| self.discard(error, is_server_failure(status)));

        let sent = sent.or(carried.map(|code| Pending { code, sent_by: None }))?;
        self.report_sent(&sent, status, route());
        Some(sent.code)
    }

    /// Ends a request that has been dropped, if it has had no response.
    pub(crate) fn cancel(&self) {
        if !self.abandon() {
            return;
        }
        match self.outer_layers().find(|outer| outer.is_waiting()) {
            // That one will answer the request, or be cancelled too.
            Some(outer) => {
                if let (None, Some(route)) = (outer.route(), self.route()) {
                    outer.learn_route(route);
                }
            }
            None => tracing::info!(
                target: "apifault::cancelled",
                request_id = self.as_str(),
                method = self.method().as_str(),
                route = self.route().or(self.rpc()),
                rpc = self.rpc(),
                error = "the request was dropped before it had a response",
                "request cancelled",
            ),
        }
    }

    /// Ends the request without a response. Returns false if it has ended before.
    pub(crate) fn abandon(&self) -> bool {
        let Some(list) = lock(&self.0.pending).take() else { return false };
        for error in list {
            self.discard(&error, is_server_failure(error.code.summary().status));
        }
        true
    }

    fn report_sent(
        &self,
        Pending { code, sent_by }: &Pending,
        status: StatusCode,
        route: Option<&str>,
    ) {
        let mut delivery = self.delivery(status, true);
        // A layer around a whole router is not told the route.
        let inner_route = || sent_by.as_ref()?.route();
        delivery.rpc = delivery.rpc.or_else(|| sent_by.as_ref()?.rpc());
        delivery.route = route.or(self.route()).or_else(inner_route).or(delivery.rpc);
        code.mark_spans();
        match self.outer_layers().find(|outer| outer.is_waiting()) {
            Some(outer) => outer.add_pending(code.clone(), Some(self.clone())),
            None => code.log(delivery),
        }
        self.call_hook(code.summary(), delivery);
    }

    /// The cause of a failure must not be lost because another response took its error's place.
    fn discard(&self, Pending { code, sent_by }: &Pending, has_failed: bool) {
        if has_failed || sent_by.is_some() {
            code.log(sent_by.as_ref().unwrap_or(self).delivery(code.summary().status, false));
        }
    }

    /// Whether the response has yet to leave this layer.
    pub(crate) fn is_waiting(&self) -> bool {
        lock(&self.0.pending).is_some()
    }

    /// Whether the response has left this layer and every one around it.
    #[cfg(any(feature = "tonic-server", feature = "actix"))]
    pub(crate) fn has_been_answered(&self) -> bool {
        !self.all_layers().any(Self::is_waiting)
    }
}

fn is_server_failure(status: StatusCode) -> bool {
    status.is_server_error() || status == StatusCode::REQUEST_TIMEOUT
}
