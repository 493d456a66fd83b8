use apifault_runtime::ApiError;

/// An extractor that can refuse a request with an error of yours.
///
/// A handler that has utoipa's `errors` attribute, and takes the extractor, lists that error in its spec.
///
/// ```
/// use apifault::{ApiError, Rejects};
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 401)]
/// struct SignedOut;
///
/// struct Account;
///
/// impl Rejects for Account {
///     type Error = SignedOut;
/// }
///
/// assert!(<Account as Rejects>::Error::catalog().get("signed_out").is_some());
/// ```
pub trait Rejects {
    /// The error, or the set, that it answers with. Name the type itself: a `Box` or an `Arc` of it lists nothing.
    type Error: ApiError;
}
