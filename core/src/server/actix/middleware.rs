use std::future::{Ready, poll_fn, ready};
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use actix_web::body::{BodySize, BoxBody, EitherBody, MessageBody};
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform};
use actix_web::error::ErrorInternalServerError;
use actix_web::{Error, HttpMessage, HttpResponse};
use bytes::Bytes;

use super::finished::Finished;
use super::head::actix_header;
use super::payload::{self, SeenBody};
use crate::encode::Verbatim;
use crate::model::idempotency::KEY_HEADER;
use crate::report::request::Unscoped;
use crate::server::layer::{ErrorLayer, Exchange, Head, Panic, Read, TextReader};

impl<S, B> Transform<S, ServiceRequest> for ErrorLayer
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error>,
    S::Future: 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = Error;
    type Transform = ErrorMiddleware<S>;
    type InitError = ();
    type Future = Ready<Result<ErrorMiddleware<S>, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        ready(Ok(ErrorMiddleware { inner, layer: self.clone() }))
    }
}

/// The service that [`ErrorLayer`] makes.
#[derive(Debug)]
pub struct ErrorMiddleware<S> {
    inner: S,
    layer: ErrorLayer,
}

impl<S, B> Service<ServiceRequest> for ErrorMiddleware<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error>,
    S::Future: 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, Error>>>>;

    fn poll_ready(&self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&self, mut request: ServiceRequest) -> Self::Future {
        let id_header = self.layer.id_header();
        let incoming = request.headers().get(id_header.as_str());
        let incoming = incoming.and_then(|id| http::HeaderValue::from_bytes(id.as_bytes()).ok());
        let has_key = || request.headers().contains_key(KEY_HEADER);
        let exchange = self.layer.begin(incoming, request.method().as_str(), has_key);
        if let Some((name, value)) = actix_header(id_header, &exchange.id.value) {
            request.headers_mut().insert(name, value);
        }
        request.extensions_mut().insert(exchange.id.clone());
        let seen = SeenBody::watch(&mut request);
        let inner = exchange.run(|| self.inner.call(request));

        Box::pin(async move {
            let outcome = match inner {
                Ok(inner) => in_scope(&exchange, inner).await,
                Err(panic) => Err(panic),
            };
            match outcome.unwrap_or_else(|Panic(text)| Err(ErrorInternalServerError(text))) {
                Ok(response) => {
                    let (request, response) = response.into_parts();
                    let response = finish(&exchange, response, None, seen.as_ref()).await;
                    Ok(ServiceResponse::new(request, response))
                }
                // The request is gone, and keeping a clone would make the router panic. So the
                // finished response travels on inside an error.
                Err(error) => {
                    let response = exchange.id.scope(|| error.error_response());
                    let response = finish(&exchange, response, Some(&error), seen.as_ref()).await;
                    Err(Finished::wrap(error, response.map_into_boxed_body()))
                }
            }
        })
    }
}

async fn in_scope<F: Future>(exchange: &Exchange, inner: F) -> Result<F::Output, Panic> {
    let mut inner = pin!(inner);
    poll_fn(|cx| match exchange.run(|| inner.as_mut().poll(cx)) {
        Ok(poll) => poll.map(Ok),
        Err(panic) => Poll::Ready(Err(panic)),
    })
    .await
}

async fn finish<B: MessageBody + 'static>(
    exchange: &Exchange,
    response: HttpResponse<B>,
    error: Option<&Error>,
    seen: Option<&SeenBody>,
) -> HttpResponse<EitherBody<B>> {
    let (mut head, body) = response.into_parts();
    let unscoped = head.extensions_mut().remove::<Unscoped>();
    let body = if let Some(body) = unscoped.and_then(|error| exchange.adopt(&mut head, &error)) {
        EitherBody::right(body.boxed())
    } else if head.extensions().contains::<Verbatim>() {
        EitherBody::left(body)
    } else if let Some(mut reader) = TextReader::for_response(&head, body.size().is_eof()) {
        let (size, mut body) = (body.size(), body.boxed());
        let mut next_chunk =
            |cx: &mut Context<'_>| Pin::new(&mut body).poll_next(cx).map(|next| next?.ok());
        EitherBody::right(match poll_fn(|cx| reader.poll(cx, &mut next_chunk)).await {
            Read::Text(text) => {
                let violations = payload::violations(error.or(head.error()), seen);
                exchange.replace(&mut head, &text, violations).boxed()
            }
            Read::Other { start, has_ended: true } => start.boxed(),
            Read::Other { start, .. } => Resumed { size, start: Some(start), rest: body }.boxed(),
        })
    } else {
        EitherBody::left(body)
    };
    let id = &exchange.id;
    head.remove(id.rules.id_header.as_str());
    head.append(&id.rules.id_header, &id.value);
    head.set_body(body)
}

/// A body whose start has already been read.
struct Resumed {
    size: BodySize,
    start: Option<Bytes>,
    rest: BoxBody,
}

impl MessageBody for Resumed {
    type Error = <BoxBody as MessageBody>::Error;

    fn size(&self) -> BodySize {
        self.size
    }

    fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, Self::Error>>> {
        match self.start.take() {
            Some(start) => Poll::Ready(Some(Ok(start))),
            None => Pin::new(&mut self.rest).poll_next(cx),
        }
    }
}
