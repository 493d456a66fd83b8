//! A cheaper way to a `&dyn ApiError`, for a type whose fields go only into details and messages.
//!
//! Turning a type into `dyn ApiError` compiles each of the trait's methods for it, and each again
//! for the reference that `to_response` takes. That would be half of what a small enum adds to a debug
//! build. `dyn Plain` has four methods, and the others are compiled once, for [`Erased`].

use std::error::Error;
use std::fmt::{self, Debug};

use http::StatusCode;

use crate::model::declared::Declared;
use crate::model::{ApiError, Details, MessageWriter};

/// All that a type has of its own, if the derive wrote no other method with a `match`.
pub trait Plain: Debug {
    fn declared(&self) -> Declared<'_>;
    fn cause(&self) -> Option<&(dyn Error + '_)>;
    fn details(&self, out: &mut Details<'_>);
    fn text(&self, out: &mut MessageWriter<'_>) -> fmt::Result;
}

impl<T: ApiError> Plain for T {
    fn declared(&self) -> Declared<'_> {
        self.__declared()
    }

    fn cause(&self) -> Option<&(dyn Error + '_)> {
        self.as_error()
    }

    fn details(&self, out: &mut Details<'_>) {
        self.write_details(out);
    }

    fn text(&self, out: &mut MessageWriter<'_>) -> fmt::Result {
        self.__write_message(out)
    }
}

/// Answers as the error inside would.
pub struct Erased<'a>(pub &'a dyn Plain);

impl Debug for Erased<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[diagnostic::do_not_recommend]
impl ApiError for Erased<'_> {
    fn code(&self) -> &str {
        self.0.declared().code()
    }

    fn status(&self) -> StatusCode {
        self.0.declared().status()
    }

    fn write_details(&self, details: &mut Details<'_>) {
        self.0.details(details);
    }

    fn as_error(&self) -> Option<&(dyn Error + '_)> {
        self.0.cause()
    }

    fn __declared(&self) -> Declared<'_> {
        self.0.declared()
    }

    fn __write_message(&self, out: &mut MessageWriter<'_>) -> fmt::Result {
        self.0.text(out)
    }
}
