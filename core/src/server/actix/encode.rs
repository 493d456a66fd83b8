//! An error as actix-web's response.

use std::cell::Cell;
use std::panic::Location;

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};
use apifault_runtime::__private::erased;
use apifault_runtime::ApiError;
use apifault_runtime::interop::send::sending_from;

use super::finished::{Finished, address};
use super::head::{actix_header, actix_status};
use crate::server::{Located, Recipient, Reply};

thread_local! {
    /// actix-web boxes an error and asks for its response right after, when the `Located` around it
    /// is gone. This is the address of the last such box, and its place.
    static LAST_LOCATED: Cell<Option<(usize, &'static Location<'static>)>> = const { Cell::new(None) };
}

impl<E: Into<actix_web::Error>> From<Located<E>> for actix_web::Error {
    fn from(error: Located<E>) -> Self {
        let location = error.location();
        let error: Self = error.into_inner().into();
        LAST_LOCATED.set(Some((address(error.as_response_error()), location)));
        error
    }
}

/// `ResponseError::status_code` for any error.
pub fn status_code(error: &impl ApiError) -> StatusCode {
    actix_status(error.status())
}

/// `ResponseError::error_response` for a derived type that implements that trait itself.
pub fn error_response<E: ApiError + ResponseError>(error: &E) -> HttpResponse {
    finished(error, &erased(error)).response()
}

/// `boxed` is what actix-web holds: `error`, or a wrapper around it.
pub(super) fn finished(boxed: &dyn ResponseError, error: &dyn ApiError) -> Finished {
    let located = LAST_LOCATED.take().filter(|(known, _)| *known == address(boxed));
    let respond = || Reply::new(error).respond(Recipient::Framework);
    let (parts, body) = sending_from(located.map(|(_, location)| location), respond).into_parts();
    let mut headers = actix_web::http::header::HeaderMap::new();
    for (name, value) in parts.headers.iter().filter_map(|(name, value)| actix_header(name, value))
    {
        headers.append(name, value);
    }
    Finished { status: actix_status(parts.status), headers, extensions: parts.extensions, body }
}
