use apifault_runtime::catalog::Code;

/// A `RemoteError`'s code, matched against an enum of codes.
///
/// ```
/// use apifault::ApiError;
/// use apifault::client::{Coded, RemoteError};
///
/// #[derive(Debug, ApiError)]
/// #[api(codes = Code, status = 409)]
/// enum ShopError {
///     SoldOut,
/// }
///
/// let error = RemoteError::from_response(&ShopError::SoldOut.to_response()).unwrap();
/// assert!(matches!(error.code_as(), Coded::Known(Code::SoldOut)));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Coded<'a, C> {
    /// One of the enum's codes.
    Known(C),
    /// A code that the enum lacks, perhaps a newer one.
    Unknown(&'a str),
    /// The response has no code.
    Missing,
}

/// Looks `code` up in the enum `C`.
pub fn coded<C: Code>(code: Option<&str>) -> Coded<'_, C> {
    match code {
        Some(code) => C::from_code(code).map_or(Coded::Unknown(code), Coded::Known),
        None => Coded::Missing,
    }
}
