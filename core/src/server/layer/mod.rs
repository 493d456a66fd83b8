//! One middleware that puts every failure of a server in the envelope.
//!
//! [`ErrorLayer`] is a tower layer with the `tower` feature, and an actix-web middleware with the
//! `actix` feature. The behaviour is the same:
//!
//! - Each request gets a [`RequestId`], which is on the response, in the error body and in the log.
//! - A 4xx or 5xx whose body is empty or plain text is a [`Failure`]: it gets the envelope and a
//!   stable code. 4xx text becomes the message, and 5xx text goes to the log only.
//! - Successes, and errors in JSON or HTML, pass untouched and unbuffered.
//! - Each error response is logged and counted once, as it leaves.
//!
//! ```
//! use apifault::ApiError;
//! use apifault::layer::{ErrorLayer, Failure};
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 400, message = "{0}")]
//! struct InvalidRequest(String);
//!
//! let layer = ErrorLayer::new().catch_panics(true).map_some_failures(|failure: Failure| {
//!     matches!(failure.status().as_u16(), 400 | 422)
//!         .then(|| InvalidRequest(failure.message().to_owned()))
//! });
//! ```

mod blame;
mod codes;
pub(crate) mod evidence;
mod exchange;
mod failure;
pub(crate) mod head;
#[cfg_attr(
    not(any(feature = "axum", feature = "axum07", feature = "actix")),
    expect(dead_code, reason = "nothing fills it")
)]
pub(crate) mod json_copy;
mod mapper;
mod reader;
mod replace;
pub(crate) mod request;
mod respond;
#[cfg(feature = "tonic-server")]
mod respond_grpc;
pub(crate) mod suspect;
#[cfg(any(feature = "openapi", feature = "reference"))]
mod terms;
mod watch;
mod wording;

use std::fmt;
use std::sync::Arc;

use apifault_runtime::envelope::{Envelope, Layout};
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry};
use apifault_runtime::interop::envelope::InspectLayout;
use apifault_runtime::interop::headers::{
    RATE_LIMIT, RATE_REMAINING, RATE_RESET, RETRY_AFTER_MS, SHOULD_RETRY,
};
#[doc(inline)]
pub use apifault_runtime::interop::send::Untouched;
use apifault_runtime::{ApiError, Catalog};
use http::HeaderName;

pub(crate) use self::blame::{Blame, Place};
pub(crate) use self::exchange::{Exchange, Incoming, Panic};
pub use self::failure::Failure;
pub(crate) use self::failure::RawFailure;
pub(crate) use self::head::Head;
use self::mapper::Mapper;
pub(crate) use self::reader::{BodyReader, Read};
pub(crate) use self::request::Ending;
pub use self::request::{ErrorCode, ErrorEvent, RequestId};
use self::request::{LayerInProcess, RequestSettings, announce_layout_for_all};
pub(crate) use self::watch::BodyWatch;

/// The middleware that gives each request an id, and puts every failure in the envelope.
///
/// The [module](self) says what it does. Here axum's own 404 gets a code and an id:
///
/// ```
/// # #[cfg(feature = "axum")]
/// # tokio::runtime::Runtime::new().unwrap().block_on(async {
/// # use axum::{Router, body::Body, extract::Request, routing::get};
/// # use tower::ServiceExt;
/// use apifault::layer::ErrorLayer;
///
/// let app = Router::new().route("/", get(async || "hello")).layer(ErrorLayer::new());
/// let response = app.oneshot(Request::get("/nowhere").body(Body::empty()).unwrap()).await.unwrap();
/// # let body = axum::body::to_bytes(response.into_body(), 1024).await.unwrap();
/// let body: serde_json::Value = serde_json::from_slice(&body).unwrap();
/// assert_eq!(body["error"]["code"], "not_found");
/// assert!(body["error"]["request_id"].is_string());
/// # });
/// ```
///
/// # Which bodies are replaced
///
/// The layer reads up to 64 KiB of an error's text, for up to a second. A body without a content type
/// counts as text, unless it starts like JSON, markup or binary data. A 4xx whose text is a JSON object
/// passes as it is. If the body fails while the layer reads it, the envelope has a general message. The
/// cause is logged; in tower, only if the body's error is axum's, tonic's or an `io::Error`.
///
/// The status and headers stay, except those that described the old body: its length, encoding, language
/// and validators. A 409, 412, 416 or 428 keeps its `ETag` and `Last-Modified`, which are the resource's.
/// A masked 5xx loses `Expires`, and a `Cache-Control` that lets a shared cache reuse it becomes `no-store`.
///
/// # One layer inside another
///
/// A layer on a nested router or scope, or on a `Router` that a handler calls, keeps its own envelope, mapper
/// and wording. It takes the outer layer's id, which is sent in the outer layer's header, and also in the inner
/// one's `request_id_header` if that is set. The outermost layer writes the log event, and each hook is
/// called once. It inherits the outer layer's `envelope_for_all` unless it has its own. The first layer that a
/// failure meets decides whether it is replaced.
///
/// What the outer layer switches off stays off: `should_retry_header`, `send_request_id`,
/// `trust_idempotency_keys`, `keep_json` and `grpc`.
///
/// # Around a whole axum router
///
/// `axum::serve` takes only axum's own body type, so serve `Router::new().fallback_service(layer.layer(app))`.
/// There the layer is not told the matched route.
#[derive(Clone, Default)]
#[must_use]
pub struct ErrorLayer {
    settings: Arc<Settings>,
}

