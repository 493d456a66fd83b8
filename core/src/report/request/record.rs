//! What is kept of an error between its encoding and the moment its response leaves.

use std::fmt::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use http::StatusCode;
use tracing::{Id, Span};

use super::code::Kind;
use super::{ErrorCode, RequestId, SmallText, lock};
use crate::model::declared::LogLevel;
use crate::report::sent::Subject;
use crate::report::{Sent, log};

/// The field of a span that is given the code.
pub(super) const SPAN_FIELD: &str = "error.type";

pub(super) struct Record {
    names: Names,
    pub(super) status: StatusCode,
    /// Taken when the event is written, so that this happens once.
    unlogged: Mutex<Option<Unlogged>>,
}

#[derive(Default)]
struct Names {
    code: SmallText,
    internal_code: Option<String>,
    /// One that was given to `Reply`.
    request_id: Option<String>,
}

struct Unlogged {
    cause: SmallText,
    level: Option<LogLevel>,
    problems: Vec<String>,
    /// Where the error was encoded.
    span: Span,
    /// The spans that have been given the code.
    marked: Vec<Id>,
    if_dropped: IfDropped,
}

/// What becomes of an error whose response no layer has logged.
pub(super) enum IfDropped {
    /// It was built outside any request, and has presumably been sent without a layer.
    Log,
    /// The response may only have been rebuilt.
    HandTo(RequestId),
    /// The same, after this inner layer has sent it. If it was not rebuilt, it is still logged.
    HandOnFrom(RequestId),
    LogAsOther(RequestId),
    Forget,
}

impl Record {
    pub(super) fn new(sent: &Sent<'_>, if_dropped: IfDropped) -> Arc<Self> {
        let Sent { subject, level, status, .. } = *sent;
        let names = Names {
            code: SmallText::new(subject.code()),
            internal_code: subject.internal_code().map(str::to_owned),
            request_id: sent.request_id.map(str::to_owned),
        };
        let mut cause = SmallText::default();
        if level != Some(LogLevel::Off) {
            // A failing `Display` leaves what it has written.
            let _ = write!(cause, "{subject}");
        }
        let unlogged = Unlogged {
            cause,
            level,
            problems: sent.problems.to_vec(),
            span: Span::current(),
            marked: Vec::new(),
            if_dropped,
        };
        Arc::new(Self { names, status, unlogged: Mutex::new(Some(unlogged)) })
    }

    pub(super) fn code(&self) -> &str {
        self.names.code.as_str()
    }

    pub(super) fn leave(&self, request: &RequestId, status: StatusCode, route: Option<&str>) {
        let mut slot = lock(&self.unlogged);
        if let Some(unlogged) = &mut *slot {
            unlogged.mark_spans(&self.names.code);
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
        let subject = self.subject(unlogged.as_ref());
        let route = route.or_else(|| inner_route.filter(|_| request.route().is_none()));
        let sent = Sent { status, route, ..subject.sent() };
        if let Some(unlogged) = &unlogged {
            unlogged.log(&request.complete(&sent));
        }
        request.call_own_hook(&sent);
    }

    fn subject<'a>(&'a self, unlogged: Option<&'a Unlogged>) -> Kept<'a> {
        Kept { record: self, unlogged }
    }

    /// Moves the record out of one that is being dropped.
    fn revived(&mut self, if_dropped: IfDropped) -> ErrorCode {
        let unlogged =
            lock(&self.unlogged).take().map(|unlogged| Unlogged { if_dropped, ..unlogged });
        let (names, status) = (std::mem::take(&mut self.names), self.status);
        ErrorCode(Kind::Kept(Arc::new(Self { names, status, unlogged: Mutex::new(unlogged) })))
    }

    pub(super) fn log_now(&self, request: Option<&RequestId>) {
        let Some(unlogged) = lock(&self.unlogged).take() else { return };
        let subject = self.subject(Some(&unlogged));
        let sent = Sent { is_response: request.is_none(), ..subject.sent() };
        unlogged.log(&request.map_or(sent, |request| request.complete(&sent)));
    }
}

impl Unlogged {
    fn mark_spans(&mut self, code: &SmallText) {
        for span in [&self.span, &Span::current()] {
            // A subscriber may show a field once for each time that it is recorded.
            if let Some(id) =
                span.id().filter(|id| span.has_field(SPAN_FIELD) && !self.marked.contains(id))
            {
                span.record(SPAN_FIELD, code.as_str());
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
        let unlogged = self.unlogged.get_mut().unwrap_or_else(PoisonError::into_inner);
        let if_dropped = unlogged.as_mut().map(take);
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
            level: self.unlogged.and_then(|unlogged| unlogged.level),
            request_id: self.record.names.request_id.as_deref(),
            problems: self.unlogged.map_or(&[], |unlogged| &unlogged.problems),
            ..Sent::response(self, self.record.status)
        }
    }
}

impl Subject for Kept<'_> {
    fn code(&self) -> &str {
        self.record.code()
    }

    fn internal_code(&self) -> Option<&str> {
        self.record.names.internal_code.as_deref()
    }
}

impl fmt::Display for Kept<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.unlogged.map_or("", |unlogged| unlogged.cause.as_str()))
    }
}
