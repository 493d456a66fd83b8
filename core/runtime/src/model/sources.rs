//! The one walk along an error's sources.

use std::error::Error;

/// What `Error::source` gives.
pub type AnyError = dyn Error + 'static;

/// A chain can be circular.
const MAX_LINKS: usize = 100_000;

/// `first`, and each error that `next` leads to from there.
pub fn walk<'a>(
    first: Option<&'a AnyError>,
    next: impl Fn(&'a AnyError) -> Option<&'a AnyError>,
) -> impl Iterator<Item = &'a AnyError> {
    std::iter::successors(first, move |&error| next(error)).take(MAX_LINKS)
}

/// The sources of `error`, nearest first.
pub fn sources(error: &dyn Error) -> impl Iterator<Item = &AnyError> {
    walk(error.source(), Error::source)
}