#[derive(Clone, Default)]
struct Settings {
    request: RequestSettings,
    make_id: Option<Arc<dyn Fn() -> String + Send + Sync>>,
    layout: Option<&'static Layout>,
    mapper: Option<Arc<Mapper>>,
    declared_status: bool,
    catch_panics: bool,
    plain_rejections: bool,
    passes_failures: bool,
    distrusts_ids: bool,
    trusts_grpc_content_type: bool,
    #[cfg(feature = "tonic-server")]
    served_rpcs: Arc<request::ServedRpcs>,
    _in_process: Arc<LayerInProcess>,
}

impl Settings {
    /// The envelope of the layer's own codes.
    fn own_layout(&self) -> Option<&'static Layout> {
        self.request.layout_for_all.or(self.layout).or_else(|| self.mapper.as_ref()?.layout())
    }
}

impl ErrorLayer {
    /// A layer that uses `x-request-id`, the `Standard` envelope and its own codes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends failures in the envelope `E`. A handler's error keeps the envelope of its own type.
    pub fn envelope<E: Envelope>(mut self) -> Self {
        self.settings_mut().layout = Some(Layout::of::<E>());
        self
    }

    /// Sends every error under this layer in the envelope `E`, a handler's too.
    ///
    /// The nearest layer that sets it decides. Only a variant's own `envelope`, or
    /// [`Reply::envelope`](crate::Reply::envelope), overrides it.
    ///
    /// A spawned task needs [`RequestId::scope_async`] if it makes an event or JSON, or a response with its own
    /// id. So does its response if a middleware changes the body before the layer sees it.
    ///
    /// ```
    /// # #[cfg(feature = "axum")]
    /// # tokio::runtime::Runtime::new().unwrap().block_on(async {
    /// # use axum::{Router, body::Body, extract::Request, routing::get};
    /// # use tower::ServiceExt;
    /// use apifault::{ApiError, envelope::Problem, layer::ErrorLayer};
    ///
    /// #[derive(Debug, ApiError)]
    /// #[api(axum, status = 409)]
    /// struct SoldOut;
    ///
    /// let app = Router::new().route("/", get(async || SoldOut)).layer(ErrorLayer::new().envelope_for_all::<Problem>());
    /// let response = app.oneshot(Request::new(Body::empty())).await.unwrap();
    /// assert_eq!(response.headers()["content-type"], "application/problem+json");
    /// # });
    /// ```
    pub fn envelope_for_all<E: Envelope>(mut self) -> Self {
        let layout = Layout::of::<E>();
        announce_layout_for_all(layout);
        self.settings_mut().request.layout_for_all = Some(layout);
        self
    }

    /// Whether failures are put in the envelope. On by default.
    ///
    /// With `false` they pass as they are, so the text of a 5xx is not masked. Each still gets the id header,
    /// and is logged and given to the hook under the layer's code for its status. Where there is no answer to
    /// pass, as after a caught panic or a tower service's `Err`, the layer still sends its own. It reads a failure's
    /// text for the log, within the usual bounds, and does not pass on trailers that follow that text.
    ///
    /// ```
    /// # #[cfg(feature = "axum")]
    /// # tokio::runtime::Runtime::new().unwrap().block_on(async {
    /// # use axum::{Router, body::Body, extract::Request};
    /// # use tower::ServiceExt;
    /// let app = Router::new().layer(apifault::layer::ErrorLayer::new().replace_failures(false));
    /// let response = app.oneshot(Request::new(Body::empty())).await.unwrap();
    /// assert!(response.headers().contains_key("x-request-id"));
    /// assert!(axum::body::to_bytes(response.into_body(), 1024).await.unwrap().is_empty());
    /// # });
    /// ```
    pub fn replace_failures(mut self, enabled: bool) -> Self {
        self.settings_mut().passes_failures = !enabled;
        self
    }

