//! Works out the JSON type of a `detail` field, whatever the field's type is.
//!
//! The derive writes `.__peel()` for each level of the type, and then `.__known()`. Each
//! is inherent for the types that it can describe, and else does nothing.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;
use std::{net, num, path, time};

use crate::model::declared::{FieldShape, Integer, Shape};
use crate::model::{Pointer, ProviderError};

pub struct ShapeOf<T: ?Sized> {
    /// What has been peeled off, outermost first.
    around: Vec<fn(Shape) -> Shape>,
    inside: Option<Shape>,
    of: PhantomData<T>,
}

impl<T: ?Sized> ShapeOf<T> {
    pub const NEW: Self = Self { around: Vec::new(), inside: None, of: PhantomData };

    pub fn shape(self) -> FieldShape {
        let inside = self.inside.unwrap_or(Shape::Unknown);
        let outermost = self.around.first().map(|wrap| wrap(Shape::Any));
        let is_optional = matches!(outermost, Some(Shape::Nullable(_)));
        let around = self.around.into_iter().skip(is_optional.into());
        FieldShape { is_optional, shape: around.rfold(inside, |shape, wrap| wrap(shape)) }
    }

    pub fn or(self, shape: Shape) -> Self {
        Self { inside: self.inside.or(Some(shape)), ..self }
    }
}

impl<T: Container + ?Sized> ShapeOf<T> {
    pub fn __peel(mut self) -> ShapeOf<T::Item> {
        self.around.push(T::around);
        ShapeOf { around: self.around, inside: None, of: PhantomData }
    }
}

impl<T: Known + ?Sized> ShapeOf<T> {
    pub fn __known(self) -> Self {
        self.or(T::shape())
    }
}

pub trait NoShape: Sized {
    fn __peel(self) -> Self {
        self
    }

    fn __known(self) -> Self {
        self
    }
}

impl<T: ?Sized> NoShape for ShapeOf<T> {}

pub trait Container {
    type Item: ?Sized;
    fn around(item: Shape) -> Shape;
}

pub trait Known {
    fn shape() -> Shape;
}

macro_rules! containers {
    ($($around:expr => $([$($parameter:tt)*] $type:ty),+;)*) => {$($(
        impl<$($parameter)*> Container for $type {
            type Item = T;
            fn around(item: Shape) -> Shape {
                $around(item)
            }
        }

        // For what a type alias hides from the derive.
        impl<$($parameter)*> Known for $type where T: Known {
            fn shape() -> Shape {
                Self::around(T::shape())
            }
        }
    )+)*};
}

containers! {
    std::convert::identity => [T: ?Sized] &T, [T: ?Sized] &mut T, [T: ?Sized] Box<T>,
        [T: ?Sized] Rc<T>, [T: ?Sized] Arc<T>, [T: ?Sized + ToOwned] Cow<'_, T>;
    |item| Shape::Nullable(Box::new(item)) => [T] Option<T>;
    |item| Shape::List(Box::new(item)) => [T] [T], [T, const N: usize] [T; N], [T] Vec<T>,
        [T] VecDeque<T>, [T] LinkedList<T>, [T] BinaryHeap<T>, [T] BTreeSet<T>, [T, S] HashSet<T, S>;
    |item| Shape::Map(Box::new(item)) => [K, T] BTreeMap<K, T>, [K, T, S] HashMap<K, T, S>;
}

macro_rules! known {
    ($($shape:expr => $($type:ty),+;)*) => {$($(
        impl Known for $type {
            fn shape() -> Shape {
                $shape
            }
        }
    )+)*};
}

known! {
    Shape::Any => serde_json::Value;
    Shape::Boolean => bool;
    Shape::Integer(Integer::U8) => u8, num::NonZeroU8;
    Shape::Integer(Integer::U16) => u16, num::NonZeroU16;
    Shape::Integer(Integer::U32) => u32, num::NonZeroU32;
    Shape::Integer(Integer::U64) => u64, num::NonZeroU64, usize, num::NonZeroUsize;
    Shape::Integer(Integer::U128) => u128, num::NonZeroU128;
    Shape::Integer(Integer::I8) => i8, num::NonZeroI8;
    Shape::Integer(Integer::I16) => i16, num::NonZeroI16;
    Shape::Integer(Integer::I32) => i32, num::NonZeroI32;
    Shape::Integer(Integer::I64) => i64, num::NonZeroI64, isize, num::NonZeroIsize;
    Shape::Integer(Integer::I128) => i128, num::NonZeroI128;
    Shape::Number => f32, f64, serde_json::Number;
    Shape::String => str, String, char, path::Path, path::PathBuf, net::IpAddr, net::Ipv4Addr,
        net::Ipv6Addr, net::SocketAddr;
    Shape::Pointer => Pointer;
    Shape::Map(Box::new(Shape::Any)) => serde_json::Map<String, serde_json::Value>;
    Shape::Object(&[("secs", Shape::Integer(Integer::U64)), ("nanos", Shape::Integer(Integer::U32))]) => time::Duration;
    Shape::PROVIDER_ERROR => ProviderError;
}

macro_rules! tuples {
    ($(($($item:ident)+))*) => {$(
        impl<$($item: Known),+> Known for ($($item,)+) {
            fn shape() -> Shape {
                Shape::Tuple(vec![$($item::shape()),+])
            }
        }
    )*};
}

tuples!((A) (A B) (A B C) (A B C D) (A B C D E) (A B C D E F) (A B C D E F G) (A B C D E F G H));
