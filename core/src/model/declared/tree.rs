//! The nesting of `transparent` types, as a constant.
//!
//! Types can contain each other, and a constant cannot. So the tree is unrolled: each level is
//! generic over the depth that is left, and ends in `Node::CUT` when none is.

use std::marker::PhantomData;

use super::Node;
use crate::model::ApiError;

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

// Public, or rustdoc writes `MaxDepth` out, too deep for the tools that read its JSON.
pub type Plus4<D> = Succ<Succ<Succ<Succ<D>>>>;
pub type Plus16<D> = Plus4<Plus4<Plus4<Plus4<D>>>>;

/// Each level uses up part of rustc's default recursion limit.
pub type MaxDepth = Plus16<Plus16<Zero>>;
pub(crate) const MAX_DEPTH: usize = 32;
