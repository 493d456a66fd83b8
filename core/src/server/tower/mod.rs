//! [`ErrorLayer`] for any tower HTTP service: axum, or plain hyper.
//!
//! ```
//! use apifault::layer::ErrorLayer;
//! use axum::{Router, routing::get};
//!
//! let app: Router = Router::new().route("/", get(async || "hello")).layer(ErrorLayer::new());
//! ```
//!
//! The service never fails. An inner service's `Err` becomes a masked 500, or a 504 if it is
//! tower's timeout and a 503 if it is tower's load shedding.

mod body;
mod fault;
mod future;
#[cfg(feature = "tonic-server")]
mod grpc;
mod head;
mod known_types;
mod path_rejection;
mod rejection;
mod responder;
pub(crate) mod router;

use std::convert::Infallible;
use std::fmt;
use std::task::{Context, Poll};

use apifault_runtime::interop::headers::{self, IDEMPOTENCY_KEY};
use bytes::Bytes;
use http::{HeaderName, HeaderValue, Request, Response};
use http_body::Body;
use tower_layer::Layer;
use tower_service::Service;

pub use self::body::ResponseBody;
use self::fault::{BoxError, Fault};
pub use self::future::ResponseFuture;
use self::rejection::RequestInputs;
use self::responder::Responder;
#[doc(no_inline)]
pub use super::layer::{ErrorLayer, RequestId};
use crate::server::layer::Incoming;
use crate::server::layer::request::{Route, Target};

impl<S> Layer<S> for ErrorLayer {
    type Service = ErrorService<S>;

    fn layer(&self, inner: S) -> ErrorService<S> {
        ErrorService { inner, layer: self.clone(), not_ready: None }
    }
}

/// The service that [`ErrorLayer`] makes.
pub struct ErrorService<S> {
    inner: S,
    layer: ErrorLayer,
    /// Why the inner service could not become ready. The next request is answered with it.
    not_ready: Option<BoxError>,
}

impl<S, In, Out> Service<Request<In>> for ErrorService<S>
where
    S: Service<Request<In>, Response = Response<Out>>,
    S::Error: Into<BoxError>,
    Out: Body<Data = Bytes>,
{
    type Response = Response<ResponseBody<Out>>;
    type Error = Infallible;
    type Future = ResponseFuture<S::Future, Out>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        if self.not_ready.is_none() {
            self.not_ready = std::task::ready!(self.inner.poll_ready(cx)).err().map(Into::into);
        }
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, mut request: Request<In>) -> Self::Future {
        let (headers, outer) = (request.headers(), request.extensions().get::<RequestId>());
        let key = || {
            headers
                .get(const { HeaderName::from_static(IDEMPOTENCY_KEY) })
                .map(HeaderValue::as_bytes)
        };
        let (route, dialect) = router::route_and_dialect::<In, Out>(request.extensions());
        let inputs = RequestInputs::of(&request, route.as_deref(), dialect);
        let incoming = Incoming {
            target: self.target_of(&request, route),
            outer: outer.cloned(),
            id: headers.get(self.layer.id_header()).cloned(),
        };
        let exchange = self.layer.begin(incoming, key);
        let responder = Responder {
            exchange,
            inputs,
            #[cfg(feature = "tonic-server")]
            outer_takes_it_for_a_call: outer.is_some_and(|outer| outer.grpc_call().is_some()),
        };
        let id = &responder.exchange.request;
        #[cfg(feature = "tonic-server")]
        grpc::learn_from_the_route(id);
        headers::set(request.headers_mut(), id.header_name().clone(), id.value().clone());
        request.extensions_mut().insert(id.clone());
        if let Some(error) = self.not_ready.take() {
            return ResponseFuture::failed(Fault::Refusal(error), responder);
        }
        match responder.exchange.run(|| self.inner.call(request)) {
            Ok(inner) => ResponseFuture::called(inner, responder, std::any::type_name::<S>()),
            Err(panic) => ResponseFuture::failed(panic.into(), responder),
        }
    }
}

impl<S> ErrorService<S> {
    fn target_of<B>(&self, request: &Request<B>, route: Option<Route>) -> Target {
        #[cfg(feature = "tonic-server")]
        let grpc_call = grpc::call_in(request, route.as_deref(), &self.layer);
        #[cfg(not(feature = "tonic-server"))]
        let grpc_call = None;
        Target { method: request.method().clone(), route, is_route_a_guess: false, grpc_call }
    }
}

impl<S: Clone> Clone for ErrorService<S> {
    fn clone(&self) -> Self {
        self.layer.layer(self.inner.clone())
    }
}

impl<S: fmt::Debug> fmt::Debug for ErrorService<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ErrorService").field("inner", &self.inner).finish_non_exhaustive()
    }
}
