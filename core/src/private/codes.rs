//! What a `codes` enum calls. For a nested type it holds that type's own enum, or else a catalog entry.

use std::marker::PhantomData;

use serde::{Deserialize, Deserializer};

use super::{Collector, Table};
use crate::model::catalog::{Code, Entry, HasCodes, UnknownCode};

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
    fn all(collect: fn(&mut Collector)) -> impl Iterator<Item = Self::Code>;
    fn owner(code: Self::Code) -> Option<&'static Table>;
}

impl<T: HasCodes> PickCode<T> for CodesIf<true> {
    type Code = T::Code;

    fn text(code: T::Code) -> &'static str {
        code.as_str()
    }

    fn find(text: &str, _: fn(&mut Collector)) -> Option<T::Code> {
        T::Code::from_code(text)
    }

    fn all(_: fn(&mut Collector)) -> impl Iterator<Item = T::Code> {
        T::Code::__every_way().into_iter()
    }

    fn owner(code: T::Code) -> Option<&'static Table> {
        code.__owner()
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

    fn all(collect: fn(&mut Collector)) -> impl Iterator<Item = Entry> {
        Collector::run(collect).iter().copied().collect::<Vec<_>>().into_iter()
    }

    fn owner(entry: Entry) -> Option<&'static Table> {
        Some(entry.table)
    }
}

pub fn parse_code<C: Code>(text: &str) -> Result<C, UnknownCode> {
    C::from_code(text).ok_or_else(|| UnknownCode(text.to_owned()))
}

pub fn deserialize_code<'de, C: Code, D: Deserializer<'de>>(from: D) -> Result<C, D::Error> {
    parse_code(&String::deserialize(from)?).map_err(serde::de::Error::custom)
}
