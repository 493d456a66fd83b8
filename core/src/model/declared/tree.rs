//! The nesting of `transparent` types, as a constant.
//!
//! Types can contain each other, and a constant cannot. So the tree is unrolled: each level is
//! generic over the depth that is left, and ends in `Node::CUT` when none is.

use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::{Collector, Node};
use crate::model::catalog::HasCodes;
use crate::model::{ApiError, Catalog};

pub trait Tree {
    const NODE: &'static Node;
}

/// The tree of a type whose codes are not known.
pub struct Leaf;

impl Tree for Leaf {
    const NODE: &'static Node = &Node::EMPTY;
}

/// Implemented by the derive.
pub trait Declares<D> {
    const NODE: &'static Node;
}

pub struct TreeOf<T, D>(PhantomData<fn() -> (T, D)>);

impl<T, D> TreeOf<T, D> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T: Declares<D>, D> Tree for TreeOf<T, D> {
    const NODE: &'static Node = T::NODE;
}

/// Reads the constant off a function's return type, without calling the function.
pub const fn node<R: Tree, F: Fn() -> R>(_: &F) -> &'static Node {
    R::NODE
}

pub trait Depth {
    fn descend<T: ApiError>() -> impl Tree;
}

pub struct Zero;
pub struct Succ<D>(PhantomData<D>);

impl Tree for Zero {
    const NODE: &'static Node = &Node::CUT;
}

impl Depth for Zero {
    fn descend<T: ApiError>() -> impl Tree {
        Self
    }
}

impl<D: Depth> Depth for Succ<D> {
    fn descend<T: ApiError>() -> impl Tree {
        T::__tree::<D>()
    }
}

type Plus4<D> = Succ<Succ<Succ<Succ<D>>>>;
type Plus16<D> = Plus4<Plus4<Plus4<Plus4<D>>>>;

/// Each level uses up part of rustc's default recursion limit.
pub type MaxDepth = Plus16<Plus16<Zero>>;
pub(crate) const MAX_DEPTH: usize = 32;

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
