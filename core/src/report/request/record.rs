//! What is kept of an error between its encoding and the moment its response leaves.

use std::fmt;
use std::sync::{Arc, Mutex};

use http::StatusCode;
use tracing::{Id, Span};

use super::{RequestId, lock};
use crate::model::declared::LogLevel;
use crate::model::json::lossy_text;
use crate::report::sent::Subject;
use crate::report::{Sent, log};

/// The public code of an error response under an `ErrorLayer`. It is in the response's extensions.
#[derive(Clone)]
pub struct ErrorCode(Arc<Record>);

struct Record {
    names: Names,
    /// The status that it was encoded with.
    status: StatusCode,
    /// Taken when the event is written, so that this happens once.
    unlogged: Mutex<Option<Unlogged>>,
}

#[derive(Default)]
struct Names {
    code: String,
    internal_code: Option<String>,
    /// One that was given to `Reply`.
    request_id: Option<String>,
}

struct Unlogged {
    cause: String,
    level: Option<LogLevel>,
    problems: Vec<String>,
    /// Where the error was encoded.
    span: Span,
    /// The spans that have been given the code.
    marked: Vec<Id>,
    if_dropped: IfDropped,
}

/// What becomes of an error whose response no layer has logged.
enum IfDropped {
    /// It was built outside any request, and has presumably been sent without a layer.
    Log,
    /// The response may only have been rebuilt.
    HandTo(RequestId),
    /// The same, after this inner layer has sent it. If it was not rebuilt, it is still logged.
    HandOnFrom(RequestId),
    LogAsOther(RequestId),
    Forget,
}

impl ErrorCode {
    /// The code.
    #[must_use]
    pub fn as_str(&self) -> &str {
        &self.0.names.code
    }

    pub(super) fn new(sent: &Sent<'_>, request: Option<&RequestId>) -> Self {
        Self::with(sent, request.cloned().map_or(IfDropped::Log, IfDropped::HandTo))
    }

    #[cfg(feature = "tonic")]
    pub(super) fn logged_even_if_dropped(sent: &Sent<'_>, request: &RequestId) -> Self {
        Self::with(sent, IfDropped::LogAsOther(request.clone()))
    }

    fn with(sent: &Sent<'_>, if_dropped: IfDropped) -> Self {
        let Sent { subject, level, status, .. } = *sent;
        let names = Names {
            code: subject.code().to_owned(),
            internal_code: subject.internal_code().map(str::to_owned),
            request_id: sent.request_id.map(str::to_owned),
        };
        let unlogged = Unlogged {
            cause: if level == Some(LogLevel::Off) { String::new() } else { lossy_text(subject) },
            level,
            problems: sent.problems.to_vec(),
            span: Span::current(),
            marked: Vec::new(),
            if_dropped,
        };
        Self(Arc::new(Record { names, status, unlogged: Mutex::new(Some(unlogged)) }))
    }

    pub(crate) fn status(&self) -> StatusCode {
        self.0.status
    }

    /// Reports that the response leaves the layer of `request` with `status`.
    pub(crate) fn leave(&self, request: &RequestId, status: StatusCode, route: Option<&str>) {
        let mut slot = lock(&self.0.unlogged);
        if let Some(unlogged) = &mut *slot {
            unlogged.mark_spans(self.as_str());
            if request.is_nested() {
                unlogged.if_dropped = IfDropped::HandOnFrom(request.clone());
            }
        }
        let unlogged = slot.take_if(|_| !request.is_nested());
        drop(slot);
        // A layer around a whole router is not told the route.
        let inner_route = match &unlogged {
            Some(Unlogged {
                if_dropped: IfDropped::HandOnFrom(inner) | IfDropped::LogAsOther(inner),
                ..
            }) => inner.route(),
            _ => None,
        };
        let subject = self.0.subject(unlogged.as_ref());
        let sent =
            Sent { status, route: route.or(request.route()).or(inner_route), ..subject.sent() };
        let sent = request.complete(&sent);
        if let Some(unlogged) = &unlogged {
            unlogged.log(&sent);
        }
        request.call_own_hook(&sent);
    }

    pub(super) fn log_alone(&self) {
        self.0.log_now(None);
    }

    /// Logs an error that another response has replaced.
    pub(super) fn log_as_other(&self, request: &RequestId) {
        self.0.log_now(Some(request));
    }
}

impl Record {
    fn subject<'a>(&'a self, unlogged: Option<&'a Unlogged>) -> Kept<'a> {
        Kept { record: self, unlogged }
    }

    /// Moves the record out of one that is being dropped.
    fn revived(&mut self, if_dropped: IfDropped) -> ErrorCode {
        let unlogged =
            lock(&self.unlogged).take().map(|unlogged| Unlogged { if_dropped, ..unlogged });
        let (names, status) = (std::mem::take(&mut self.names), self.status);
        ErrorCode(Arc::new(Self { names, status, unlogged: Mutex::new(unlogged) }))
    }

    /// As a response of its own, or with `request` as something that was not that one's response.
    fn log_now(&self, request: Option<&RequestId>) {
        let Some(unlogged) = lock(&self.unlogged).take() else { return };
        let subject = self.subject(Some(&unlogged));
        let sent = Sent { is_response: request.is_none(), ..subject.sent() };
        unlogged.log(&request.map_or(sent, |request| request.complete(&sent)));
    }
}

impl Unlogged {
    fn mark_spans(&mut self, code: &str) {
        for span in [&self.span, &Span::current()] {
            // A subscriber may show a field once for each time that it is recorded.
            if let Some(id) =
                span.id().filter(|id| span.has_field("error.type") && !self.marked.contains(id))
            {
                span.record("error.type", code);
                self.marked.push(id);
            }
        }
    }

    fn log(&self, sent: &Sent<'_>) {
        self.span.in_scope(|| log::error_sent(sent));
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        let take = |unlogged: &mut Unlogged| {
            std::mem::replace(&mut unlogged.if_dropped, IfDropped::Forget)
        };
        let if_dropped = lock(&self.unlogged).as_mut().map(take);
        match if_dropped {
            Some(IfDropped::Log) => self.log_now(None),
            Some(IfDropped::LogAsOther(request)) => self.log_now(Some(&request)),
            Some(IfDropped::HandTo(request)) => {
                request.keep_dropped(self.revived(IfDropped::Forget))
            }
            Some(IfDropped::HandOnFrom(inner)) => {
                let code = self.revived(IfDropped::LogAsOther(inner.clone()));
                inner.waiting().unwrap_or(&inner).keep_dropped(code);
            }
            Some(IfDropped::Forget) | None => {}
        }
    }
}

struct Kept<'a> {
    record: &'a Record,
    unlogged: Option<&'a Unlogged>,
}

impl Kept<'_> {
    fn sent(&self) -> Sent<'_> {
        Sent {
            subject: self,
            level: self.unlogged.and_then(|unlogged| unlogged.level),
            status: self.record.status,
            is_response: true,
            request_id: self.record.names.request_id.as_deref(),
            method: None,
            route: None,
            problems: self.unlogged.map_or(&[], |unlogged| &unlogged.problems),
        }
    }
}

impl Subject for Kept<'_> {
    fn code(&self) -> &str {
        &self.record.names.code
    }

    fn internal_code(&self) -> Option<&str> {
        self.record.names.internal_code.as_deref()
    }
}

impl fmt::Display for Kept<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.unlogged.map_or("", |unlogged| &unlogged.cause))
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