    /// Turns each failure into an error of your own, so that your list of codes stays closed.
    ///
    /// The response keeps the failure's status, unless [`declared_status`](Self::declared_status)
    /// is on. It has the envelope of `E`, unless [`envelope`](Self::envelope) chose another.
    pub fn map_failures<E: ApiError + 'static>(
        self,
        map: impl Fn(Failure) -> E + Send + Sync + 'static,
    ) -> Self {
        self.with_mapper(true, move |failure| Some(map(failure)))
    }

    /// As [`map_failures`](Self::map_failures), but `None` leaves a failure to the layer, which
    /// sends its own code and retry class in the envelope of `E`.
    ///
    /// If `E` is a `Box<dyn ApiError>` or has a hand-written impl, name that envelope with
    /// [`envelope`](Self::envelope). If it is a `Box` or an `Arc` of a derived type, the layer finds
    /// the envelope by calling `map` with made-up failures, once, unless you have named it.
    pub fn map_some_failures<E: ApiError + 'static>(
        self,
        map: impl Fn(Failure) -> Option<E> + Send + Sync + 'static,
    ) -> Self {
        self.with_mapper(false, map)
    }

    fn with_mapper<E: ApiError + 'static>(
        mut self,
        is_total: bool,
        map: impl Fn(Failure) -> Option<E> + Send + Sync + 'static,
    ) -> Self {
        self.settings_mut().mapper = Some(Arc::new(Mapper::new(is_total, map)));
        self
    }

    /// Sends a mapped failure with the status that its code declares. Off by default.
    ///
    /// A 404 or 405 keeps its status all the same: it is about routing, and belongs to no
    /// documented operation.
    pub fn declared_status(mut self, enabled: bool) -> Self {
        self.settings_mut().declared_status = enabled;
        self
    }

    /// Words a rejected path, query or JSON body without Rust's type names. Off by default.
    ///
    /// ```
    /// # #[cfg(feature = "axum")]
    /// # tokio::runtime::Runtime::new().unwrap().block_on(async {
    /// # use axum::{Router, body::Body, extract::{Path, Request}, routing::get};
    /// # use tower::ServiceExt;
    /// let layer = apifault::layer::ErrorLayer::new().plain_rejections(true);
    /// let app = Router::new().route("/items/{id}", get(async |_: Path<i64>| "")).layer(layer);
    /// let response = app.oneshot(Request::get("/items/seven").body(Body::empty()).unwrap()).await.unwrap();
    /// # let body = axum::body::to_bytes(response.into_body(), 1024).await.unwrap();
    /// let body: serde_json::Value = serde_json::from_slice(&body).unwrap();
    /// assert_eq!(body["error"]["message"], "The path parameter `id` must be a whole number.");
    /// # });
    /// ```
    pub fn plain_rejections(mut self, enabled: bool) -> Self {
        self.settings_mut().plain_rejections = enabled;
        self
    }

    /// Answers a panic with a masked 500, and logs its text. Off by default.
    ///
    /// A panic in a response's stream is logged too, and then cuts the connection as it would have.
    pub fn catch_panics(mut self, enabled: bool) -> Self {
        self.settings_mut().catch_panics = enabled;
        self
    }

    /// Reads and writes the request id in this header instead of `x-request-id`.
    pub fn request_id_header(mut self, name: HeaderName) -> Self {
        self.settings_mut().request.id_header = Some(name);
        self
    }

    /// Makes the id of a request that came without a usable one.
    ///
    /// An id must be 1 to 200 bytes of visible ASCII. Any other is replaced by a default one.
    pub fn make_request_id(mut self, make: impl Fn() -> String + Send + Sync + 'static) -> Self {
        self.settings_mut().make_id = Some(Arc::new(make));
        self
    }

    /// Whether to keep the id that a request comes with. On by default: switch it off if callers
    /// must not choose what is in your logs.
    pub fn trust_request_id(mut self, enabled: bool) -> Self {
        self.settings_mut().distrusts_ids = !enabled;
        self
    }

    /// Whether responses carry the id in a header. On by default. Bodies and logs have it anyway.
    pub fn send_request_id(mut self, enabled: bool) -> Self {
        self.settings_mut().request.sends_id_header = enabled;
        self
    }

    /// Whether errors carry `x-should-retry`. On by default.
    pub fn should_retry_header(mut self, enabled: bool) -> Self {
        self.settings_mut().request.sends_should_retry = enabled;
        self
    }

    /// Whether an `Idempotency-Key` makes a request safe to repeat. On by default: switch it off if
    /// the server does not honour the header.
    pub fn trust_idempotency_keys(mut self, are_honoured: bool) -> Self {
        self.settings_mut().request.honours_idempotency_keys = are_honoured;
        self
    }

    /// Whether the actix-web middleware copies a JSON request body, to name the field that a
    /// rejection is about. On by default. In axum the copy is made by `axum::keep_json` instead.
    ///
    /// ```
    /// let for_uploads = apifault::layer::ErrorLayer::new().keep_json(false);
    /// ```
    pub fn keep_json(mut self, enabled: bool) -> Self {
        self.settings_mut().request.keeps_json = enabled;
        self
    }

    /// Says whether the service speaks gRPC, where the layer would otherwise go by the route.
    ///
    /// With `false` no request is taken for a call. With `true` every POST that has gRPC's content
    /// type is, and its errors are HTTP 200 with a gRPC status: use that only for a service without
    /// REST routes. Without the `tonic-server` feature no request is a call in any case.
    ///
    /// ```
    /// let rest_only = apifault::layer::ErrorLayer::new().grpc(false);
    /// ```
    pub fn grpc(mut self, enabled: bool) -> Self {
        self.settings_mut().request.answers_grpc = enabled;
        self.settings_mut().trusts_grpc_content_type = enabled;
        self
    }

    /// Calls `hook` for each error that is sent, for metrics or an error tracker. If it panics, the
    /// response is still sent.
    ///
    /// ```
    /// # #[cfg(feature = "axum")]
    /// # tokio::runtime::Runtime::new().unwrap().block_on(async {
    /// # use axum::{Router, body::Body, extract::Request, routing::get};
    /// # use tower::ServiceExt;
    /// let (sender, codes) = std::sync::mpsc::channel();
    /// let layer = apifault::layer::ErrorLayer::new().on_error(move |error| {
    ///     sender.send(error.code().to_owned()).ok();
    /// });
    /// let app = Router::new().layer(layer);
    /// let response = app.oneshot(Request::get("/nowhere").body(Body::empty()).unwrap()).await.unwrap();
    /// assert_eq!(codes.try_recv().unwrap(), "not_found");
    /// # });
    /// ```
    pub fn on_error(mut self, hook: impl Fn(&ErrorEvent<'_>) + Send + Sync + 'static) -> Self {
        self.settings_mut().request.hook = Some(Arc::new(hook));
        self
    }

    /// A code for each error status, or none if the layer maps every failure.
    ///
    /// To publish what this layer really sends, give it to `ContractBuilder::layer` instead.
    ///
    /// ```
    /// let catalog = apifault::layer::ErrorLayer::new().catalog();
    /// assert_eq!(catalog.get("content_too_large").unwrap().status(), 413);
    /// ```
    #[must_use]
    pub fn catalog(&self) -> Catalog {
        match (&self.settings.mapper, self.settings.own_layout()) {
            (Some(mapper), _) if mapper.is_total => Catalog::default(),
            (_, Some(layout)) => {
                Catalog::of(codes::HttpError::catalog().iter().map(|code| code.in_layout(layout)))
            }
            (_, None) => codes::HttpError::catalog(),
        }
    }

    /// The id, retry and rate-limit headers, for CORS to expose. Add any that your errors declare. A script in a
    /// browser cannot read them otherwise.
    #[must_use]
    pub fn exposed_headers(&self) -> Vec<HeaderName> {
        let switches = &self.settings.request;
        let of_envelope = self.settings.own_layout().and_then(|layout| layout.request_id_header());
        let ids =
            [self.id_header().clone()].into_iter().chain(of_envelope.map(HeaderName::from_static));
        let others = ["retry-after", RETRY_AFTER_MS, RATE_LIMIT, RATE_REMAINING, RATE_RESET];
        let others = switches.sends_should_retry.then_some(SHOULD_RETRY).into_iter().chain(others);
        ids.filter(|_| switches.sends_id_header)
            .chain(others.map(HeaderName::from_static))
            .collect()
    }

    fn settings_mut(&mut self) -> &mut Settings {
        Arc::make_mut(&mut self.settings)
    }

    pub(crate) fn id_header(&self) -> &HeaderName {
        self.settings.request.id_header()
    }

    #[cfg(feature = "tonic-server")]
    pub(crate) fn served_rpcs(&self) -> Arc<request::ServedRpcs> {
        Arc::clone(&self.settings.served_rpcs)
    }

    /// Whether the service's author has said that every request with gRPC's content type is a call.
    #[cfg(feature = "tonic-server")]
    pub(crate) fn trusts_grpc_content_type(&self) -> bool {
        self.settings.trusts_grpc_content_type
    }
}

impl fmt::Debug for ErrorLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ErrorLayer")
            .field("request_id_header", self.id_header())
            .field("catch_panics", &self.settings.catch_panics)
            .finish_non_exhaustive()
    }
}
