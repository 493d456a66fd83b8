//! Chooses what a `codes` enum holds for a nested type: its own enum, or else a catalog entry.

use std::marker::PhantomData;

use super::Collector;
use crate::model::catalog::{Code, Entry, HasCodes};

/// `FOUND` is inherent, and true, for a type that has `codes`.
pub struct CodesProbe<T>(PhantomData<T>);

impl<T: HasCodes> CodesProbe<T> {
    pub const FOUND: bool = true;
}

pub trait NoCodes {
    const FOUND: bool = false;
}

impl<T> NoCodes for CodesProbe<T> {}

pub struct CodesIf<const FOUND: bool>;

pub trait PickCode<T> {
    type Code;
    fn text(code: Self::Code) -> &'static str;
    fn find(text: &str, collect: fn(&mut Collector)) -> Option<Self::Code>;
}

impl<T: HasCodes> PickCode<T> for CodesIf<true> {
    type Code = T::Code;

    fn text(code: T::Code) -> &'static str {
        code.as_str()
    }

    fn find(text: &str, _: fn(&mut Collector)) -> Option<T::Code> {
        T::Code::from_code(text)
    }
}

impl<T> PickCode<T> for CodesIf<false> {
    type Code = Entry;

    fn text(entry: Entry) -> &'static str {
        entry.code()
    }

    fn find(text: &str, collect: fn(&mut Collector)) -> Option<Entry> {
        Collector::run(collect).get(text)
    }
}
