//! A cheaper way to a `&dyn ApiError`, for a type whose fields are only written to the response.
//!
//! Turning a type into `dyn ApiError` compiles each of the trait's methods for it, and each again
//! for the reference that `to_response` takes. That would be half of what a small enum adds to a debug
//! build. `dyn Fields` has one method, and the others are compiled once, for [`Erased`].

use std::error::Error;
use std::fmt::{self, Debug};

use http::StatusCode;

use crate::model::declared::Declared;
use crate::model::{ApiError, FieldWriter};

trait Fields: Debug {
    fn write_to(&self, out: &mut FieldWriter<'_, '_>);
}

impl<T: ApiError> Fields for T {
    fn write_to(&self, out: &mut FieldWriter<'_, '_>) {
        self.__write_fields(out);
    }
}

/// Answers as the error inside would, if the derive wrote no other method with a `match`.
pub struct Erased<'a> {
    declared: Declared<'a>,
    cause: Option<&'a (dyn Error + 'a)>,
    fields: &'a dyn Fields,
}

pub fn erased<T: ApiError>(error: &T) -> Erased<'_> {
    Erased { declared: error.__declared(), cause: error.as_error(), fields: error }
}

impl Debug for Erased<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fields.fmt(f)
    }
}

#[diagnostic::do_not_recommend]
impl ApiError for Erased<'_> {
    fn code(&self) -> &str {
        self.declared.code()
    }

    fn status(&self) -> StatusCode {
        self.declared.status()
    }

    fn as_error(&self) -> Option<&(dyn Error + '_)> {
        self.cause
    }

    fn __declared(&self) -> Declared<'_> {
        self.declared
    }

    fn __write_fields(&self, out: &mut FieldWriter<'_, '_>) {
        self.fields.write_to(out);
    }
}
