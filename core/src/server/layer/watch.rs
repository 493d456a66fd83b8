//! Reports a body that fails after its response has left. Nothing is buffered.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use apifault_runtime::interop::log::Cause;
use http::StatusCode;

use super::failure::behind;
use super::replace::report_under_the_layers_code;
use super::{Ending, Exchange, Panic, RequestId};

pub(crate) struct BodyWatch {
    /// The hook in it would take these marker traits from a body. It is only ever called inside
    /// `catch_unwind`.
    request: AssertUnwindSafe<RequestId>,
    reports_panics: bool,
}

impl Exchange {
    pub(crate) fn watch_body(&self) -> BodyWatch {
        let request = AssertUnwindSafe(self.request.clone());
        BodyWatch { request, reports_panics: self.settings.catch_panics }
    }
}

impl BodyWatch {
    /// A panic goes on after it is reported: the head is sent, so the connection must be cut.
    pub(crate) fn poll<R>(&self, poll: impl FnOnce() -> R) -> R {
        let poll = || self.request.while_streaming(poll);
        if !self.reports_panics {
            return poll();
        }
        catch_unwind(AssertUnwindSafe(poll)).unwrap_or_else(|panic| {
            self.report(Panic::from(&*panic).0);
            resume_unwind(panic)
        })
    }

    pub(crate) fn report(&self, cause: Cause) {
        if self.request.claims_the_failed_body() {
            report_under_the_layers_code(StatusCode::INTERNAL_SERVER_ERROR, of_a_body(cause))
                .end(Ending::Embedded(&self.request));
        }
    }
}

pub(super) fn of_a_body(cause: Cause) -> Cause {
    behind("the body failed", cause)
}
