//! What the layer does with one request, whatever the framework.
//!
//! An adapter calls `begin`, runs the inner service in `run`, and asks `inspect` whether the body
//! must be read. After that come `adopt` or `replace` if the reading calls for one, and `leave`.

use std::any::Any;
use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use bytes::Bytes;
use http::{HeaderName, HeaderValue, Method, StatusCode};

use super::blame::Blamed;
use super::head::{Head, Signals, forbid_caching, forget_the_bytes, forget_the_meaning};
use super::{Blame, BodyReader, ErrorCode, ErrorLayer, Failure, RequestId, Settings, Untouched};
use crate::model::ApiError;
use crate::model::envelope::Layout;
use crate::model::headers::{RETRY_AFTER_MS, SHOULD_RETRY};
use crate::model::idempotency::is_idempotent_method;
use crate::report::Reply;
use crate::report::request::{Unscoped, random_id};
use crate::report::sent::Cause;

const MAX_ID_BYTES: usize = 200;

/// The text of a caught panic, for the log.
pub(crate) struct Panic(pub(crate) String);

/// What the layer reads of a request.
pub(crate) struct Incoming<'a> {
    pub(crate) method: Method,
    pub(crate) route: Option<Box<str>>,
    /// The service, if this is a gRPC call.
    pub(crate) grpc_service: Option<Box<str>>,
    /// From the request's extensions, where an outer layer has put it.
    pub(crate) outer: Option<RequestId>,
    pub(crate) id: Option<HeaderValue>,
    pub(crate) idempotency_key: Option<&'a [u8]>,
}

pub(crate) struct Exchange {
    pub(crate) id: RequestId,
    settings: Arc<Settings>,
    is_idempotent: bool,
}

impl ErrorLayer {
    pub(crate) fn id_header(&self) -> &HeaderName {
        self.rules.header_name()
    }

