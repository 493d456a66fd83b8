//! A cheaper way to a `&dyn ApiError`, for a derived type.
//!
//! Turning a type into `dyn ApiError` compiles each of the trait's methods for it, and each again
//! for the reference that `to_response` takes. That would be half of what a small enum adds to a debug
//! build. `dyn Fields` has one method, and the others are compiled once, for [`Erased`].

use std::error::Error;
use std::fmt::{self, Debug};

use http::StatusCode;

use crate::model::ApiError;
use crate::model::declared::{Declared, Slot, code_of, status_of};

trait Fields: Debug {
    fn fill<'e>(&'e self, slot: &mut Slot<'e, '_, '_>);
}

impl<T: ApiError> Fields for T {
    fn fill<'e>(&'e self, slot: &mut Slot<'e, '_, '_>) {
        self.__fill(slot);
    }
}

/// Answers as the error inside would. It holds all that the derive writes for a type.
pub struct Erased<'a> {
    declared: Declared<'a>,
    cause: Option<&'a (dyn Error + 'a)>,
    fields: &'a dyn Fields,
}

/// `T` must be derived: a hand-written impl has methods of its own.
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
        code_of(self)
    }

    fn status(&self) -> StatusCode {
        status_of(self)
    }

    fn as_error(&self) -> Option<&(dyn Error + '_)> {
        self.cause
    }

    fn __declared(&self) -> Declared<'_> {
        self.declared
    }

    fn __fill<'e>(&'e self, slot: &mut Slot<'e, '_, '_>) {
        self.fields.fill(slot);
    }
}
