//! Finds a coded error inside an `anyhow::Error` or a `Box<dyn Error>`.

use std::error::Error;
use std::io;
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;

use crate::model::ApiError;
use crate::model::sources::{AnyError, walk};

#[diagnostic::on_unimplemented(
    message = "`{Self}` does not hold a `dyn Error`",
    label = "a `downcast` field must be an `anyhow::Error`, a `Box<dyn Error>`, or dereference as they do"
)]
pub trait DowncastField {
    fn held(&self) -> &AnyError;
}

#[diagnostic::do_not_recommend]
impl<T: Deref<Target: DynError>> DowncastField for T {
    fn held(&self) -> &AnyError {
        (**self).as_dyn()
    }
}

pub trait DynError: 'static {
    fn as_dyn(&self) -> &AnyError;
}

macro_rules! dyn_error {
    ($($type:ty),*) => {$(
        impl DynError for $type {
            fn as_dyn(&self) -> &AnyError {
                self
            }
        }
    )*};
}

dyn_error!(dyn Error, dyn Error + Send, dyn Error + Send + Sync);

pub fn held<T: DowncastField>(field: &T) -> &AnyError {
    field.held()
}

/// For a field without a `downcast_ref` of its own. anyhow's also sees the values given to
/// `context`, which the source chain hides.
pub trait NoContexts {
    fn downcast_ref<T>(&self) -> Option<&T> {
        None
    }
}

impl<T> NoContexts for T {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be found by `downcast`",
    label = "a type in `downcast(…)` must be an `ApiError` and a `std::error::Error`"
)]
pub trait Findable: Sized {
    fn candidate(by_holder: Option<&Self>) -> Candidate<'_>;
}

#[diagnostic::do_not_recommend]
impl<T: ApiError + Error + 'static> Findable for T {
    fn candidate(by_holder: Option<&T>) -> Candidate<'_> {
        let cast: Cast = |error| cast::<T>(error).or_else(|| T::__as_a_set(error));
        Candidate { by_holder: by_holder.map(|found| found as _), cast }
    }
}

pub type Cast = fn(&AnyError) -> Option<&dyn ApiError>;

fn cast<T: ApiError + Error + 'static>(error: &AnyError) -> Option<&dyn ApiError> {
    let boxed = || error.downcast_ref::<Box<T>>().map(Deref::deref);
    let shared = || error.downcast_ref::<Arc<T>>().map(Deref::deref);
    Some(error.downcast_ref::<T>().or_else(boxed).or_else(shared)?)
}

/// `CAST` is inherent for a set that is an `Error`, and finds nothing for any other.
pub struct SetProbe<T>(PhantomData<T>);

impl<T: ApiError + Error + 'static> SetProbe<T> {
    pub const CAST: Cast = cast::<T>;
}

pub trait NoCast {
    const CAST: Cast = |_| None;
}

impl<T> NoCast for SetProbe<T> {}

pub fn first_cast<'a>(error: &'a AnyError, casts: &[Cast]) -> Option<&'a dyn ApiError> {
    casts.iter().find_map(|cast| cast(error))
}

/// One of the listed types.
pub struct Candidate<'a> {
    /// What the holder's own `downcast_ref` found: a context, or the error under all contexts.
    by_holder: Option<&'a dyn ApiError>,
    cast: Cast,
}

/// The outermost coded error.
pub fn find<'a>(held: &'a AnyError, candidates: &[Candidate<'a>]) -> Option<&'a dyn ApiError> {
    let in_chain = walk(Some(held), source).find_map(|error| {
        candidates
            .iter()
            .enumerate()
            .find_map(|(at, candidate)| Some((at, (candidate.cast)(error)?)))
    });
    // Any other type that the holder finds is a context, and so lies outside what the chain has.
    let others =
        candidates.iter().enumerate().filter(|(at, _)| in_chain.is_none_or(|found| found.0 != *at));
    others
        .filter_map(|(_, candidate)| candidate.by_holder)
        .next()
        .or_else(|| in_chain.map(|(at, found)| candidates[at].by_holder.unwrap_or(found)))
}

/// An `io::Error`'s own `source` skips the error that it wraps.
fn source(error: &AnyError) -> Option<&AnyError> {
    match error.downcast_ref::<io::Error>().and_then(io::Error::get_ref) {
        Some(wrapped) => Some(wrapped),
        None => error.source(),
    }
}
