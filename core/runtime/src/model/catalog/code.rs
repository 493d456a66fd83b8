use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt::{self, Debug};
use std::hash::Hash;
use std::marker::PhantomData;
use std::sync::{PoisonError, RwLock};

use crate::model::declared::Table;
use crate::model::{ApiError, Catalog};

/// An enum of public codes, made by `#[api(codes = Name)]`.
///
/// It has a field-less variant for each public variant of the error. A `transparent` variant
/// holds the nested type's own enum of codes or, if that has none, an [`Entry`](super::Entry).
///
/// ```
/// use apifault::ApiError;
/// use apifault::catalog::{Code, HasCodes};
///
/// #[derive(Debug, ApiError)]
/// #[api(codes = ShopCode)]
/// enum ShopError {
///     #[api(status = 409)]
///     SoldOut { item: u64 },
/// }
///
/// assert_eq!(ShopCode::from_code("sold_out"), Some(ShopCode::SoldOut));
/// assert_eq!(ShopCode::SoldOut.as_str(), "sold_out");
/// assert_eq!(ShopCode::all(), [ShopCode::SoldOut]);
/// assert_eq!(ShopError::SoldOut { item: 7 }.as_code(), Some(ShopCode::SoldOut));
/// ```
pub trait Code: Copy + Debug + Eq + Hash + 'static {
    /// The code as it is sent.
    fn as_str(self) -> &'static str;

    /// The variant for a code, if there is one. Of several ways to one nested code, it is the first.
    fn from_code(code: &str) -> Option<Self>;

    /// Every code once: the type's own, then each nested type's. By hand, it defaults to none.
    #[must_use]
    fn all() -> Vec<Self> {
        let (mut seen, mut all) = (HashSet::new(), Vec::new());
        Self::__each(&mut |code| all.extend(seen.insert(code.as_str()).then_some(code)));
        all
    }

    /// A code that several nested types declare is visited once for each.
    #[doc(hidden)]
    fn __each(_visit: &mut dyn FnMut(Self)) {}

    #[doc(hidden)]
    fn __owner(self) -> Option<&'static Table> {
        None
    }
}

/// Text that is not one of an enum's codes, from its `FromStr` impl.
///
/// ```
/// use apifault::catalog::UnknownCode;
///
/// #[derive(Debug, apifault::ApiError)]
/// #[api(codes = ShopCode, codes_derive(FromStr), status = 409)]
/// enum ShopError {
///     SoldOut,
/// }
///
/// let error: UnknownCode = "too_new".parse::<ShopCode>().unwrap_err();
/// assert!(error.to_string().contains("too_new"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UnknownCode(pub(crate) String);

impl fmt::Display for UnknownCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown error code {:?}", self.0)
    }
}

impl std::error::Error for UnknownCode {}

/// An error type with `#[api(codes = Name)]`.
///
/// ```
/// use apifault::catalog::HasCodes;
///
/// #[derive(Debug, apifault::ApiError)]
/// #[api(codes = ShopCode, status = 409)]
/// enum ShopError {
///     SoldOut { item: u64 },
/// }
///
/// assert_eq!(ShopError::SoldOut { item: 7 }.as_code(), Some(ShopCode::SoldOut));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no enum of codes",
    label = "add `#[api(codes = Name)]` to this type"
)]
pub trait HasCodes: ApiError + Sized {
    /// The enum that `codes` names.
    type Code: Code;

    /// This value's code, named through the type that declares it. `None` if it is not in the enum, as one from a `code` field may not be.
    fn as_code(&self) -> Option<Self::Code> {
        let first = Self::Code::from_code(self.code())?;
        let Some(table) = self.__declared().innermost_table() else { return Some(first) };
        let is_it = |code: &Self::Code| {
            code.as_str() == first.as_str()
                && code.__owner().is_some_and(|owner| std::ptr::eq(owner, table))
        };
        let mut found = Some(first).filter(is_it);
        if found.is_none() {
            Self::Code::__each(&mut |code| found = found.or(Some(code).filter(is_it)));
        }
        found.or(Some(first))
    }

    // A pointer's own `catalog` is empty.
    #[doc(hidden)]
    fn __catalog() -> Catalog {
        Self::catalog()
    }
}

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
    #[cfg(any(feature = "axum", feature = "actix"))]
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
