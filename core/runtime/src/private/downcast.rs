//! Finds a coded error inside an `anyhow::Error` or a `Box<dyn Error>`.

use std::error::Error;
use std::io;
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;

use crate::model::ApiError;
use crate::model::sources::{AnyError, Find, Finders, Holder, walk};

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

/// For a field without a `downcast_ref` of its own.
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
    /// `own` is what the field's `downcast_ref` has found of this type.
    fn with_sets<'a, H: Holder>(own: Option<&'a Self>, field: &'a H::Field) -> Vec<Candidate<'a>>;
}

#[diagnostic::do_not_recommend]
impl<T: ApiError + Error + 'static> Findable for T {
    fn with_sets<'a, H: Holder>(own: Option<&'a T>, field: &'a H::Field) -> Vec<Candidate<'a>> {
        let own = Candidate { by_holder: own.map(|found| found as _), cast: cast::<T> };
        let of_a_set = |&(cast, held): &Finders<H>| Candidate { by_holder: held(field), cast };
        [own].into_iter().chain(T::__sets::<H>().iter().map(of_a_set)).collect()
    }
}

fn cast<T: ApiError + Error + 'static>(error: &AnyError) -> Option<&dyn ApiError> {
    let boxed = || error.downcast_ref::<Box<T>>().map(Deref::deref);
    let shared = || error.downcast_ref::<Arc<T>>().map(Deref::deref);
    Some(error.downcast_ref::<T>().or_else(boxed).or_else(shared)?)
}

/// Each constant is inherent for a set that has the traits, and finds nothing for any other.
pub struct SetProbe<T, H>(PhantomData<(T, H)>);

impl<T: ApiError + Error + 'static, H> SetProbe<T, H> {
    pub const CAST: Find<AnyError> = cast::<T>;
}

impl<T: ApiError + Error + Send + Sync + 'static, H: Holder> SetProbe<T, H> {
    pub const HELD: Find<H::Field> = |field| Some(H::find::<T>(field)?);
}

pub trait NoCast<H: Holder> {
    const CAST: Find<AnyError> = |_| None;
    const HELD: Find<H::Field> = |_| None;
}

impl<T, H: Holder> NoCast<H> for SetProbe<T, H> {}

/// One of the listed types, or one of its sets.
#[derive(Clone)]
pub struct Candidate<'a> {
    /// What the holder's own `downcast_ref` found: a context, or the error under all contexts.
    by_holder: Option<&'a dyn ApiError>,
    cast: Find<AnyError>,
}

/// The outermost coded error.
pub fn find<'a>(held: &'a AnyError, candidates: &[Candidate<'a>]) -> Option<&'a dyn ApiError> {
    let in_chain = walk(Some(held), source).find_map(|link| {
        candidates.iter().find_map(|one| Some((link, one.by_holder.unwrap_or((one.cast)(link)?))))
    });
    // Any other type that the holder finds is a context, and so lies outside what the chain has.
    // A set that is listed beside its enum is a candidate twice, so positions do not tell.
    let is_another =
        |one: &&Candidate<'a>| in_chain.is_none_or(|(link, _)| (one.cast)(link).is_none());
    let context = candidates.iter().filter(is_another).find_map(|one| one.by_holder);
    context.or(in_chain.map(|(_, found)| found))
}

/// An `io::Error`'s own `source` skips the error that it wraps.
fn source(error: &AnyError) -> Option<&AnyError> {
    match error.downcast_ref::<io::Error>().and_then(io::Error::get_ref) {
        Some(wrapped) => Some(wrapped),
        None => error.source(),
    }
}
