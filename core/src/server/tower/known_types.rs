//! Recognizes the frameworks' own types among a service's generic ones.
//!
//! The layer takes any body, with any type of error, and asking for another bound now would break
//! code that is generic over the body. So the types that servers use are told apart by a cast.

use std::any::type_name;
use std::error::Error;

use apifault_runtime::interop::log::Cause;
use apifault_runtime::interop::sources::{AnyError, walk};
use castaway::{LifetimeFree, cast};

/// What a response's body has failed with.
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
    #[cfg(feature = "axum07")]
    ::axum07::Error,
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
const WRAPPERS: &[fn(&AnyError) -> bool] = &[
    #[cfg(feature = "axum")]
    AnyError::is::<::axum::Error>,
    #[cfg(feature = "axum07")]
    AnyError::is::<::axum07::Error>,
];

fn without_wrappers(error: &AnyError) -> &AnyError {
    let is_wrapper = |link| WRAPPERS.iter().any(|is_it| is_it(link));
    walk(Some(error), Error::source).find(|link| !is_wrapper(*link)).unwrap_or(error)
}

/// Whether `B` is the body of axum 0.7. `type_name` would give the same text for 0.8.
#[cfg(feature = "axum07")]
pub(super) fn is_body_of_axum07<B>() -> bool {
    use std::marker::PhantomData;

    struct TypeOf<T>(PhantomData<T>);

    // SAFETY: as for the errors above.
    #[expect(unsafe_code, reason = "the marker trait is unsafe")]
    unsafe impl LifetimeFree for TypeOf<::axum07::body::Body> {}

    cast!(TypeOf::<B>(PhantomData), TypeOf<::axum07::body::Body>).is_ok()
}
