use std::collections::HashSet;
use std::fmt::{self, Debug};
use std::hash::Hash;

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
