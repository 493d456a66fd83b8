//! The request that the current thread is working on, while a layer polls its handler.
//!
//! Under a layer an error is encoded once, at the place where it becomes a response. This is how the request
//! id gets there without the handler passing it along.

mod error_code;
mod hook;
mod id;
mod pending;
mod report;
#[cfg(feature = "tonic-server")]
mod served;
mod settings;
mod target;
mod without_id;

use std::fmt;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use apifault_runtime::interop::log::Delivery;
use apifault_runtime::interop::send::{ResponseOptions, scope};
use http::{HeaderName, HeaderValue, Method, StatusCode};

#[cfg(feature = "tonic-server")]
pub(crate) use self::error_code::CodeInStatus;
pub use self::error_code::ErrorCode;
pub(crate) use self::error_code::Keeper;
pub use self::hook::ErrorEvent;
pub(crate) use self::id::random_id;
use self::pending::Pending;
pub(crate) use self::report::{Ending, Origin, Report};
#[cfg(feature = "tonic-server")]
pub(crate) use self::served::{ServedRpcs, Sign};
pub(crate) use self::settings::RequestSettings;
#[cfg(feature = "tonic-server")]
pub(crate) use self::target::FromAnHttpHandler;
pub(crate) use self::target::{GrpcCall, Route, Target};
pub(crate) use self::without_id::{BodyWithoutId, LayerInProcess};
pub(super) use self::without_id::{announce_layout_for_all, process_has_a_layer};

/// The id of a request that passed through an `ErrorLayer`.
///
/// It is in the request's extensions: take `Extension<RequestId>` in axum and
/// `ReqData<RequestId>` in actix-web, or call [`current`](Self::current).
///
/// ```
/// # #[cfg(feature = "axum")]
/// # tokio::runtime::Runtime::new().unwrap().block_on(async {
/// # use axum::{Router, body::Body, extract::Request, routing::get};
/// # use tower::ServiceExt;
/// use apifault::layer::{ErrorLayer, RequestId};
///
/// let show_id = async || RequestId::current().unwrap().to_string();
/// let app = Router::new().route("/", get(show_id)).layer(ErrorLayer::new().make_request_id(|| "r1".into()));
/// let response = app.oneshot(Request::get("/").body(Body::empty()).unwrap()).await.unwrap();
/// # let body = axum::body::to_bytes(response.into_body(), 1024).await.unwrap();
/// assert_eq!(body, "r1");
/// # });
/// ```
#[derive(Clone)]
pub struct RequestId(Arc<Request>);

/// A request as one layer knows it.
struct Request {
    id: HeaderValue,
    target: Target,
    settings: RequestSettings,
    /// The same request, or the one that made this one, in the next layer out.
    outer: Option<RequestId>,
    /// `None` once the response has left this layer.
    pending: Mutex<Option<Vec<Pending>>>,
    /// A route that has become known since the request began.
    late_route: OnceLock<String>,
    /// Each layer sees the response's body fail, and only the first may report it.
    has_reported_its_body: AtomicBool,
}

impl RequestId {
    /// The id of the request that is being handled, if a layer is running this code.
    #[must_use]
    pub fn current() -> Option<Self> {
        Self::from_scope(scope::access(|scope| scope.request.clone())?)
    }

    /// The request whose response's body is being polled, if its layer needs to know.
    fn streaming() -> Option<Self> {
        Self::from_scope(scope::access(|scope| scope.streaming.clone())?)
    }

    pub(crate) fn current_or_streaming() -> Option<Self> {
        Self::current().or_else(Self::streaming)
    }

    fn from_scope(request: scope::Request) -> Option<Self> {
        request.downcast().ok().map(Self)
    }

    /// Polls the response's body. An error that is made meanwhile may end a gRPC stream, or need the envelope.
    pub(crate) fn while_streaming<R>(&self, poll: impl FnOnce() -> R) -> R {
        if self.grpc_call().is_none() && self.settings().layout_for_all.is_none() {
            return poll();
        }
        scope::with(|scope| &mut scope.streaming, Some(Arc::clone(&self.0) as _), poll)
    }

    /// The id: visible ASCII, 1 to 200 bytes.
    #[must_use]
    pub fn as_str(&self) -> &str {
        std::str::from_utf8(self.0.id.as_bytes()).unwrap_or_default()
    }

    /// Runs `work` as part of this request.
    ///
    /// Use it in a blocking task or a response stream, which the layer does not run. An error
    /// that is encoded inside gets this id in its body and its log event, and reaches the hook.
    /// A future that `work` returns is not covered: give it to [`scope_async`](Self::scope_async).
    pub fn scope<R>(&self, work: impl FnOnce() -> R) -> R {
        scope::with(|scope| &mut scope.request, Some(Arc::clone(&self.0) as _), work)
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
    pub(crate) fn begin(
        mut target: Target,
        mut settings: RequestSettings,
        outer: Option<Self>,
        make_id: impl FnOnce() -> HeaderValue,
    ) -> Self {
        if let Some(outer) = &outer {
            settings.inherit(outer.settings());
        }
        target.grpc_call.take_if(|_| !settings.answers_grpc);
        let id = outer.as_ref().map_or_else(make_id, |outer| outer.value().clone());
        Self(Arc::new(Request {
            id,
            target,
            settings,
            outer,
            pending: Mutex::new(Some(Vec::new())),
            late_route: OnceLock::new(),
            has_reported_its_body: AtomicBool::new(false),
        }))
    }

    /// Whether a clone is alive, such as the one in the request's extensions.
    #[cfg(feature = "tower")]
    pub(crate) fn is_held_elsewhere(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub(crate) fn value(&self) -> &HeaderValue {
        &self.0.id
    }

    pub(crate) fn header_name(&self) -> &HeaderName {
        self.settings().id_header()
    }

    pub(crate) fn settings(&self) -> &RequestSettings {
        &self.0.settings
    }

    pub(crate) fn method(&self) -> &Method {
        &self.0.target.method
    }

    pub(crate) fn route(&self) -> Option<&str> {
        self.0.late_route.get().map(String::as_str).or(self.0.target.certain_route())
    }

    pub(crate) fn learn_route(&self, route: &str) {
        if self.route() != Some(route) {
            self.0.late_route.get_or_init(|| route.to_owned());
        }
    }

    pub(crate) fn grpc_call(&self) -> Option<&GrpcCall> {
        self.0.target.grpc_call.as_deref()
    }

    #[cfg(not(feature = "tonic-server"))]
    fn rpc(&self) -> Option<&str> {
        None
    }

    pub(crate) fn response_options(&self) -> ResponseOptions<'_> {
        ResponseOptions {
            id: Some(self.as_str()),
            id_value: Some(self.value()),
            id_header: self.settings().sends_id_header.then(|| self.header_name()),
            sends_should_retry: self.settings().sends_should_retry,
        }
    }

    /// For an error that is not this request's response.
    fn delivery_beside_the_response(&self, status: StatusCode) -> Delivery<'_> {
        let (request_id, method) = (Some(self.as_str()), Some(self.method()));
        let rpc = self.rpc();
        Delivery {
            status,
            is_response: false,
            request_id,
            method,
            route: self.route().or(rpc),
            rpc,
        }
    }

    /// The request in each layer further out.
    fn outer_layers(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(self.0.outer.as_ref(), |request| request.0.outer.as_ref())
    }

    fn all_layers(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.outer_layers())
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

/// What these mutexes hold is whole at every moment, so a panic elsewhere does not matter.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
