//! What rides on an error's response, so that the error can be reported as that leaves.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex};

use apifault_runtime::interop::log::{Delivery, Summary};
use tracing::{Id, Span};

use super::{RequestId, lock};

/// The field of a span that is given the code.
const SPAN_FIELD: &str = "error.type";

/// The public code of an error response under an `ErrorLayer`. It is in the response's extensions.
///
/// ```
/// # #[cfg(feature = "axum")]
/// # tokio::runtime::Runtime::new().unwrap().block_on(async {
/// # use axum::{Router, body::Body, extract::Request, routing::get};
/// # use tower::ServiceExt;
/// use apifault::layer::{ErrorCode, ErrorLayer};
///
/// let app = Router::new().layer(ErrorLayer::new());
/// let response = app.oneshot(Request::get("/nowhere").body(Body::empty()).unwrap()).await.unwrap();
/// assert_eq!(response.extensions().get::<ErrorCode>().unwrap().as_str(), "not_found");
/// # });
/// ```
#[derive(Clone)]
pub struct ErrorCode(Arc<Record>);

// The request in it holds the user's hooks, but a caller can only read the code, which never changes.
impl UnwindSafe for ErrorCode {}
impl RefUnwindSafe for ErrorCode {}

struct Record {
    summary: Summary,
    /// Taken when the event is written, so that this happens once.
    spans: Mutex<Option<Spans>>,
    /// For an error that no request's list holds.
    is_logged_when_dropped: bool,
    /// The request in which such an error was made.
    request: Option<RequestId>,
}

struct Spans {
    encoded_in: Span,
    /// Those that have been given the code. A subscriber may show a field each time it is recorded.
    marked: Vec<Id>,
}

impl ErrorCode {
    /// The code.
    #[must_use]
    pub fn as_str(&self) -> &str {
        &self.0.summary.code
    }

    pub(crate) fn new(summary: Summary) -> Self {
        Self(Arc::new(Record::new(summary)))
    }

    /// For an error that may be sent without a layer seeing it.
    pub(in crate::server::layer) fn logged_at_the_latest_when_dropped(
        summary: Summary,
        request: Option<RequestId>,
    ) -> Self {
        let mut record = Record::new(summary);
        (record.is_logged_when_dropped, record.request) = (true, request);
        Self(Arc::new(record))
    }

    pub(crate) fn summary(&self) -> &Summary {
        &self.0.summary
    }

    pub(super) fn is_same_error(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether the log would learn nothing from `other` that this does not tell.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(Self::summary);
        (&own.code, &own.internal_code) == (&other.code, &other.internal_code)
            && own.cause.text() == other.cause.text()
            && own.location == other.location
    }

    /// Records the code on the span in which the error was encoded, and on the current one.
    pub(super) fn mark_spans(&self) {
        let Some(Spans { encoded_in, marked }) = &mut *lock(&self.0.spans) else { return };
        for span in [encoded_in, &Span::current()] {
            if let Some(id) =
                span.id().filter(|id| span.has_field(SPAN_FIELD) && !marked.contains(id))
            {
                span.record(SPAN_FIELD, self.as_str());
                marked.push(id);
            }
        }
    }

    pub(super) fn log(&self, delivery: Delivery<'_>) {
        self.0.log_once(delivery);
    }

    pub(in crate::server::layer) fn log_outside_a_request(&self) {
        self.log(Delivery::outside_a_request(self.summary().status, true));
    }
}

impl Record {
    fn new(summary: Summary) -> Self {
        let spans = Mutex::new(Some(Spans { encoded_in: Span::current(), marked: Vec::new() }));
        Self { summary, spans, is_logged_when_dropped: false, request: None }
    }

    /// Returns false if the error has been logged before.
    fn log_once(&self, delivery: Delivery<'_>) -> bool {
        let Some(spans) = lock(&self.spans).take() else { return false };
        spans.encoded_in.in_scope(|| self.summary.log(delivery));
        true
    }
}

scoped_tls::scoped_thread_local!(static STREAMING: RequestId);

/// Polls the response's body of a gRPC call. An error that is dropped meanwhile has ended the stream.
#[cfg(feature = "tonic-server")]
pub(crate) fn while_streaming<R>(call: &RequestId, poll: impl FnOnce() -> R) -> R {
    STREAMING.set(call, poll)
}

impl Drop for Record {
    fn drop(&mut self) {
        if !self.is_logged_when_dropped {
            return;
        }
        let status = self.summary.status;
        if STREAMING.is_set() {
            STREAMING.with(|call| {
                let delivery = call.delivery(status, false);
                if self.log_once(delivery) {
                    call.call_each_hook(&self.summary, delivery);
                }
            });
        } else {
            self.log_once(match &self.request {
                Some(request) => request.delivery(status, false),
                None => Delivery::outside_a_request(status, true),
            });
        }
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ErrorCode").field(&self.as_str()).finish()
    }
}

/// The source of a `tonic::Status`, which tonic does not send.
#[cfg(feature = "tonic-server")]
#[derive(Debug)]
pub(crate) struct CodeInStatus(pub(crate) ErrorCode);

#[cfg(feature = "tonic-server")]
impl fmt::Display for CodeInStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(feature = "tonic-server")]
impl std::error::Error for CodeInStatus {}