    #[inline]
    pub(crate) fn begin(&self, request: Incoming<'_>) -> Exchange {
        let is_sane = |id: &HeaderValue| {
            // No early exit, so that the compiler can check many bytes at once.
            (1..=MAX_ID_BYTES).contains(&id.len())
                && id.as_bytes().iter().fold(true, |all, byte| all & byte.is_ascii_graphic())
        };
        let made = || {
            let make = self.settings.make_id.as_ref()?;
            HeaderValue::try_from(catch_unwind(AssertUnwindSafe(&**make)).ok()?)
                .ok()
                .filter(is_sane)
        };
        let given = request.id.filter(|id| !self.settings.distrusts_ids && is_sane(id));
        // A service that a handler calls in this process gets a request without extensions.
        let outer = request.outer.or_else(RequestId::current);
        let make_id = || given.or_else(made).unwrap_or_else(random_id);
        let id = RequestId::begin(
            Arc::clone(&self.rules),
            outer,
            make_id,
            request.method,
            request.route,
            request.grpc_service,
        );
        let has_key = request.idempotency_key.is_some_and(|key| !key.trim_ascii().is_empty());
        Exchange {
            is_idempotent: is_idempotent_method(id.method().as_str())
                || has_key && id.switches().honours_idempotency_keys,
            id,
            settings: Arc::clone(&self.settings),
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

    /// A reader, if what happens to the response depends on its body.
    pub(crate) fn inspect(&self, head: &mut impl Head, is_known_empty: bool) -> Option<BodyReader> {
        // Another content type means that something has turned it into another format.
        let unscoped = head.take_extension::<Unscoped>().filter(|error| {
            head.header("content-type") == Some(error.layout.content_type.as_bytes())
        });
        if let Some(error) = &unscoped {
            if !self.id.switches().should_retry_header {
                head.remove(SHOULD_RETRY);
            }
            self.set_envelope_id(error.layout, head);
        }
        if head.extension::<Untouched>().is_some() {
            return None;
        }
        BodyReader::new(head, is_known_empty, unscoped)
    }

    /// Gives this request's id to an error that was encoded elsewhere, and returns the new body.
    pub(crate) fn adopt(&self, head: &mut impl Head, error: &Unscoped) -> Bytes {
        forget_the_bytes(head);
        error.body_with(self.id.as_str())
    }

    /// Makes `head` that of an envelope for the failure that `text` tells of, and returns the body.
    ///
    /// `cause` is what the framework knows besides. It is logged for a 5xx.
    pub(crate) fn replace(
        &self,
        head: &mut impl Head,
        text: &str,
        cause: &str,
        blame: Option<Blame>,
    ) -> Bytes {
        let (status, signals) = (head.status(), Signals::of(head));
        if let Some(earlier) =
            head.take_extension::<ErrorCode>().or_else(|| self.id.recover(status))
        {
            self.id.replaced(&earlier, status);
        }
        let failure = Failure::new(status, text, blame, &signals, self.is_idempotent);
        // A 4xx's text or cause can hold the rejected value, which may be a password.
        let logged: Option<Cow<'_, str>> = match (text, cause) {
            _ if !status.is_server_error() => None,
            ("", "") => None,
            _ if text.contains(cause) => Some(text.into()),
            _ if cause.contains(text) => Some(cause.into()),
            _ => Some(format!("{text}: {cause}").into()),
        };
        // If the mapper panics, the layer's own code is better than no response.
        let mapped = self.settings.mapper.as_ref().and_then(|mapper| {
            catch_unwind(AssertUnwindSafe(|| self.id.scope(|| (mapper.map)(&failure)))).ok()?
        });
        let is_retryable = failure.is_retryable();
        let (own, blame) = failure.into_errors();
        let blamed = blame.map(|blame| Blamed::new(&own, blame));

        let error = mapped.as_deref().or(blamed.as_ref().map(|blamed| blamed as _)).unwrap_or(&own);
        let mut reply = Reply::new(error);
        let is_about_routing =
            matches!(status, StatusCode::NOT_FOUND | StatusCode::METHOD_NOT_ALLOWED);
        if mapped.is_none() || !self.settings.declared_status || is_about_routing {
            reply = reply.status(status);
        }
        (reply.layout, reply.is_retryable) = match mapped {
            Some(_) => (self.settings.layout, signals.answer()),
            None => (self.settings.own_layout(), Some(is_retryable)),
        };
        reply.cause =
            Some(Cause { code: own.code(), text: logged.as_deref().unwrap_or(own.text()) });
        let (new, body) = self.id.scope(|| reply.to_response()).into_parts();

        head.set_status(new.status);
        let Some(mut new) = head.replace_if_bare(new) else { return body };
        forget_the_bytes(head);
        forget_the_meaning(head);
        if status.is_server_error() {
            forbid_caching(head);
        }
        self.set_envelope_id(reply.layout.unwrap_or_else(|| error.layout()), head);
        for name in new.headers.keys() {
            let is_second_wait =
                signals.has_wait && (name == RETRY_AFTER_MS || name == "retry-after");
            if head.header(name.as_str()).is_none() && !is_second_wait {
                new.headers.get_all(name).iter().for_each(|value| head.append(name, value));
            }
        }
        move_extensions(&mut new.extensions, head);
        body
    }

    /// The last step for every response. `route` is one that has become known since `begin`.
    #[inline]
    pub(crate) fn leave(&self, head: &mut impl Head, route: impl FnOnce() -> Option<String>) {
        if self.id.switches().sends_id_header {
            head.set(self.id.header_name(), self.id.value());
        }
        let status = head.status();
        let code = head.extension::<ErrorCode>().or_else(|| {
            let recovered = (status.as_u16() >= 400).then(|| self.id.recover(status))??;
            head.set_extension(recovered.clone());
            Some(recovered)
        });
        if let Some(code) = code {
            // Every answer to a gRPC call is a 200.
            let status = if self.id.grpc_service().is_some() { code.status() } else { status };
            code.leave(&self.id, status, route().as_deref());
        }
        self.id.end(Some(status));
    }

    fn set_envelope_id(&self, layout: &Layout, head: &mut impl Head) {
        if let Some(name) = layout.request_id_header.filter(|_| self.id.switches().sends_id_header)
        {
            head.set(&HeaderName::from_static(name), self.id.value());
        }
    }
}

/// For a request that is cancelled.
impl Drop for Exchange {
    #[inline]
    fn drop(&mut self) {
        if !self.id.has_ended() {
            self.id.end(None);
        }
    }
}

/// Moves what the encoder tells a layer onto another response.
pub(crate) fn move_extensions(from: &mut http::Extensions, to: &mut impl Head) {
    fn one<T: Clone + Send + Sync + 'static>(from: &mut http::Extensions, to: &mut impl Head) {
        if let Some(value) = from.remove::<T>() {
            to.set_extension(value);
        }
    }
    one::<ErrorCode>(from, to);
    one::<Unscoped>(from, to);
    one::<Untouched>(from, to);
    #[cfg(feature = "tonic")]
    one::<tonic::Status>(from, to);
}
