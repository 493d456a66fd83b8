//! What a `codes` enum calls. For a nested type it holds that type's own enum, or else a catalog entry.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::sync::{Arc, PoisonError, RwLock};

use serde::{Deserialize, Deserializer};

use super::{Collector, Table};
use crate::model::catalog::{Catalog, Code, Entry, HasCodes, UnknownCode};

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
    fn each(collect: fn(&mut Collector), visit: &mut dyn FnMut(Self::Code));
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

    fn each(_: fn(&mut Collector), visit: &mut dyn FnMut(T::Code)) {
        T::Code::__each(visit);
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
        shared_catalog(collect).get(text)
    }

    fn each(collect: fn(&mut Collector), visit: &mut dyn FnMut(Entry)) {
        shared_catalog(collect).iter().copied().for_each(visit);
    }

    fn owner(entry: Entry) -> Option<&'static Table> {
        Some(entry.table)
    }
}

/// The catalog that `collect` gathers. It is built on first use and then kept, so that looking a
/// code up allocates nothing.
fn shared_catalog(collect: fn(&mut Collector)) -> Arc<Catalog> {
    // By the function's address. Two functions share one only if they do the same.
    static CATALOGS: RwLock<BTreeMap<usize, Arc<Catalog>>> = RwLock::new(BTreeMap::new());
    let address = collect as usize;
    let known = CATALOGS.read().unwrap_or_else(PoisonError::into_inner).get(&address).cloned();
    known.unwrap_or_else(|| {
        let catalog = Arc::new(Collector::run(collect));
        CATALOGS.write().unwrap_or_else(PoisonError::into_inner).insert(address, catalog.clone());
        catalog
    })
}

pub fn parse_code<C: Code>(text: &str) -> Result<C, UnknownCode> {
    C::from_code(text).ok_or_else(|| UnknownCode(text.to_owned()))
}

pub fn deserialize_code<'de, C: Code, D: Deserializer<'de>>(from: D) -> Result<C, D::Error> {
    parse_code(&String::deserialize(from)?).map_err(serde::de::Error::custom)
}
