use std::cell::LazyCell;
use std::future::{Ready, poll_fn, ready};
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use actix_web::body::{BoxBody, EitherBody, MessageBody};
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform};
use actix_web::error::{ErrorInternalServerError, InternalError};
use actix_web::{Error, HttpMessage, HttpRequest, HttpResponse};
use apifault_runtime::interop::headers::IDEMPOTENCY_KEY;
use apifault_runtime::interop::log::{Cause, Summary};

use super::body::{Resumed, Watched};
use super::finished::{response_of, with_response};
use super::head::actix_header;
use super::{payload, rejection};
use crate::server::layer::json_copy::JsonCopy;
use crate::server::layer::request::{Report, Route, Target};
use crate::server::layer::{
    Ending, ErrorCode, ErrorLayer, Exchange, Head, Incoming, Panic, RawFailure, Read, Untouched,
};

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
        let header = |name: &str| request.headers().get(name).map(|value| value.as_bytes());
        let outer = request.extensions().get().cloned();
        let method = request.method().as_str().parse().unwrap_or_default();
        let incoming = Incoming {
            target: Target {
                method,
                route: request.match_pattern().map(Route::Actix),
                is_route_a_guess: !request.match_info().unprocessed().is_empty(),
                grpc_call: None,
            },
            outer,
            id: header(self.layer.id_header().as_str()).and_then(|id| id.try_into().ok()),
        };
        let exchange = self.layer.begin(incoming, || header(IDEMPOTENCY_KEY));
        if let Some((name, value)) =
            actix_header(exchange.request.header_name(), exchange.request.value())
        {
            request.headers_mut().insert(name, value);
        }
        request.extensions_mut().insert(exchange.request.clone());
        let copy = payload::watch(&mut request, exchange.request.settings().keeps_json);
        let inner = exchange.run(|| self.inner.call(request));

        Box::pin(async move {
            let outcome = match inner {
                Ok(inner) => in_scope(&exchange, inner).await,
                Err(panic) => Err(panic),
            };
            match outcome.unwrap_or_else(|Panic(cause)| Err(ErrorInternalServerError(cause))) {
                Ok(response) => {
                    let (request, response) = response.into_parts();
                    let response = finish(&exchange, response, Ok(&request), copy.as_ref()).await;
                    Ok(ServiceResponse::new(request, response))
                }
                // The request is gone, and keeping a clone would make the router panic. So the
                // finished response travels on inside an error.
                Err(error) => {
                    let response = exchange.request.scope(|| response_of(&error));
                    let response = finish(&exchange, response, Err(&error), copy.as_ref()).await;
                    Err(with_response(error, response.map_into_boxed_body()))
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

/// `source` is the request that was answered, or the error that came instead of an answer.
async fn finish<B: MessageBody + 'static>(
    exchange: &Exchange,
    response: HttpResponse<B>,
    source: Result<&HttpRequest, &Error>,
    copy: Option<&JsonCopy>,
) -> HttpResponse<EitherBody<B>> {
    // Before routing, the pattern is a guess that takes no guard into account.
    let route = LazyCell::new(|| source.ok()?.match_pattern());
    let watched = |body: BoxBody| {
        route.iter().for_each(|route| exchange.request.learn_route(route));
        Watched { body, watch: exchange.watch_body() }.boxed()
    };
    let (mut head, body) = response.into_parts();
    let body = if let Some(mut reader) = exchange.inspect(&mut head, body.size().is_eof()) {
        let (size, mut body) = (body.size(), body.boxed());
        let mut next_chunk = |cx: &mut Context<'_>| {
            Pin::new(&mut body).poll_next(cx).map_err(|error| Cause::of_error(&*error))
        };
        let read = poll_fn(|cx| exchange.poll_read(&mut reader, cx, &mut next_chunk)).await;
        let failure_from = |text: String, head: &HttpResponse<()>| {
            let error = source.err().or(head.error());
            let blame = error.and_then(|error| rejection::blame(error, &text, source.ok(), copy));
            let cause = error.filter(|_| head.status().is_server_error()).map(rejection::cause);
            RawFailure { text, cause, blame }
        };
        let is_a_panic =
            source.is_err_and(|error| error.as_error::<InternalError<Cause>>().is_some());
        let read = match read {
            // The answer to a panic is the layer's own, and so is masked in any case.
            Read::Other { text: Some(text), .. } if is_a_panic => Read::Text(text),
            read => read,
        };
        EitherBody::right(match read {
            Read::Text(text) => {
                let failure = failure_from(text, &head);
                exchange.replace(&mut head, failure).boxed()
            }
            Read::Broken { start, cause } => {
                let failure = RawFailure::broken(&mut head, start, cause);
                exchange.replace(&mut head, failure).boxed()
            }
            Read::WithoutId(body) => exchange.add_id(&mut head, &body).boxed(),
            Read::Other { start, has_ended, text } => {
                if let Some(failure) = text.map(|text| failure_from(text, &head)) {
                    exchange.let_pass(&mut head, failure);
                }
                match start {
                    [whole, _] if has_ended => whole.boxed(),
                    start => watched(Resumed { size, start, rest: body }.boxed()),
                }
            }
        })
    } else if body.size().is_eof() {
        EitherBody::left(body)
    } else {
        EitherBody::right(match body.try_into_bytes() {
            Ok(whole) => whole.boxed(),
            Err(stream) => watched(stream.boxed()),
        })
    };
    exchange.leave(&mut head, || route.as_deref());
    if head.status().is_server_error()
        && head.extension::<ErrorCode>().is_none()
        && head.extension::<Untouched>().is_none()
        && exchange.request.has_been_answered()
        && let Some(error) = source.err().or(head.error())
    {
        // The body is in a format of the service's own, but why it is a 5xx must not be lost.
        let (layer, status, route) = (&exchange.request, Head::status(&head), route.as_deref());
        let report = Report::new(Summary::new(None, status, rejection::cause(error)), None);
        report.end(Ending::Sent { layer, inner: None, is_outermost: true, status, route });
    }
    head.set_body(body)
}
