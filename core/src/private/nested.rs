use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use crate::model::catalog::HasCodes;
use crate::model::declared::Collector;
use crate::model::declared::tree::{Depth, Leaf, Tree};
use crate::model::{ApiError, Catalog};

/// Reaches the type in a `transparent` field. Method lookup picks the first of three impls.
///
/// 1. `Box<T>` is an `ApiError` for unsized `T` too, so it cannot pass on the functions that
///    need a sized one. The inherent impls look through it when `T` is sized.
/// 2. Any other `ApiError`.
/// 3. Anything else is a mistake that is reported elsewhere, and once is enough.
pub struct Nested<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> Nested<T> {
    pub const NEW: Self = Self(PhantomData);
}

macro_rules! look_through {
    ($($pointer:ty),*) => {$(
        impl<T: ApiError> Nested<$pointer> {
            pub fn tree<D: Depth>(self) -> impl Tree {
                D::descend::<T>()
            }

            pub fn gather(self, collector: &mut Collector) {
                T::__collect(collector);
            }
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

pub trait NestedError {
    fn tree<D: Depth>(self) -> impl Tree;
    fn gather(self, collector: &mut Collector);
}

impl<T: ApiError> NestedError for Nested<T> {
    fn tree<D: Depth>(self) -> impl Tree {
        D::descend::<T>()
    }

    fn gather(self, collector: &mut Collector) {
        T::__collect(collector);
    }
}

pub trait NestedOther {
    fn tree<D: Depth>(&self) -> Leaf {
        Leaf
    }

    fn gather(&self, _: &mut Collector) {}
}

impl<T: ?Sized> NestedOther for Nested<T> {}
