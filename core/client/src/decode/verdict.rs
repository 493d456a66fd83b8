//! Whether and when an error may be retried, from all that its response says.

use std::time::Duration;

use apifault_runtime::Retry;
use apifault_runtime::interop::retry::{FailureKind, is_retryable_status};
use http::StatusCode;

use super::body::Body;
use super::contents::Contents;
use super::hints::{Hint, Hints};
use super::key::Key;
use super::known::classes::{
    BY_CODE, BY_MESSAGE, Class, LASTING_STATUSES, LONG_QUOTAS, PROXY_STATUSES,
};
use super::outcome::Outcome;
use super::rules::Rules;
use super::values::first_wait;
use crate::answer::Verdict;

pub(super) struct Evidence<'a> {
    pub(super) status: StatusCode,
    pub(super) is_event: bool,
    pub(super) hints: &'a Hints<'a>,
    pub(super) body: &'a Body<'a>,
    pub(super) code: Option<&'a str>,
    pub(super) contents: &'a Contents,
    /// Whether the catalog declares the error as `pending`.
    pub(super) is_declared_pending: bool,
    /// What a rule of the user's has found.
    pub(super) wait: Option<Duration>,
}

impl Evidence<'_> {
    pub(super) fn verdict(&self, rules: &Rules) -> Verdict {
        let Self { status, hints, body, contents, .. } = *self;
        let stated = first_wait([self.wait].into_iter().chain(hints.waits()).chain(contents.waits));
        let reset = hints.wait_for_reset();

        let by_server = contents.retryable.or_else(|| hints.should_retry());
        let by_user =
            self.code.and_then(|code| rules.class_of(code)).filter(|_| by_server.is_none());
        let declared = by_server.or(by_user.map(Retry::is_retryable));
        let is_failed_task = !self.is_event
            && !self.is_declared_pending
            && status.is_success()
            && body.outcome() == Some(Outcome::FailedTask);
        let (known, usual_wait) =
            if declared.is_none() && !is_failed_task { self.known().unzip() } else { (None, None) };
        let wait = first_wait([
            stated,
            contents.nested_wait,
            reset,
            by_user.and_then(Retry::wait),
            usual_wait.flatten(),
        ]);

        let is_pending = status == StatusCode::ACCEPTED
            && (self.is_declared_pending || !is_failed_task && !body.is_refusal());
        let inferred = || match known {
            Some(class) => class != Class::Exhausted,
            None if is_failed_task => false,
            None => {
                let status =
                    body.status_in_code().filter(|_| self.has_no_status()).unwrap_or(status);
                // At any other status, the error may merely have used up the window's last request.
                let is_rate_limited = status == StatusCode::FORBIDDEN && reset.is_some();
                let invitation =
                    if hints.has_allowance && LASTING_STATUSES.contains(&status.as_u16()) {
                        first_wait([self.wait].into_iter().chain(contents.waits))
                    } else {
                        stated
                    };
                is_pending
                    || invitation.is_some_and(|wait| !wait.is_zero())
                    || is_rate_limited
                    || is_retryable_status(status)
            }
        };
        let retry = match declared.unwrap_or_else(inferred) {
            false => Retry::Never,
            true if is_pending => Retry::Poll(wait),
            true => wait.map_or(Retry::Backoff, Retry::After),
        };
        // A proxy cannot know what the origin has done with the request.
        let is_from_proxy = body.top.boolean(Key::FromProxy) == Some(true)
            || hints.get(Hint::ProxyId).is_some() && PROXY_STATUSES.contains(&status.as_u16());
        let was_refused = known == Some(Class::Throttled) && self.is_before_any_work();
        let is_declared = declared.is_some() && !is_from_proxy
            || was_refused
            || status == StatusCode::TOO_MANY_REQUESTS;
        Verdict {
            retry,
            wait,
            kind: if is_declared { FailureKind::Declared } else { FailureKind::Inferred },
            is_exhausted: known == Some(Class::Exhausted),
            is_local: false,
        }
    }

    /// An event, or a protocol that sends each failure as a 200.
    fn has_no_status(&self) -> bool {
        self.is_event
            || self.status == StatusCode::OK
                && (self.body.is_refusal() || self.body.is_only_an_error())
    }

    /// Otherwise it may be a step inside the work that was throttled.
    fn is_before_any_work(&self) -> bool {
        match self.status.as_u16() {
            200 => !self.is_event && self.body.is_refused_whole(),
            status => matches!(status, 400..500 | 503),
        }
    }

    /// The class of a well-known quota, code or message, and the wait that goes with it.
    fn known(&self) -> Option<(Class, Option<Duration>)> {
        let is_long = |quota: &str| LONG_QUOTAS.iter().any(|words| quota.contains(words));
        if self.body.spent_quotas().any(|quota| is_long(&quota)) {
            return Some((Class::Exhausted, None));
        }
        let (own, kind, reason) =
            (self.body.code(self.status), self.body.error_type(), self.body.reason());
        let status_name = self.body.status_name();
        let names =
            [self.code, own.as_deref(), kind.as_deref(), reason.as_deref(), status_name.as_deref()];
        let applies = |class: Class| self.has_no_status() || class != Class::TransientInStream;
        let by_code = names.into_iter().flatten().find_map(|name| {
            BY_CODE
                .iter()
                .find(|(class, codes)| applies(*class) && codes.contains(&name))
                .map(|row| (row.0, None))
        });
        by_code.or_else(|| {
            let message = self
                .contents
                .message
                .as_deref()
                .filter(|_| matches!(self.status.as_u16(), 403 | 429))?
                .to_ascii_lowercase();
            let (_, wait) = BY_MESSAGE.iter().find(|(words, _)| message.contains(words))?;
            Some((Class::Throttled, Some(*wait)))
        })
    }
}
