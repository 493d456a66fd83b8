//! Documents a route with a part of an error type's codes.

use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::sync::{PoisonError, RwLock};

use apifault_runtime::catalog::{Catalog, Code, HasCodes};

/// The codes of `E` that one route returns. See [`Only`].
///
/// ```
/// # use apifault::catalog::{CodeList, Only};
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(codes = ShopCode, status = 404)]
/// # enum ShopError { NoSuchItem, NoSuchOrder }
/// struct ShowItem;
///
/// impl CodeList<ShopError> for ShowItem {
///     const CODES: &[ShopCode] = &[ShopCode::NoSuchItem];
/// }
///
/// assert!(Only::<ShopError, ShowItem>::catalog().get("no_such_order").is_none());
/// ```
pub trait CodeList<E: HasCodes> {
    /// The codes.
    const CODES: &'static [E::Code];
}

/// The error `E`, documented in OpenAPI with only the codes that `L` lists.
///
/// As a handler's error it responds exactly as `E` does. Once the route has been documented in
/// this process, a code that `L` does not list is also logged as a warning.
///
/// ```
/// use apifault::ApiError;
/// use apifault::catalog::{CodeList, Only};
///
/// #[derive(Debug, ApiError)]
/// #[api(codes = ShopCode)]
/// enum ShopError {
///     #[api(status = 404)]
///     NoSuchItem,
///     #[api(status = 409)]
///     SoldOut,
/// }
///
/// struct ShowItem;
///
/// impl CodeList<ShopError> for ShowItem {
///     const CODES: &[ShopCode] = &[ShopCode::NoSuchItem];
/// }
///
/// assert_eq!(Only::<ShopError, ShowItem>::catalog().len(), 1);
/// ```
pub struct Only<E, L> {
    error: E,
    list: PhantomData<fn() -> L>,
}

impl<E: HasCodes, L: CodeList<E>> Only<E, L> {
    /// The listed part of the catalog of `E`.
    #[must_use]
    pub fn catalog() -> Catalog {
        let mut lists = LISTS.write().unwrap_or_else(PoisonError::into_inner);
        lists
            .entry(type_name::<Self>())
            .or_default()
            .extend(L::CODES.iter().map(|code| code.as_str()));
        drop(lists);
        E::__catalog().only(L::CODES)
    }
}

/// The codes of each `Only` type that has been documented. It responds for any `L`, so it cannot
/// read them from there.
static LISTS: RwLock<BTreeMap<&str, BTreeSet<&str>>> = RwLock::new(BTreeMap::new());

impl<E, L> Only<E, L> {
    #[cfg(any(feature = "axum", feature = "axum07", feature = "actix"))]
    pub(crate) fn leaves_out(code: &str) -> bool {
        let lists = LISTS.read().unwrap_or_else(PoisonError::into_inner);
        lists.get(type_name::<Self>()).is_some_and(|list| !list.contains(code))
    }

    /// The error itself.
    pub fn into_inner(self) -> E {
        self.error
    }
}

impl<E, L> From<E> for Only<E, L> {
    fn from(error: E) -> Self {
        Self { error, list: PhantomData }
    }
}

impl<E: Debug, L> Debug for Only<E, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}
