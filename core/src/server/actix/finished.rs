//! An error that carries its finished response.

use std::fmt;

use actix_web::body::MessageBody;
use actix_web::error::InternalError;
use actix_web::http::StatusCode;
use actix_web::{Error, HttpResponse, ResponseError};
use bytes::Bytes;

/// Unlike `InternalError` it gives the response any number of times, since an outer middleware
/// may look at it before the server sends it.
#[derive(Debug)]
pub(super) struct Finished {
    cause: Error,
    head: HttpResponse<()>,
    body: Bytes,
}

impl Finished {
    pub(super) fn wrap(cause: Error, response: HttpResponse) -> Error {
        let (head, body) = response.into_parts();
        match body.try_into_bytes() {
            Ok(body) => Self { cause, head, body }.into(),
            Err(stream) => InternalError::from_response(cause, head.set_body(stream)).into(),
        }
    }
}

impl fmt::Display for Finished {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl ResponseError for Finished {
    fn status_code(&self) -> StatusCode {
        self.head.status()
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = HttpResponse::with_body(self.head.status(), self.body.clone().boxed());
        response.headers_mut().clone_from(self.head.headers());
        response
    }
}
