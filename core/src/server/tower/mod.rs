//! [`ErrorLayer`] for any tower HTTP service: axum, or plain hyper.
//!
//! ```
//! use apifault::tower::ErrorLayer;
//! use axum::{Router, routing::get};
//!
//! let app: Router = Router::new().route("/", get(async || "hello")).layer(ErrorLayer::new());
//! ```
//!
//! The service never fails. An inner service's `Err` becomes a masked 500, or a 504 if it is
//! tower's timeout and a 503 if it is tower's load shedding.

mod body;
mod body_error;
mod fault;
mod future;
#[cfg_attr(not(feature = "tonic"), path = "absent/grpc.rs")]
mod grpc;
mod head;
mod rejection;

use std::convert::Infallible;
use std::fmt;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::{HeaderName, HeaderValue, Request, Response};
use http_body::Body;
use tower_layer::Layer;
use tower_service::Service;

pub use self::body::ResponseBody;
use self::fault::BoxError;
use self::future::Finish;
pub use self::future::ResponseFuture;
use self::rejection::Clues;
use crate::model::headers;
use crate::model::idempotency::KEY_HEADER;
use crate::server::layer::Incoming;
pub use crate::server::layer::{ErrorLayer, RequestId};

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
        let incoming = request.headers().get(self.layer.id_header());
        let key = || {
            request
                .headers()
                .get(const { HeaderName::from_static(KEY_HEADER) })
                .map(HeaderValue::as_bytes)
        };
        let facts = Incoming {
            method: request.method().clone(),
            route: route(&request),
            grpc_call: grpc::call_in(&request, route(&request), &self.layer),
            outer: request.extensions().get().cloned(),
            id: incoming.cloned(),
        };
        let outer_takes_it_for_a_call =
            facts.outer.as_ref().is_some_and(|id| id.grpc_call().is_some());
        let exchange = self.layer.begin(facts, key);
        let (id, clues) = (&exchange.id, Clues::of(&request));
        if incoming != Some(id.value()) || id.header_name() != self.layer.id_header() {
            headers::set(request.headers_mut(), id.header_name().clone(), id.value().clone());
        }
        request.extensions_mut().insert(id.clone());
        let finish = Finish { exchange, clues, outer_takes_it_for_a_call };
        if let Some(error) = self.not_ready.take() {
            return ResponseFuture::failed(error.into(), finish);
        }
        match finish.exchange.run(|| self.inner.call(request)) {
            Ok(inner) => ResponseFuture::new(inner, finish),
            Err(panic) => ResponseFuture::failed(panic.into(), finish),
        }
    }
}

#[cfg(feature = "axum")]
fn route<B>(request: &Request<B>) -> Option<&str> {
    request.extensions().get::<::axum::extract::MatchedPath>().map(|route| route.as_str())
}

#[cfg(not(feature = "axum"))]
fn route<B>(_: &Request<B>) -> Option<&str> {
    None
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
