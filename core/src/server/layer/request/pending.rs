//! The errors that a request has made responses of, until it is known which one is sent.
//!
//! 1. An error that becomes a response joins its request's list of pending errors.
//! 2. As a response leaves a layer, the error that it stands for is sent, and joins the list of the next layer out.
//! 3. Any other error on the list was discarded. That is worth a log event only if the request ended in a
//!    server error, or an inner layer had sent it.

use std::sync::atomic::Ordering;

use http::StatusCode;

use super::{Ending, ErrorCode, Keeper, Report, RequestId, lock};

/// A handler may make and discard responses without end.
const MAX_PENDING: usize = 16;

pub(super) struct Pending {
    code: ErrorCode,
    /// The request in the inner layer that has sent this error.
    sent_by: Option<RequestId>,
}

impl RequestId {
    /// Whether this layer is the first to see the response's body fail.
    pub(crate) fn claims_the_failed_body(&self) -> bool {
        let is_first = !self.0.has_reported_its_body.load(Ordering::Relaxed);
        for layer in self.all_layers() {
            layer.0.has_reported_its_body.store(true, Ordering::Relaxed);
        }
        is_first
    }

    /// Returns what the response must carry, unless it is too late for it to leave through a layer.
    pub(crate) fn report_on_leaving(&self, report: Report) -> Option<ErrorCode> {
        let Some(waiting) = self.all_layers().find(|layer| layer.is_waiting()) else {
            report.end(Ending::Embedded(self));
            return None;
        };
        let code = ErrorCode::new(report, Keeper::Layer);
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
        if list.is_empty() && carried.is_none() {
            return None;
        }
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
        // Asked once: it may stop waiting while the hook runs, and then logs the error as discarded.
        let outer = self.waiting_outer_layer();
        sent.code.end(Ending::Sent {
            layer: self,
            inner: sent.sent_by.as_ref(),
            is_outermost: outer.is_none(),
            status,
            route: route(),
        });
        if let Some(outer) = outer {
            outer.add_pending(sent.code.clone(), Some(self.clone()));
        }
        Some(sent.code)
    }

    /// Ends a request that has been dropped, if it has had no response.
    pub(crate) fn cancel(&self) {
        if !self.abandon() {
            return;
        }
        match self.waiting_outer_layer() {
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

    /// The cause of a failure must not be lost because another response took its error's place.
    fn discard(&self, Pending { code, sent_by }: &Pending, has_failed: bool) {
        if has_failed || sent_by.is_some() {
            code.end(Ending::Discarded(sent_by.as_ref().unwrap_or(self)));
        }
    }

    /// The next layer that the response will leave.
    fn waiting_outer_layer(&self) -> Option<&Self> {
        self.outer_layers().find(|outer| outer.is_waiting())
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
