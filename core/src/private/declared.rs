//! The trait's required methods. One call is quicker to compile than a chain of two.

use http::StatusCode;

use crate::model::ApiError;

#[inline]
pub fn declared_code<T: ApiError + ?Sized>(error: &T) -> &str {
    error.__declared().code()
}

#[inline]
pub fn declared_status<T: ApiError + ?Sized>(error: &T) -> StatusCode {
    error.__declared().status()
}
