//! Says why a response's body failed.
//!
//! The layer takes a body with any type of error, and asking for `Display` now would break code
//! that is generic over the body. So the types that servers use are told apart by a cast.

use std::any::type_name;
use std::error::Error;

use apifault_runtime::interop::log::Cause;
use apifault_runtime::interop::sources::AnyError;
use castaway::{LifetimeFree, cast};

pub(super) struct BodyError<E>(pub(super) E);

macro_rules! known_errors {
    ($($(#[$feature:meta])* $known:ty,)*) => {
        $(
            // SAFETY: the type has no parameters, so no lifetime in it can differ between two values.
            $(#[$feature])*
            #[expect(unsafe_code, reason = "the marker trait is unsafe")]
            unsafe impl LifetimeFree for BodyError<$known> {}
        )*

        impl<E> BodyError<E> {
            fn as_known(&self) -> Option<&(dyn Error + 'static)> {
                $(
                    $(#[$feature])*
                    if let Ok(BodyError(error)) = cast!(self, &BodyError<$known>) {
                        return Some(error);
                    }
                )*
                None
            }
        }
    };
}

known_errors! {
    std::io::Error,
    #[cfg(feature = "axum")]
    ::axum::Error,
    #[cfg(feature = "tonic-server")]
    tonic::Status,
}

impl<E> BodyError<E> {
    pub(super) fn cause(&self) -> Cause {
        match self.as_known() {
            Some(error) => Cause::of_error(without_wrappers(error)),
            None => Cause::new("Error", format!("an error of the type {}", type_name::<E>())),
        }
    }
}

/// axum wraps an error once for each layer, and each wrapper repeats the text.
fn without_wrappers(error: &AnyError) -> &AnyError {
    #[cfg(feature = "axum")]
    let error = apifault_runtime::interop::sources::walk(Some(error), Error::source)
        .find(|link| !link.is::<::axum::Error>())
        .unwrap_or(error);
    error
}
