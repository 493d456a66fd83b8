//! What the layer does with one request, whatever the framework.
//!
//! An adapter calls `begin`, runs the inner service in `run`, and asks `inspect` whether the body
//! must be read. After that come `adopt` or `replace` if the reading calls for one, and `leave`.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderName, HeaderValue, Method};

use super::head::{Head, forget_the_bytes};
use super::{BodyReader, ErrorCode, ErrorLayer, RequestId, Settings, Untouched};
use crate::model::envelope::Layout;
use crate::model::headers::SHOULD_RETRY;
use crate::model::idempotency::is_idempotent_method;
use crate::report::request::{GrpcCall, Rules, Unscoped, random_id};

const MAX_ID_BYTES: usize = 200;

/// The text of a caught panic, for the log.
pub(crate) struct Panic(pub(crate) String);

impl From<&(dyn Any + Send)> for Panic {
    fn from(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("(not text)");
        Self(format!("panic: {text}"))
    }
}

/// What the layer reads of a request.
pub(crate) struct Incoming<'a> {
    pub(crate) method: Method,
    pub(crate) route: Option<&'a str>,
    pub(crate) grpc_call: Option<GrpcCall>,
    /// From the request's extensions, where an outer layer has put it.
    pub(crate) outer: Option<RequestId>,
    pub(crate) id: Option<HeaderValue>,
}

pub(crate) struct Exchange {
    pub(crate) id: RequestId,
    pub(super) is_idempotent: bool,
    catches_panics: bool,
    /// Whether the response is known to have the id header already.
    pub(super) has_sent_id: bool,
}

impl ErrorLayer {
    pub(crate) fn id_header(&self) -> &HeaderName {
        self.rules.header_name()
    }

    /// Whether the service's author has said that every request with gRPC's content type is a call.
    #[cfg(feature = "tonic")]
    pub(crate) fn trusts_grpc_content_type(&self) -> bool {
        self.rules.settings.trusts_grpc_content_type
    }

    #[inline(always)]
    pub(crate) fn begin<'a>(
        &self,
        request: Incoming<'_>,
        idempotency_key: impl FnOnce() -> Option<&'a [u8]>,
    ) -> Exchange {
        let settings = &self.rules.settings;
        let is_sane = |id: &HeaderValue| {
            // No early exit, so that the compiler can check many bytes at once.
            (1..=MAX_ID_BYTES).contains(&id.len())
                && id.as_bytes().iter().fold(true, |all, byte| all & byte.is_ascii_graphic())
        };
        let made = || {
            let make = settings.make_id.as_ref()?;
            HeaderValue::try_from(catch_unwind(AssertUnwindSafe(&**make)).ok()?)
                .ok()
                .filter(is_sane)
        };
        let given = request.id.filter(|id| !settings.distrusts_ids && is_sane(id));
        // A service that a handler calls in this process gets a request without extensions.
        let outer = request.outer.or_else(RequestId::current);
        let make_id = || given.or_else(made).unwrap_or_else(random_id);
        let id = RequestId::begin(
            Arc::<Rules<Settings>>::clone(&self.rules),
            outer,
            make_id,
            request.method,
            request.route,
            request.grpc_call,
        );
        let has_key = || idempotency_key().is_some_and(|key| !key.trim_ascii().is_empty());
        Exchange {
            is_idempotent: is_idempotent_method(id.method().as_str())
                || id.switches().honours_idempotency_keys && has_key(),
            id,
            catches_panics: settings.catch_panics,
            has_sent_id: false,
        }
    }
}

impl Exchange {
    pub(super) fn settings(&self) -> &Settings {
        self.id.rules().settings.downcast_ref().expect("`begin` gave the request these rules")
    }

    /// Runs a piece of the inner service as part of this request.
    #[inline(always)]
    pub(crate) fn run<R>(&self, work: impl FnOnce() -> R) -> Result<R, Panic> {
        if self.catches_panics { self.run_and_catch(work) } else { Ok(self.id.scope(work)) }
    }

    #[inline(never)]
    fn run_and_catch<R>(&self, work: impl FnOnce() -> R) -> Result<R, Panic> {
        catch_unwind(AssertUnwindSafe(|| self.id.scope(work))).map_err(|panic| Panic::from(&*panic))
    }

    /// A reader, if what happens to the response depends on its body.
    pub(crate) fn inspect(&self, head: &mut impl Head, is_known_empty: bool) -> Option<BodyReader> {
        // Another content type means that something has turned it into another format.
        let unscoped = head.take_extension::<Unscoped>().filter(|error| {
            head.header(&CONTENT_TYPE) == Some(error.layout.content_type.as_bytes())
        });
        if let Some(error) = &unscoped {
            if !self.id.switches().should_retry_header {
                head.remove(SHOULD_RETRY);
            }
            self.set_envelope_id(error.layout, head);
        }
        if head.has_extension::<Untouched>() {
            return None;
        }
        BodyReader::new(head, is_known_empty, unscoped)
    }

    /// Gives this request's id to an error that was encoded elsewhere, and returns the new body.
    pub(crate) fn adopt(&self, head: &mut impl Head, error: &Unscoped) -> Bytes {
        forget_the_bytes(head);
        error.body_with(self.id.as_str())
    }

    /// The last step for every response. `route` is one that has become known since `begin`.
    #[inline]
    pub(crate) fn leave<'a>(&self, head: &mut impl Head, route: impl Fn() -> Option<&'a str>) {
        let (status, name, id) = (head.status(), self.id.header_name(), self.id.value());
        // Most errors have been encoded with it.
        let has_id = || self.has_sent_id || status.as_u16() >= 400 && head.has_only(name, id);
        if self.id.switches().sends_id_header && !has_id() {
            head.set(name, id);
        }
        let report = |code: &ErrorCode| {
            // Every answer to a gRPC call is a 200.
            let status = if self.id.grpc_call().is_some() { code.status() } else { status };
            code.leave(&self.id, status, route());
        };
        if head.with_extension(report).is_none()
            && status.as_u16() >= 400
            && let Some(recovered) = self.id.recover(status)
        {
            report(&recovered);
            head.set_extension(recovered);
        }
        self.id.end(Some(status));
    }

    pub(super) fn set_envelope_id(&self, layout: &Layout, head: &mut impl Head) {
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
