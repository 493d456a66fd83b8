//! The audit as an actix-web middleware.

use std::future::{Ready, ready};
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform};
use actix_web::http::header::{CONTENT_TYPE, HeaderValue};
use actix_web::{Error, HttpResponse};

use super::{Answer, Audit, AuditService, Watch};
use crate::server::actix::finished::{response_of, with_response};

impl<S, B> Transform<S, ServiceRequest> for Audit
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error>,
    S::Future: 'static,
{
    type Response = ServiceResponse<B>;
    type Error = Error;
    type Transform = AuditService<S>;
    type InitError = ();
    type Future = Ready<Result<AuditService<S>, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        ready(Ok(AuditService { inner, audit: self.clone() }))
    }
}

impl<S, B> Service<ServiceRequest> for AuditService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error>,
    S::Future: 'static,
{
    type Response = ServiceResponse<B>;
    type Error = Error;
    type Future = Pin<Box<dyn Future<Output = Result<ServiceResponse<B>, Error>>>>;

    fn poll_ready(&self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&self, request: ServiceRequest) -> Self::Future {
        let watch = self
            .audit
            .watch(request.method().as_str(), &[request.path()], || request.match_pattern());
        let inner = self.inner.call(request);
        Box::pin(async move {
            match inner.await {
                Ok(response) => {
                    end(watch, response.response());
                    Ok(response)
                }
                // Some errors give their response only once, so it travels on inside the error.
                Err(error) => {
                    let response = response_of(&error);
                    end(watch, &response);
                    Err(with_response(error, response))
                }
            }
        })
    }
}

fn end<B>(watch: Watch, response: &HttpResponse<B>) {
    watch.end(&Answer {
        status: response.status().as_u16(),
        content_type: &|| response.headers().get(CONTENT_TYPE).map(HeaderValue::as_bytes),
        code: response.extensions().get(),
    });
}
