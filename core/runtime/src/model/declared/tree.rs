//! The nesting of `transparent` types, as a constant.
//!
//! Types can contain each other, and a constant cannot. So the tree is unrolled: each level is
//! generic over the depth that is left, and is cut when none is.

use std::convert::Infallible;
use std::marker::PhantomData;

use super::type_list::TypeList;
use super::{Collector, Table, Wrapping};
use crate::model::ApiError;

/// The way to a nested type: for the check at compile time, and for the catalog at run time.
#[derive(Clone, Copy)]
pub struct Link {
    /// `None` where the tree is cut.
    pub(crate) types: Option<&'static TypeList>,
    pub collect: fn(&mut Collector),
    /// The `transparent` variant's group, and what that variant adds.
    pub(crate) group: Option<&'static str>,
    pub(crate) wrapping: Option<&'static Wrapping>,
}

impl Link {
    pub(crate) const NOWHERE: Self =
        Self { types: Leaf::TYPES, collect: |_| {}, group: None, wrapping: None };

    pub(crate) const fn to<T: ApiError, D: Depth>() -> Self {
        Self { types: types_of(&D::descend::<T>), collect: Collector::gather::<T>, ..Self::NOWHERE }
    }

    pub const fn through(
        self,
        group: Option<&'static str>,
        wrapping: Option<&'static Wrapping>,
    ) -> Self {
        Self { group, wrapping, ..self }
    }
}

/// Reads the constant off a function's return type, without calling the function.
const fn types_of<R: Tree, F: Fn() -> R>(_: &F) -> Option<&'static TypeList> {
    R::TYPES
}

/// Whether the derive wrote the impl of `T`, or of the error in a `Located`.
pub const fn is_derived<T: ApiError>() -> bool {
    const fn of_return_type<R: Tree, F: Fn() -> R>(_: &F) -> bool {
        R::IS_DERIVED
    }
    of_return_type(&T::__tree::<Level<0>>)
}

pub type Parts = (&'static Table, &'static [Link]);

/// The variants in its enum's table that a set has, or is sent as. `None` for any other type.
pub type OnlyRows = Option<&'static [&'static str]>;

/// Implemented by the derive.
pub trait Declares<D> {
    const PARTS: Parts;
    const ROWS: OnlyRows = None;
    /// The name of the variant that each link is from.
    const LINKED: &[&str] = &[];
}

pub trait Tree {
    const TYPES: Option<&'static TypeList>;
    const IS_DERIVED: bool = false;

    /// `None` for a type that is not derived.
    fn parts(&self) -> Option<(Parts, OnlyRows)> {
        None
    }
}

/// The tree of a type whose codes are not known.
pub struct Leaf;

impl Tree for Leaf {
    const TYPES: Option<&'static TypeList> = Some(&TypeList::EMPTY);
}

/// An enum, since a unit variant is the value that is quickest to compile.
pub enum TreeOf<T, D> {
    Derived,
    Unused(Infallible, PhantomData<fn() -> (T, D)>),
}

impl<T: Declares<D>, D> Tree for TreeOf<T, D> {
    const TYPES: Option<&'static TypeList> = Some(&TypeList::new(T::PARTS.0, T::PARTS.1));
    const IS_DERIVED: bool = true;

    fn parts(&self) -> Option<(Parts, OnlyRows)> {
        Some((T::PARTS, T::ROWS))
    }
}

pub trait Depth {
    fn descend<T: ApiError>() -> impl Tree;
}

/// How many more levels may be entered.
pub struct Level<const LEFT: usize>;

/// Each level uses up part of rustc's default recursion limit.
pub(crate) const MAX_DEPTH: usize = 32;
pub type MaxDepth = Level<32>;

impl Tree for Level<0> {
    const TYPES: Option<&'static TypeList> = None;
}

impl Depth for Level<0> {
    fn descend<T: ApiError>() -> impl Tree {
        Self
    }
}

macro_rules! levels {
    ($($left:literal)*) => {$(
        impl Depth for Level<$left> {
            fn descend<T: ApiError>() -> impl Tree {
                T::__tree::<Level<{ $left - 1 }>>()
            }
        }
    )*};
}

levels!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);
