//! What the layer does with one request, whatever the framework.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use bytes::Bytes;
use http::header::RETRY_AFTER;
use http::{HeaderName, HeaderValue, StatusCode};

use super::{ErrorEvent, ErrorLayer, Failure, RequestId, Settings};
use crate::model::envelope::Layout;
use crate::model::headers::{RETRY_AFTER_MS, SHOULD_RETRY};
use crate::model::idempotency::is_idempotent_method;
use crate::model::validation::Violations;
use crate::model::{ApiError, json};
use crate::report::request::{Unscoped, random_id};
use crate::report::{Cause, Reply};

const MAX_ID_BYTES: usize = 200;

/// Headers that describe the bytes of a body, and so are wrong for any other.
const ABOUT_THE_BYTES: [&str; 11] = [
    "content-length",
    "content-encoding",
    "transfer-encoding",
    "trailer",
    "accept-ranges",
    "etag",
    "last-modified",
    "content-md5",
    "digest",
    "content-digest",
    "repr-digest",
];

/// Headers that are wrong once the body says something else.
const ABOUT_THE_MEANING: [&str; 5] =
    ["content-type", "content-language", "content-location", "content-disposition", SHOULD_RETRY];

/// A response's status and headers. actix-web has its own types for them.
pub(crate) trait Head {
    fn status(&self) -> StatusCode;
    fn set_status(&mut self, status: StatusCode);
    fn header(&self, name: &str) -> Option<&[u8]>;
    fn remove(&mut self, name: &str);
    fn append(&mut self, name: &HeaderName, value: &HeaderValue);
}

/// The text of a caught panic, for the log.
pub(crate) struct Panic(pub(crate) String);

pub(crate) struct Exchange {
    pub(crate) id: RequestId,
    settings: Arc<Settings>,
    is_idempotent: bool,
}

impl ErrorLayer {
    pub(crate) fn id_header(&self) -> &HeaderName {
        &self.rules.id_header
    }

    pub(crate) fn begin(
        &self,
        incoming_id: Option<HeaderValue>,
        method: &str,
        has_idempotency_key: impl FnOnce() -> bool,
    ) -> Exchange {
        let is_sane = |id: &HeaderValue| {
            // No early exit, so that the compiler can check many bytes at once.
            (1..=MAX_ID_BYTES).contains(&id.len())
                && id.as_bytes().iter().fold(true, |all, byte| all & byte.is_ascii_graphic())
        };
        let made = || HeaderValue::try_from(self.settings.make_id.as_ref()?()).ok().filter(is_sane);
        let value = incoming_id.filter(is_sane).or_else(made).unwrap_or_else(random_id);
        Exchange {
            id: RequestId { value, rules: Arc::clone(&self.rules) },
            settings: Arc::clone(&self.settings),
            is_idempotent: is_idempotent_method(method) || has_idempotency_key(),
        }
    }
}

impl Exchange {
    /// Runs a piece of the inner service as part of this request.
    #[inline]
    pub(crate) fn run<R>(&self, work: impl FnOnce() -> R) -> Result<R, Panic> {
        catch_unwind(AssertUnwindSafe(|| self.id.scope(work))).map_err(|panic| self.caught(panic))
    }

    #[cold]
    fn caught(&self, panic: Box<dyn Any + Send>) -> Panic {
        if !self.settings.catch_panics {
            resume_unwind(panic);
        }
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("(not text)");
        Panic(format!("panic: {text}"))
    }

    /// Makes `head` that of an envelope for the failure that `text` tells of, and returns the body.
    pub(crate) fn replace(
        &self,
        head: &mut dyn Head,
        text: &str,
        violations: Option<Violations>,
    ) -> Bytes {
        let status = head.status();
        let has_wait = head.header(RETRY_AFTER.as_str()).is_some();
        // The handler may have done its work, and "retryable" would have a client repeat that.
        let may_be_repeated = match head.header(SHOULD_RETRY) {
            Some(answer) => answer.eq_ignore_ascii_case(b"true"),
            None => self.is_idempotent || has_wait,
        };
        let failure = Failure::new(status, text, violations, may_be_repeated);
        // The text behind a violation holds the rejected value, which may be a password.
        let is_masked = status.is_server_error() && !text.is_empty();
        let logged = if is_masked { text } else { failure.message() }.to_owned();
        let mapped =
            self.settings.mapper.as_ref().map(|map| self.id.scope(|| map(failure.clone())));
        let own = failure.into_error();

        let error = mapped.as_deref().unwrap_or(&own);
        let mut reply = Reply::new(error);
        let is_about_routing =
            matches!(status, StatusCode::NOT_FOUND | StatusCode::METHOD_NOT_ALLOWED);
        if mapped.is_none() || !self.settings.declared_status || is_about_routing {
            reply = reply.status(status);
        }
        reply.layout = self.settings.layout;
        reply.cause = Some(Cause { code: own.code(), text: &logged });
        let (new, body) = self.id.scope(|| reply.to_response()).into_parts();

        head.set_status(new.status);
        ABOUT_THE_BYTES.into_iter().chain(ABOUT_THE_MEANING).for_each(|name| head.remove(name));
        // On a 416 it gives the resource's length, not this body's.
        if new.status != StatusCode::RANGE_NOT_SATISFIABLE {
            head.remove("content-range");
        }
        self.set_envelope_id(reply.layout.unwrap_or_else(|| error.layout()), head);
        for name in new.headers.keys() {
            if head.header(name.as_str()).is_none() && !(has_wait && name == RETRY_AFTER_MS) {
                new.headers.get_all(name).iter().for_each(|value| head.append(name, value));
            }
        }
        body
    }

    /// Gives this request's id to an error that was encoded elsewhere, and returns the new body.
    /// `None` if something has since turned the response into another format.
    pub(crate) fn adopt(&self, head: &mut dyn Head, error: &Unscoped) -> Option<Bytes> {
        if head.header("content-type") != Some(error.layout.content_type.as_bytes()) {
            return None;
        }
        ABOUT_THE_BYTES.into_iter().for_each(|name| head.remove(name));
        if !self.id.rules.should_retry_header {
            head.remove(SHOULD_RETRY);
        }
        self.set_envelope_id(error.layout, head);
        if let Some(hook) = &self.id.rules.hook {
            hook(&ErrorEvent {
                code: &error.code,
                internal_code: error.internal_code.as_deref(),
                status: head.status(),
                request_id: self.id.as_str(),
            });
        }
        let mut id = Vec::new();
        json::escape(&mut id, self.id.as_str());
        let [body, id] = [&*error.body, &*id].map(String::from_utf8_lossy);
        Some(body.replace(&error.placeholder, &id).into())
    }

    fn set_envelope_id(&self, layout: &Layout, head: &mut dyn Head) {
        if let Some(name) = layout.request_id_header {
            head.remove(name);
            head.append(&HeaderName::from_static(name), &self.id.value);
        }
    }
}
