//! Reaches the type in a `transparent` field. Each `LINK` is inherent for the types that it can
//! reach, and `None` for all others.

use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use crate::model::catalog::HasCodes;
use crate::model::declared::tree::{Depth, Link};
use crate::model::{ApiError, Catalog};

/// `Box<T>` is an `ApiError` for unsized `T` too, so it cannot pass on the functions that need a
/// sized one. This looks through it when `T` is sized.
pub struct PointerProbe<T: ?Sized, D>(PhantomData<D>, PhantomData<T>);

pub struct DirectProbe<T: ?Sized, D>(PhantomData<D>, PhantomData<T>);

macro_rules! look_through {
    ($($pointer:ty),*) => {$(
        impl<T: ApiError, D: Depth> PointerProbe<$pointer, D> {
            // Going through `DirectProbe` would use up more of rustc's recursion limit.
            pub const LINK: Option<Link> = Some(Link::to::<T, D>());
        }

        impl<T: HasCodes> HasCodes for $pointer {
            type Code = T::Code;

            fn __catalog() -> Catalog {
                T::__catalog()
            }
        }
    )*};
}

look_through!(&T, Box<T>, Arc<T>, Rc<T>);

impl<T: ApiError, D: Depth> DirectProbe<T, D> {
    pub const LINK: Option<Link> = Some(Link::to::<T, D>());
}

pub trait NoLink {
    const LINK: Option<Link> = None;
}

impl<T: ?Sized, D> NoLink for PointerProbe<T, D> {}
impl<T: ?Sized, D> NoLink for DirectProbe<T, D> {}

/// A type that is no `ApiError` is a mistake that is reported elsewhere, and once is enough.
pub const fn link(through_pointer: Option<Link>, direct: Option<Link>) -> Link {
    match (through_pointer, direct) {
        (Some(link), _) | (_, Some(link)) => link,
        _ => Link::NOWHERE,
    }
}
