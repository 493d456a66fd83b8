//! Carries a `Located`'s place through its conversion into `actix_web::Error`.
//!
//! An `ActixError` takes the place from the scope as it is made.

use std::cell::Cell;
use std::panic::Location;

use actix_web::{Error, HttpResponse, ResponseError};
use apifault_runtime::interop::send::scope;

use super::finished::address;
use crate::server::Located;

pub(super) type Place = &'static Location<'static>;

thread_local! {
    /// The address of the last box that has taken no place, and that place.
    ///
    /// A type with `actix(response_error)` is boxed as it is, and so has no room for one. The scope cannot
    /// hold it either: actix-web asks for the response only after the conversion has returned.
    static LAST_BOXED: Cell<Option<(usize, Place)>> = const { Cell::new(None) };
}

/// Takes the place of the `Located` that is being converted.
fn of_the_conversion() -> Option<Place> {
    scope::access(|scope| scope.location.take())
}

/// The place of an `ActixError` that is being made. Its box may get the address of an earlier one.
pub(super) fn of_a_new_error() -> Option<Place> {
    LAST_BOXED.set(None);
    of_the_conversion()
}

/// Takes the place of the `Located` that `boxed` has come from.
pub(super) fn of_the_box(boxed: &dyn ResponseError) -> Option<Place> {
    let (_, place) = LAST_BOXED.get().filter(|(known, _)| *known == address(boxed))?;
    LAST_BOXED.set(None);
    Some(place)
}

impl<E: Into<Error>> From<Located<E>> for Error {
    fn from(located: Located<E>) -> Self {
        LAST_BOXED.set(None);
        let (mut error, not_taken): (Self, _) =
            located.send_with(|error| (error.into(), of_the_conversion()));
        // A `Located` inside this one is nearer to the fault.
        if let Some(place) = not_taken.filter(|_| LAST_BOXED.get().is_none()) {
            let boxed = (address(error.as_response_error()), place);
            LAST_BOXED.set(Some(boxed));
            // The next box may get the same address. A mapper is dropped with its error, and so tells when.
            let forget = ForgetOnDrop(boxed);
            error.add_response_mapper(move |response| {
                let _owned = &forget;
                response
            });
        }
        error
    }
}

struct ForgetOnDrop((usize, Place));

impl Drop for ForgetOnDrop {
    fn drop(&mut self) {
        LAST_BOXED.set(LAST_BOXED.get().filter(|last| *last != self.0));
    }
}

/// Stands in for the method that `Error` has from actix-web 4.15 on. Before that, nothing tells of a drop.
#[allow(dead_code, reason = "a newer actix-web's own method comes first")]
trait WithoutMappers {
    fn add_response_mapper(&mut self, mapper: impl Fn(HttpResponse) -> HttpResponse) {
        std::mem::forget(mapper);
    }
}

impl WithoutMappers for Error {}
