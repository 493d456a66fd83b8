//! An error on its way out, and the rule for when it is logged and given to the hooks.
//!
//! An error is logged once, at the first of these endings. Without any layer it is logged as it is encoded.
//!
//! | Ending | Logged | Hooks |
//! |---|---|---|
//! | `Sent` | As it leaves the outermost layer | That of each layer that it leaves |
//! | `Embedded` | At once, with `response = false` | All |
//! | `Discarded` | With `response = false`, if `pending.rs` finds it worth that | None |
//! | `Dropped` | Without a request | None |

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use apifault_runtime::__private::Table;
use apifault_runtime::interop::log::{Delivery, Summary};
use http::StatusCode;
use tracing::{Id, Span};

use super::{RequestId, lock};

/// The field of a span that is given the code.
const SPAN_FIELD: &str = "error.type";

pub(crate) struct Report {
    pub(crate) summary: Summary,
    pub(crate) origin: Origin,
    /// Whether its response has left a layer. Without one, it has a report only while the process has a layer elsewhere.
    pub(super) is_sent: AtomicBool,
    /// An id that was given to `Reply`, which beats the request's.
    own_id: Option<String>,
    /// Taken when the event is written, so that this happens once.
    spans: Mutex<Option<Spans>>,
}

/// What an audit needs to know of a code.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "openapi"), expect(dead_code, reason = "only an audit reads it"))]
pub(crate) enum Origin {
    /// The row of a handler's or a middleware's error.
    Variant(&'static Table, usize),
    /// A failure that has passed as it was, so that no caller sees the code.
    Passed,
    Other,
}

#[derive(Clone, Copy)]
pub(crate) enum Ending<'a> {
    /// Its response leaves `layer` with `status`. `inner` is the layer that it has left before.
    Sent {
        layer: &'a RequestId,
        inner: Option<&'a RequestId>,
        is_outermost: bool,
        status: StatusCode,
        route: Option<&'a str>,
    },
    /// It goes out in a stream or inside another body.
    Embedded(&'a RequestId),
    /// It was made for this request, which got another response or none.
    Discarded(&'a RequestId),
    /// It was made outside any request, and is let go of before a layer has seen it.
    Dropped,
}

#[derive(Default)]
struct Spans {
    /// `None` if the error is logged where it was encoded.
    encoded_in: Option<Span>,
    /// Those that have been given the code. A subscriber may show a field each time it is recorded.
    marked: Vec<Id>,
}

impl Report {
    pub(crate) fn new(summary: Summary, own_id: Option<&str>) -> Self {
        Self {
            summary,
            origin: Origin::Other,
            is_sent: AtomicBool::new(false),
            own_id: own_id.map(str::to_owned),
            spans: Mutex::new(Some(Spans::default())),
        }
    }

    /// For an error that ends later. Its event is still written in this span.
    pub(super) fn in_the_current_span(self) -> Self {
        let spans = Spans { encoded_in: Some(Span::current()), marked: Vec::new() };
        Self { spans: Mutex::new(Some(spans)), ..self }
    }

    /// Writes the event and calls the hooks.
    pub(crate) fn end(&self, ending: Ending<'_>) {
        if let Ending::Sent { .. } = ending {
            self.is_sent.store(true, Ordering::Relaxed);
        }
        let delivery = self.delivery(ending);
        let is_final = !matches!(ending, Ending::Sent { is_outermost: false, .. });
        let unlogged = {
            let mut spans = lock(&self.spans);
            if let (Ending::Sent { .. }, Some(spans), Some(code)) =
                (ending, &mut *spans, &self.summary.code)
            {
                spans.mark(code);
            }
            spans.take_if(|_| is_final)
        };
        if let Some(Spans { encoded_in, .. }) = &unlogged {
            let _entered = encoded_in.as_ref().map(Span::enter);
            self.summary.log(delivery);
        }
        match ending {
            Ending::Sent { layer, .. } => layer.call_hook(&self.summary, delivery),
            Ending::Embedded(request) if unlogged.is_some() => {
                request.all_layers().for_each(|layer| layer.call_hook(&self.summary, delivery));
            }
            _ => {}
        }
    }

    fn delivery<'a>(&'a self, ending: Ending<'a>) -> Delivery<'a> {
        let own_status = self.summary.status;
        let mut delivery = match ending {
            Ending::Sent { layer, inner, status, route, .. } => {
                let rpc = layer.rpc().or_else(|| inner?.rpc());
                // A layer around a whole router is not told the route.
                let route = route.or(layer.route()).or_else(|| inner?.route()).or(rpc);
                let (request_id, method) = (Some(layer.as_str()), Some(layer.method()));
                Delivery { status, is_response: true, request_id, method, route, rpc }
            }
            Ending::Embedded(request) => {
                let delivery = request.delivery_beside_the_response(own_status);
                // While the handler runs, actix-web has only its guess to tell.
                Delivery { route: delivery.route.or(request.0.target.route.as_deref()), ..delivery }
            }
            Ending::Discarded(request) => request.delivery_beside_the_response(own_status),
            Ending::Dropped => Delivery::outside_a_request(own_status, true),
        };
        delivery.request_id = self.own_id.as_deref().or(delivery.request_id);
        delivery
    }
}

impl Spans {
    /// Records the code on the span in which the error was encoded, and on the current one.
    fn mark(&mut self, code: &str) {
        for span in self.encoded_in.iter().chain([&Span::current()]) {
            if let Some(id) =
                span.id().filter(|id| span.has_field(SPAN_FIELD) && !self.marked.contains(id))
            {
                span.record(SPAN_FIELD, code);
                self.marked.push(id);
            }
        }
    }
}
