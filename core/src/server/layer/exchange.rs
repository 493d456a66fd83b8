//! What the layer does with one request, whatever the framework.
//!
//! An adapter calls `begin`, runs the inner service in `run`, and asks `inspect` whether the body
//! must be read. After that come `add_id` or `replace` if the reading calls for one, and `leave`.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::task::{Context, Poll};

use apifault_runtime::envelope::Layout;
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use apifault_runtime::interop::headers::{SHOULD_RETRY, is_idempotent_method};
use apifault_runtime::interop::log::Cause;
use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderName, HeaderValue};

use super::head::{Head, forget_the_bytes};
use super::reader::NextChunk;
use super::{BodyReader, ErrorCode, ErrorLayer, Read, RequestId, Settings, Untouched};
use crate::server::layer::request::{BodyWithoutId, Target, random_id};

const MAX_ID_BYTES: usize = 200;

/// What the log is told of a caught panic.
pub(crate) struct Panic(pub(crate) Cause);

impl From<&(dyn Any + Send)> for Panic {
    fn from(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("(not text)");
        Self(Cause::new("Panic", format!("panic: {text}")))
    }
}

/// What the layer reads of a request.
pub(crate) struct Incoming {
    pub(crate) target: Target,
    /// From the request's extensions, where an outer layer has put it.
    pub(crate) outer: Option<RequestId>,
    pub(crate) id: Option<HeaderValue>,
}

pub(crate) struct Exchange {
    pub(crate) request: RequestId,
    pub(super) settings: Arc<Settings>,
    pub(super) is_idempotent: bool,
}

impl ErrorLayer {
    /// `idempotency_key` is asked only if the method does not say enough.
    pub(crate) fn begin<'a>(
        &self,
        incoming: Incoming,
        idempotency_key: impl FnOnce() -> Option<&'a [u8]>,
    ) -> Exchange {
        let settings = Arc::clone(&self.settings);
        // A service that a handler calls in this process gets a request without extensions.
        let outer = incoming.outer.or_else(RequestId::current);
        let make_id = || settings.choose_id(incoming.id);
        let request = RequestId::begin(incoming.target, settings.request.clone(), outer, make_id);
        let has_key = || idempotency_key().is_some_and(|key| !key.trim_ascii().is_empty());
        let is_idempotent = is_idempotent_method(request.method().as_str())
            || request.settings().honours_idempotency_keys && has_key();
        Exchange { request, settings, is_idempotent }
    }
}

impl Settings {
    fn choose_id(&self, given: Option<HeaderValue>) -> HeaderValue {
        let is_usable = |id: &HeaderValue| {
            (1..=MAX_ID_BYTES).contains(&id.len()) && id.as_bytes().iter().all(u8::is_ascii_graphic)
        };
        let made = || {
            let id = catch_unwind(AssertUnwindSafe(&**self.make_id.as_ref()?)).ok()?;
            HeaderValue::try_from(id).ok().filter(is_usable)
        };
        given
            .filter(|id| !self.distrusts_ids && is_usable(id))
            .or_else(made)
            .unwrap_or_else(random_id)
    }
}

impl Exchange {
    /// Runs a piece of the inner service as part of this request.
    pub(crate) fn run<R>(&self, work: impl FnOnce() -> R) -> Result<R, Panic> {
        self.catch(|| self.request.scope(work))
    }

