use std::fmt;
use std::sync::Arc;

use http::StatusCode;
use tracing::Span;

use super::RequestId;
use super::record::{IfDropped, Record, SPAN_FIELD};
use crate::report::sent::Cause;
use crate::report::{Sent, log};

/// The public code of an error response under an `ErrorLayer`. It is in the response's extensions.
#[derive(Clone)]
pub struct ErrorCode(pub(super) Kind);

#[derive(Clone)]
pub(super) enum Kind {
    Kept(Arc<Record>),
    /// One of the layer's own, logged as it was made.
    Logged(&'static str, StatusCode),
}

impl ErrorCode {
    /// The code.
    #[must_use]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Kind::Kept(record) => record.code(),
            Kind::Logged(code, _) => code,
        }
    }

    pub(super) fn new(sent: &Sent<'_>, if_dropped: IfDropped) -> Self {
        Self(Kind::Kept(Record::new(sent, if_dropped)))
    }

    /// Logs a failure that the outermost layer is about to send. Nothing can change it any more, so
    /// nothing has to be kept.
    pub(crate) fn logged(
        request: &RequestId,
        cause: Cause<'_>,
        status: StatusCode,
        route: Option<&str>,
    ) -> Self {
        let span = Span::current();
        if span.has_field(SPAN_FIELD) {
            span.record(SPAN_FIELD, cause.code);
        }
        log::error_sent(&request.complete(&Sent { route, ..Sent::response(&cause, status) }));
        Self(Kind::Logged(cause.code, status))
    }

    /// The status that it was encoded with.
    pub(crate) fn status(&self) -> StatusCode {
        match &self.0 {
            Kind::Kept(record) => record.status,
            Kind::Logged(_, status) => *status,
        }
    }

    /// Reports that the response leaves the layer of `request` with `status`.
    pub(crate) fn leave(&self, request: &RequestId, status: StatusCode, route: Option<&str>) {
        match &self.0 {
            Kind::Kept(record) => record.leave(request, status, route),
            Kind::Logged(code, _) => {
                let subject = Cause { code, text: "" };
                request.call_own_hook(&Sent { route, ..Sent::response(&subject, status) });
            }
        }
    }

    /// As a response of its own, or with `request` as something that was not that one's response.
    pub(super) fn log_now(&self, request: Option<&RequestId>) {
        if let Kind::Kept(record) = &self.0 {
            record.log_now(request);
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
