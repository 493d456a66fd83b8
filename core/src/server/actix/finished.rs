//! Makes an error give the response that the layer has finished.

use std::fmt;
use std::sync::{Arc, Mutex};

use actix_web::body::MessageBody;
use actix_web::error::InternalError;
use actix_web::http::StatusCode;
use actix_web::http::header::HeaderMap;
use actix_web::{Error, HttpResponse, ResponseError};
use bytes::Bytes;

use crate::server::layer::head::move_extensions;
use crate::server::layer::request::lock;
use crate::server::layer::{ErrorCode, Head, Untouched};

/// A response that can be given any number of times, since a middleware may look at it before the
/// server sends it.
#[derive(Debug)]
pub(super) struct Finished {
    pub(super) status: StatusCode,
    pub(super) headers: HeaderMap,
    pub(super) extensions: http::Extensions,
    pub(super) body: Bytes,
}

impl Finished {
    pub(super) fn response(&self) -> HttpResponse {
        let mut response = HttpResponse::with_body(self.status, self.body.clone().boxed());
        response.headers_mut().clone_from(&self.headers);
        move_extensions(&mut self.extensions.clone(), &mut response);
        response
    }
}

/// Where an `ActixError` keeps its response, so that it is encoded and reported once.
#[derive(Clone, Default)]
pub(super) struct ResponseCache(Arc<Mutex<Option<Finished>>>);

/// On such a response: where it is kept, and the address of the error that keeps it.
struct FromCache(ResponseCache, usize);

impl ResponseCache {
    pub(super) fn response(
        &self,
        owner: &dyn ResponseError,
        encode: impl FnOnce() -> Finished,
    ) -> HttpResponse {
        let mut response = lock(&self.0).get_or_insert_with(encode).response();
        response.extensions_mut().insert(FromCache(self.clone(), address(owner)));
        response
    }
}

pub(super) fn address(error: &dyn ResponseError) -> usize {
    std::ptr::from_ref(error).addr()
}

/// The response for the layer to finish, when an error came in place of one.
///
/// An `ActixError` leaves the layer as itself, and takes along its response mappers, which will add to the
/// finished response. So they must not have added to this one. If they change the status, the layer has to
/// see that, and the error is wrapped like any other.
pub(crate) fn response_of(error: &Error) -> HttpResponse {
    let mut mapped = error.error_response();
    let own = error.as_response_error();
    match mapped.take_extension() {
        Some(FromCache(_, owner)) if owner == address(own) => {
            let unmapped = own.error_response();
            if unmapped.status() == mapped.status() { unmapped } else { mapped }
        }
        _ => mapped,
    }
}

/// An `ActixError` stays itself, so that `as_error` still finds it. Any other error is wrapped:
/// however it is asked, it must not give its own text again.
pub(crate) fn with_response(error: Error, response: HttpResponse) -> Error {
    let (mut head, body) = response.into_parts();
    let body = match body.try_into_bytes() {
        Ok(body) => body,
        Err(stream) => return InternalError::from_response(error, head.set_body(stream)).into(),
    };
    let mut extensions = http::Extensions::new();
    head.take_extension::<ErrorCode>().map(|code| extensions.insert(code));
    head.take_extension::<Untouched>().map(|mark| extensions.insert(mark));
    let from_cache = head.take_extension::<FromCache>();
    let finished = Finished {
        status: head.status(),
        headers: std::mem::take(head.headers_mut()),
        extensions,
        body,
    };
    match from_cache {
        Some(FromCache(cache, owner)) if owner == address(error.as_response_error()) => {
            let _earlier = lock(&cache.0).replace(finished);
            error
        }
        _ => Wrapped { cause: error, finished }.into(),
    }
}

/// The error that a middleware inside an `ErrorLayer` gave, for `as_error`.
///
/// The layer passes on an [`ActixError`](super::ActixError) as it is, and wraps any other error to
/// mask it. This looks through that wrapping.
///
/// ```
/// use actix_web::error::UrlGenerationError;
///
/// fn is_a_bad_link(error: &actix_web::Error) -> bool {
///     apifault::actix::original_error(error).as_error::<UrlGenerationError>().is_some()
/// }
///
/// assert!(is_a_bad_link(&UrlGenerationError::ResourceNotFound.into()));
/// ```
#[must_use]
pub fn original_error(mut error: &Error) -> &Error {
    while let Some(Wrapped { cause, .. }) = error.as_error() {
        error = cause;
    }
    error
}

#[derive(Debug)]
struct Wrapped {
    cause: Error,
    finished: Finished,
}

impl fmt::Display for Wrapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl ResponseError for Wrapped {
    fn status_code(&self) -> StatusCode {
        self.finished.status
    }

    fn error_response(&self) -> HttpResponse {
        self.finished.response()
    }
}
