//! What a `decoded` enum calls. For a nested type it holds that type's own enum, or else its code.

use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use crate::model::catalog::Decoded;
use crate::model::catalog::decoded::Received;

pub trait HasDecoded {
    type Decoded: Decoded;
}

macro_rules! look_through {
    ($($pointer:ty),*) => {$(
        impl<T: HasDecoded> HasDecoded for $pointer {
            type Decoded = T::Decoded;
        }
    )*};
}

look_through!(&T, Box<T>, Arc<T>, Rc<T>);

/// `FOUND` is inherent, and true, for a type that has `decoded`.
pub struct DecodedProbe<T>(PhantomData<T>);

impl<T: HasDecoded> DecodedProbe<T> {
    pub const FOUND: bool = true;
}

pub trait NotDecoded {
    const FOUND: bool = false;
}

impl<T> NotDecoded for DecodedProbe<T> {}

pub struct DecodedIf<const FOUND: bool>;

/// `Code` is what a `codes` enum would hold for `T`.
pub trait PickDecoded<T, Code> {
    type Value;
    fn read(received: Received<'_>, code: fn(&str) -> Option<Code>) -> Option<Self::Value>;
}

impl<T: HasDecoded, Code> PickDecoded<T, Code> for DecodedIf<true> {
    type Value = T::Decoded;

    fn read(received: Received<'_>, _: fn(&str) -> Option<Code>) -> Option<T::Decoded> {
        T::Decoded::__decode(received)
    }
}

impl<T, Code> PickDecoded<T, Code> for DecodedIf<false> {
    type Value = Code;

    fn read(received: Received<'_>, code: fn(&str) -> Option<Code>) -> Option<Code> {
        code(&received.code())
    }
}
