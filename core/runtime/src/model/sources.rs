//! The one walk along an error's sources, and the search for a type among them.

use std::error::Error;

use super::ApiError;

/// What `Error::source` gives.
pub type AnyError = dyn Error + 'static;

/// Asks a `downcast` field for a type, with the field's own `downcast_ref`.
pub trait Holder: 'static {
    /// The field's type.
    type Field: 'static;
    /// anyhow's also sees the values given to `context`, which the chain hides.
    fn find<T: Error + Send + Sync + 'static>(field: &Self::Field) -> Option<&T>;
}

/// Each finds one type: in a link of a chain of sources, and in a field.
pub type Finders<H> = (Find<AnyError>, Find<<H as Holder>::Field>);
pub(crate) type Find<In> = fn(&In) -> Option<&dyn ApiError>;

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
