//! The audit as a tower layer.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use http::header::CONTENT_TYPE;
use http::{HeaderValue, Request, Response};
use tower_layer::Layer;
use tower_service::Service;

use super::{Answer, Audit, AuditService, Watch};
use crate::server::tower::router::{original_uri, route_and_dialect};

impl<S> Layer<S> for Audit {
    type Service = AuditService<S>;

    fn layer(&self, inner: S) -> AuditService<S> {
        AuditService { inner, audit: self.clone() }
    }
}

impl<S, In, Out> Service<Request<In>> for AuditService<S>
where
    S: Service<Request<In>, Response = Response<Out>>,
{
    type Response = Response<Out>;
    type Error = S::Error;
    type Future = AuditFuture<S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, request: Request<In>) -> Self::Future {
        // A nested router has taken its prefix off, and its spec may have that prefix or not.
        let own = request.uri().path();
        let whole = original_uri(request.extensions()).map_or(own, |uri| uri.path());
        let pattern = || Some(route_and_dialect::<In, Out>(request.extensions()).0?.to_string());
        let watch = self.audit.watch(request.method().as_str(), &[whole, own], pattern);
        AuditFuture { inner: self.inner.call(request), watch: Some(watch) }
    }
}

pin_project_lite::pin_project! {
    /// The future of an [`AuditService`] in tower.
    pub struct AuditFuture<F> {
        #[pin]
        inner: F,
        watch: Option<Watch>,
    }
}

impl<F: Future<Output = Result<Response<B>, E>>, B, E> Future for AuditFuture<F> {
    type Output = F::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        let this = self.project();
        let response = ready!(this.inner.poll(cx))?;
        if let Some(watch) = this.watch.take() {
            watch.end(&Answer {
                status: response.status().as_u16(),
                content_type: &|| response.headers().get(CONTENT_TYPE).map(HeaderValue::as_bytes),
                code: response.extensions().get(),
            });
        }
        Poll::Ready(Ok(response))
    }
}

impl<F> fmt::Debug for AuditFuture<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AuditFuture").finish_non_exhaustive()
    }
}
