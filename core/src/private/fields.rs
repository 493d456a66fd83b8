//! The roles that this crate's types can have as fields.

use apifault_runtime::__private::{Known, ParamField, Shape};

use crate::validation::{Violation, Violations};

#[diagnostic::do_not_recommend]
#[doc(hidden)]
impl ParamField for Violations {
    fn pointer(&self) -> Option<&str> {
        self.as_slice().first().map(|first| first.pointer().as_str())
    }
}

#[doc(hidden)]
impl Known for Violation {
    fn shape() -> Shape {
        Shape::Object(&[
            ("pointer", Shape::Pointer),
            ("code", Shape::String),
            ("message", Shape::String),
        ])
    }
}

#[doc(hidden)]
impl Known for Violations {
    fn shape() -> Shape {
        <[Violation]>::shape()
    }
}

#[cfg(feature = "client")]
#[diagnostic::do_not_recommend]
#[doc(hidden)]
impl apifault_runtime::__private::RetryField for crate::client::RemoteError {
    fn retry_class(&self) -> apifault_runtime::Retry {
        self.retry()
    }
}
