//! An error as actix-web's response.

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};
use apifault_runtime::__private::erased;
use apifault_runtime::ApiError;
use apifault_runtime::interop::send::scope;

use super::finished::Finished;
use super::head::{actix_header, actix_status};
use super::location::{self, Place};
use crate::server::{Recipient, Reply};

/// `ResponseError::status_code` for any error.
pub fn status_code(error: &impl ApiError) -> StatusCode {
    actix_status(error.status())
}

/// `ResponseError::error_response` for a derived type that implements that trait itself.
pub fn error_response<E: ApiError + ResponseError>(error: &E) -> HttpResponse {
    finished(&erased(error), location::of_the_box(error)).response()
}

pub(super) fn finished(error: &dyn ApiError, raised_at: Option<Place>) -> Finished {
    let respond = || Reply::new(error).respond(Recipient::Framework);
    let (parts, body) = scope::with(|scope| &mut scope.location, raised_at, respond).into_parts();
    let mut headers = actix_web::http::header::HeaderMap::new();
    for (name, value) in parts.headers.iter().filter_map(|(name, value)| actix_header(name, value))
    {
        headers.append(name, value);
    }
    Finished { status: actix_status(parts.status), headers, extensions: parts.extensions, body }
}
