//! The request that the current thread is working on, while a layer polls its handler.
//!
//! An error is encoded once, at the place where it becomes a response. This is how the request
//! id gets there without the handler passing it along.

mod code;
mod event;
#[cfg(feature = "tonic")]
mod grpc;
mod id;
mod record;
mod reporting;
mod rules;
mod small_text;
mod unscoped;

use std::fmt;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use http::{HeaderName, HeaderValue, Method};

pub use self::code::ErrorCode;
pub use self::event::ErrorEvent;
#[cfg(feature = "tonic")]
pub(crate) use self::grpc::CodeInStatus;
pub(crate) use self::id::random_id;
pub(crate) use self::rules::{Rules, Switches};
use self::small_text::SmallText;
pub(crate) use self::unscoped::Unscoped;
pub(super) use self::unscoped::{keep_for_a_layer, report_unscoped};
use crate::encode::Stamp;
use crate::model::headers::REQUEST_ID;

scoped_tls::scoped_thread_local!(static CURRENT: RequestId);

static DEFAULT_ID_HEADER: HeaderName = HeaderName::from_static(REQUEST_ID);

/// The id of a request that passed through an `ErrorLayer`.
///
/// It is in the request's extensions: take `Extension<RequestId>` in axum and
/// `ReqData<RequestId>` in actix-web, or call [`current`](Self::current).
#[derive(Clone)]
pub struct RequestId(Arc<Request>);

/// A request as one layer knows it.
struct Request {
    id: HeaderValue,
    method: Method,
    route: Option<SmallText>,
    grpc_call: Option<GrpcCall>,
    rules: Arc<Rules>,
    /// The same request, or the one that made this one, in the next layer out.
    outer: Option<RequestId>,
    /// Those of `rules`, and of every layer further out.
    switches: Switches,
    /// The flags below.
    state: AtomicU8,
    /// The last error whose response was dropped before it left.
    dropped: Mutex<Option<ErrorCode>>,
}

/// A request whose errors are sent as gRPC statuses.
#[cfg_attr(not(feature = "tonic"), expect(dead_code, reason = "no request is a call"))]
pub(crate) struct GrpcCall {
    pub(crate) service: Box<str>,
    /// Only the caller says that this is a call, and a REST route may be answering it. An error
    /// then keeps its HTTP status, where gRPC has a 200.
    pub(crate) keeps_http_status: bool,
}

const HAS_ENDED: u8 = 1;
const IS_CANCELLED: u8 = 2;
/// Spares most requests the lock on `dropped`.
const HAS_DROPPED: u8 = 4;

impl RequestId {
    /// The id of the request that is being handled, if a layer is running this code.
    #[must_use]
    pub fn current() -> Option<Self> {
        with_current(|id| id.cloned())
    }

    /// The id: visible ASCII, 1 to 200 bytes.
    #[must_use]
    pub fn as_str(&self) -> &str {
        self.0.id.to_str().unwrap_or_default()
    }

    /// Runs `work` as part of this request.
    ///
    /// Use it in a blocking task or a response stream, which the layer does not run. An error
    /// that is encoded inside gets this id in its body and its log event, and reaches the hook.
    /// A future that `work` returns is not covered: give it to [`scope_async`](Self::scope_async).
    #[inline]
    pub fn scope<R>(&self, work: impl FnOnce() -> R) -> R {
        CURRENT.set(self, work)
    }

    /// Runs `future` as part of this request, as in `tokio::spawn(id.scope_async(async { … }))`.
    pub fn scope_async<F: Future>(&self, future: F) -> impl Future<Output = F::Output> + use<F> {
        let id = self.clone();
        async move {
            let mut future = pin!(future);
            poll_fn(|cx| id.scope(|| future.as_mut().poll(cx))).await
        }
    }

    /// `make_id` is asked only if there is no `outer`.
    #[inline(always)]
    pub(crate) fn begin(
        rules: Arc<Rules>,
        outer: Option<Self>,
        make_id: impl FnOnce() -> HeaderValue,
        method: Method,
        route: Option<&str>,
        grpc_call: Option<GrpcCall>,
    ) -> Self {
        let (id, switches) = match &outer {
            Some(Self(outer)) => (outer.id.clone(), rules.switches.inside(outer.switches)),
            None => (make_id(), rules.switches),
        };
        let (state, dropped) = Default::default();
        Self(Arc::new(Request {
            id,
            method,
            route: route.map(SmallText::new),
            grpc_call: grpc_call.filter(|_| switches.answers_grpc),
            rules,
            outer,
            switches,
            state,
            dropped,
        }))
    }

    #[inline]
    pub(crate) fn value(&self) -> &HeaderValue {
        &self.0.id
    }

    #[inline]
    pub(crate) fn header_name(&self) -> &HeaderName {
        self.and_outer().find_map(|id| id.0.rules.id_header.as_ref()).unwrap_or(&DEFAULT_ID_HEADER)
    }

    #[inline]
    pub(crate) fn switches(&self) -> Switches {
        self.0.switches
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.0.rules
    }

    pub(crate) fn method(&self) -> &Method {
        &self.0.method
    }

    #[inline]
    pub(crate) fn grpc_call(&self) -> Option<&GrpcCall> {
        self.0.grpc_call.as_ref()
    }

    pub(crate) fn route(&self) -> Option<&str> {
        self.0.route.as_ref().map(SmallText::as_str)
    }

    #[inline]
    pub(super) fn stamp(&self) -> Stamp<'_> {
        Stamp {
            id: Some(self.as_str()),
            id_value: Some(self.value()),
            id_header: Some(self.header_name()),
            sends_id_header: self.0.switches.sends_id_header,
            should_retry_header: self.0.switches.should_retry_header,
        }
    }

    /// This, and then the request in each layer further out.
    #[inline]
    fn and_outer(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |id| id.0.outer.as_ref())
    }

    #[inline]
    pub(crate) fn has_ended(&self) -> bool {
        self.0.state.load(Ordering::Acquire) & HAS_ENDED != 0
    }
}

impl<S> Rules<S> {
    #[inline]
    pub(crate) fn header_name(&self) -> &HeaderName {
        self.id_header.as_ref().unwrap_or(&DEFAULT_ID_HEADER)
    }
}

impl fmt::Display for RequestId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for RequestId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RequestId").field(&self.as_str()).finish()
    }
}

#[inline]
pub(crate) fn with_current<R>(work: impl FnOnce(Option<&RequestId>) -> R) -> R {
    if CURRENT.is_set() { CURRENT.with(|id| work(Some(id))) } else { work(None) }
}

/// What these mutexes hold is whole at every moment, so a panic elsewhere does not matter.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
