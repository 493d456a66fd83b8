//! Makes an error give the response that the layer has finished.

use std::any::Any;
use std::fmt;

use actix_web::body::MessageBody;
use actix_web::error::InternalError;
use actix_web::http::StatusCode;
use actix_web::{Error, HttpResponse, ResponseError};
use bytes::Bytes;

use crate::server::layer::{ErrorCode, Head, Untouched};

/// `error` itself if it can be told to give `response`, so that `as_error` still finds its type.
///
/// That has the error make a response once more, which is not wanted if doing so reports it.
pub(super) fn with_response(
    mut error: Error,
    response: HttpResponse,
    reports_itself: bool,
) -> Error {
    let (head, body) = response.into_parts();
    let finished = match body.try_into_bytes() {
        Ok(body) => Finished { head, body },
        Err(stream) => return InternalError::from_response(error, head.set_body(stream)).into(),
    };
    let outcome: &dyn Any = &error.add_response_mapper(|response| response);
    if !reports_itself && !outcome.is::<Unsupported>() {
        error.add_response_mapper(move |_| finished.response());
        return error;
    }
    Wrapped { cause: error, finished }.into()
}

/// actix-web has response mappers from 4.15, and its own method then wins over this one.
#[allow(dead_code, reason = "it depends on actix-web's version")]
trait NoMappers {
    fn add_response_mapper(&mut self, _: impl Fn(HttpResponse) -> HttpResponse) -> Unsupported {
        Unsupported
    }
}

impl NoMappers for Error {}

struct Unsupported;

/// Unlike `InternalError` it gives the response any number of times, since an outer middleware
/// may look at it before the server sends it.
#[derive(Debug)]
struct Finished {
    head: HttpResponse<()>,
    body: Bytes,
}

impl Finished {
    fn response(&self) -> HttpResponse {
        let mut response = HttpResponse::with_body(self.head.status(), self.body.clone().boxed());
        response.headers_mut().clone_from(self.head.headers());
        self.head.extension::<ErrorCode>().map(|code| response.extensions_mut().insert(code));
        self.head.extension::<Untouched>().map(|mark| response.extensions_mut().insert(mark));
        response
    }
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
        self.finished.head.status()
    }

    fn error_response(&self) -> HttpResponse {
        self.finished.response()
    }
}