    /// Reads a body with the reader from `inspect`. A panic that is caught is the body's failure.
    pub(crate) fn poll_read(
        &self,
        reader: &mut BodyReader,
        cx: &mut Context<'_>,
        next_chunk: impl FnMut(&mut Context<'_>) -> NextChunk,
    ) -> Poll<Read> {
        self.catch(|| reader.poll(cx, next_chunk))
            .unwrap_or_else(|Panic(cause)| Poll::Ready(reader.broken(cause)))
    }

    fn catch<R>(&self, work: impl FnOnce() -> R) -> Result<R, Panic> {
        if self.settings.catch_panics {
            return catch_unwind(AssertUnwindSafe(work)).map_err(|panic| Panic::from(&*panic));
        }
        let on_a_panic = Abandon(&self.request);
        let result = work();
        std::mem::forget(on_a_panic);
        Ok(result)
    }

    /// A reader, if what happens to the response depends on its body.
    pub(crate) fn inspect(&self, head: &mut impl Head, is_known_empty: bool) -> Option<BodyReader> {
        let without_id =
            head.take_extension::<BodyWithoutId>().and_then(|body| self.adopt(body, head));
        // The encoder marks a body that is no JSON, which must still get the layer's envelope.
        let is_marked_by_us =
            without_id.as_ref().is_some_and(|body| body.layout.format() != Format::Json);
        if head.extension::<Untouched>().is_some() && !is_marked_by_us {
            return None;
        }
        BodyReader::new(head, is_known_empty, without_id, !self.replaces_failures())
    }

    /// Sets the headers of an error that was encoded elsewhere. Gives it back if its body must change too.
    fn adopt(&self, body: BodyWithoutId, head: &mut impl Head) -> Option<BodyWithoutId> {
        // Another content type means that something has turned it into another format.
        let content_type =
            (body.layout.format() != Format::Empty).then(|| body.layout.content_type());
        if head.header(&CONTENT_TYPE) != content_type.map(str::as_bytes) {
            return None;
        }
        if !self.request.settings().sends_should_retry {
            head.remove_headers(|name| name == SHOULD_RETRY);
        }
        self.set_envelope_id(body.layout, head);
        let needs_the_envelope = body.in_layout(self.request.settings().layout_for_all).is_some();
        (needs_the_envelope || body.has_a_place_for_an_id()).then_some(body)
    }

    /// Gives this request's id and envelope to an error that was encoded elsewhere, and returns the new body.
    pub(crate) fn add_id(&self, head: &mut impl Head, body: &BodyWithoutId) -> Bytes {
        forget_the_bytes(head);
        let settings = self.request.settings();
        if let (Some(layout), Some(other)) =
            (settings.layout_for_all, body.in_layout(settings.layout_for_all))
        {
            // Only those that the envelope decides are exchanged. A handler may have changed the rest.
            let differs = |name: &str| body.headers.get(name) != other.headers().get(name);
            head.remove_headers(|name| {
                body.headers.contains_key(name) && differs(name)
                    || body.layout.request_id_header() == Some(name)
            });
            head.add_missing(|headers| {
                let new = other.headers().iter().filter(|(name, _)| differs(name.as_str()));
                headers.extend(new.map(|(name, value)| (name.clone(), value.clone())));
                if !settings.sends_should_retry {
                    headers.remove(SHOULD_RETRY);
                }
            });
            self.set_envelope_id(layout, head);
            if layout.format() != Format::Json {
                head.set_extension(Untouched);
            }
        }
        body.with_id(self.request.as_str(), settings.layout_for_all)
    }

    /// The last step for every response. `route` is one that has become known since `begin`.
    pub(crate) fn leave<'a>(&self, head: &mut impl Head, route: impl FnOnce() -> Option<&'a str>) {
        let request = &self.request;
        if request.settings().sends_id_header {
            head.set(request.header_name(), request.value());
        }
        let carried = head.extension::<ErrorCode>();
        // Every answer to a gRPC call is a 200, and only a layer further in may have seen the call.
        let is_a_status = |code: &ErrorCode| {
            request.grpc_call().is_some()
                || code.summary().grpc_code.is_some() && head.status().is_success()
        };
        let (had_code, status) = match &carried {
            Some(code) if is_a_status(code) => (true, code.summary().status),
            carried => (carried.is_some(), head.status()),
        };
        if let Some(code) = request.end(status, carried, route).filter(|_| !had_code) {
            head.set_extension(code);
        }
    }

    pub(super) fn set_envelope_id(&self, layout: &Layout, head: &mut impl Head) {
        if let Some(name) =
            layout.request_id_header().filter(|_| self.request.settings().sends_id_header)
        {
            head.set(&HeaderName::from_static(name), self.request.value());
        }
    }
}

/// Ends a request whose panic is not caught. Otherwise it would be logged as cancelled.
struct Abandon<'a>(&'a RequestId);

impl Drop for Abandon<'_> {
    fn drop(&mut self) {
        self.0.abandon();
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        self.request.cancel();
    }
}
