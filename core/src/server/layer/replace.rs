//! Puts an envelope in the place of a failure that came without one.

use std::borrow::Cow;

use bytes::Bytes;
use http::StatusCode;
use http::response::Parts;

use super::blame::Blamed;
use super::codes::HttpError;
use super::failure::Diagnosis;
use super::head::{
    Head, Signals, forbid_caching, forget_the_bytes, forget_the_meaning, move_extensions,
};
use super::{Blame, ErrorCode, Exchange};
use crate::model::envelope::Layout;
use crate::model::headers::RETRY_AFTER_MS;
use crate::report::Reply;
use crate::report::sent::Cause;

impl Exchange {
    /// Makes `head` that of an envelope for the failure that `text` tells of, and returns the body.
    ///
    /// `cause` is what the framework knows besides, for the log. `route` is as for `leave`.
    pub(crate) fn replace(
        &mut self,
        head: &mut impl Head,
        text: &str,
        cause: &str,
        blame: Option<Blame>,
        route: Option<&str>,
    ) -> Bytes {
        let (settings, status) = (self.settings(), head.status());
        if let Some(earlier) =
            head.take_extension::<ErrorCode>().or_else(|| self.id.recover(status))
        {
            self.id.replaced(&earlier, status);
        }
        // A gRPC status comes without the id headers, which `merge` and `leave` add.
        let is_grpc = self.id.grpc_call().is_some();
        let bare = if is_grpc { None } else { head.take_if_bare() };
        let signals = if bare.is_some() { Signals::default() } else { Signals::of(head) };
        let failure = Diagnosis::new(status, text, blame, &signals, self.is_idempotent);
        let mapped = settings
            .mapper
            .as_ref()
            .and_then(|mapper| self.id.scope(|| mapper.map(failure.to_failure())));
        let Diagnosis { message, blame, is_retryable, .. } = failure;
        let own = HttpError::new(status, &message, is_retryable);
        let without_the_value = blame.as_ref().and_then(Blame::for_the_log);
        let blamed = blame.map(|blame| Blamed::new(&own, blame));
        let other = mapped.as_deref().or(blamed.as_ref().map(|blamed| blamed as _));

        let error = other.unwrap_or(&own);
        let mut reply = Reply::new(error);
        let is_about_routing =
            matches!(status, StatusCode::NOT_FOUND | StatusCode::METHOD_NOT_ALLOWED);
        if mapped.is_none() || !settings.declared_status || is_about_routing {
            reply = reply.status(status);
        }
        (reply.layout, reply.is_retryable) = match mapped {
            Some(_) => (settings.layout, signals.answer()),
            None => (settings.own_layout(), Some(is_retryable)),
        };
        let logged = without_the_value.map(Cow::from).or(for_the_log(status, text, cause));
        let cause = Cause { code: own.static_code(), text: logged.as_deref().unwrap_or(&message) };
        reply.cause = Some(cause);
        reply.leaves_retry_open = signals.answer().is_none();
        // It is logged below, which is quicker than keeping it until it leaves.
        let is_final = other.is_none() && !is_grpc && !self.id.is_nested();
        if is_final {
            reply = reply.quiet();
        }

        let (is_bare, mut room) = (bare.is_some(), bare.unwrap_or_default());
        room.clear();
        let response = self.id.scope(|| reply.respond_in(|| room, false, |body| body));
        let (mut new, body) = response.into_parts();
        if is_final {
            new.extensions.insert(ErrorCode::logged(&self.id, cause, status, route));
        }
        head.set_status(new.status);
        match if is_bare { head.replace_with(new) } else { Some(new) } {
            Some(new) => {
                let layout = reply.layout.unwrap_or_else(|| error.layout());
                self.merge(head, new, layout, status, &signals);
            }
            // A mapped error may have added a value of its own.
            None => self.has_sent_id = mapped.is_none(),
        }
        body
    }

    /// As `replace`, for a body that failed after `start`. A cut-off text is no message.
    pub(crate) fn replace_broken(
        &mut self,
        head: &mut impl Head,
        start: &str,
        cause: &str,
        route: Option<&str>,
    ) -> Bytes {
        if head.status().as_u16() < 400 {
            head.set_status(StatusCode::INTERNAL_SERVER_ERROR);
        }
        let text = if head.status().is_server_error() { start } else { "" };
        self.replace(head, text, cause, None, route)
    }

    /// Keeps what still holds of a failure with this `status`, and adds the rest from `new`.
    fn merge(
        &self,
        head: &mut impl Head,
        mut new: Parts,
        layout: &Layout,
        status: StatusCode,
        signals: &Signals,
    ) {
        forget_the_bytes(head);
        forget_the_meaning(head);
        if status.is_server_error() {
            forbid_caching(head);
        }
        self.set_envelope_id(layout, head);
        for name in new.headers.keys() {
            let is_second_wait =
                signals.has_wait && (name == RETRY_AFTER_MS || name == "retry-after");
            if head.header(name).is_none() && !is_second_wait {
                new.headers.get_all(name).iter().for_each(|value| head.append(name, value));
            }
        }
        move_extensions(&mut new.extensions, head);
    }
}

/// A 4xx's text can hold the rejected value, which may be a password.
fn for_the_log<'a>(status: StatusCode, text: &'a str, cause: &'a str) -> Option<Cow<'a, str>> {
    let text = if status.is_server_error() { text } else { "" };
    match (text, cause) {
        ("", "") => None,
        _ if text.contains(cause) => Some(text.into()),
        _ if cause.contains(text) => Some(cause.into()),
        _ => Some(format!("{text}: {cause}").into()),
    }
}
