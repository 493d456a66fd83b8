//! Carries a `Located`'s place through its conversion into `actix_web::Error`.
//!
//! An `ActixError` takes the place as it is made. A type with `actix(response_error)` is boxed as it is, and
//! has no room for one. Its place waits here, under the address of that box.

use std::cell::Cell;
use std::panic::Location;

use actix_web::{Error, HttpResponse, ResponseError};

use super::finished::address;
use crate::server::Located;

pub(super) type Place = &'static Location<'static>;

thread_local! {
    /// The place of the last `Located` and, once its error is boxed, the address of that box.
    static LAST_LOCATED: Cell<Option<(Place, Option<usize>)>> = const { Cell::new(None) };
}

fn take(boxed_at: Option<usize>) -> Option<Place> {
    let (place, _) = LAST_LOCATED.get().filter(|(_, known)| *known == boxed_at)?;
    LAST_LOCATED.set(None);
    Some(place)
}

/// The place of the `Located` that is being converted.
pub(super) fn of_the_conversion() -> Option<Place> {
    take(None)
}

/// The place of the `Located` that `boxed` has come from.
pub(super) fn of_the_box(boxed: &dyn ResponseError) -> Option<Place> {
    take(Some(address(boxed)))
}

impl<E: Into<Error>> From<Located<E>> for Error {
    fn from(located: Located<E>) -> Self {
        LAST_LOCATED.set(Some((located.location(), None)));
        let mut error: Self = located.into_inner().into();
        if let Some(place) = of_the_conversion() {
            let boxed_at = address(error.as_response_error());
            LAST_LOCATED.set(Some((place, Some(boxed_at))));
            // The next box may get the same address. A mapper is dropped with its error, and so tells when.
            let forget = ForgetOnDrop(boxed_at);
            error.add_response_mapper(move |response| {
                let _owned = &forget;
                response
            });
        }
        error
    }
}

struct ForgetOnDrop(usize);

impl Drop for ForgetOnDrop {
    fn drop(&mut self) {
        take(Some(self.0));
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
