use std::fmt::{self, Debug, Display};
use std::ops::Deref;
use std::panic::Location;

use apifault_runtime::__private::{Depth, Slot, Tree, location};
use apifault_runtime::catalog::HasCodes;
use apifault_runtime::interop::send::scope;
use apifault_runtime::{ApiError, Catalog};
use bytes::Bytes;
use http::Response;

/// An error together with the file and line where it was raised.
///
/// Put it in your `Result` alias. The first `?` then records its own place, which the log event has
/// as `location`. A response is exactly that of `E`, in every framework and spec that `E` supports.
///
/// ```
/// use apifault::{ApiError, Located};
///
/// #[derive(Debug, thiserror::Error, ApiError)]
/// enum AppError {
///     #[error("the count is no number")]
///     #[api(status = 500)]
///     BadCount(#[from] std::num::ParseIntError),
/// }
///
/// type Result<T> = std::result::Result<T, Located<AppError>>;
///
/// fn count(stored: &str) -> Result<u32> {
///     Ok(stored.parse()?)
/// }
/// const LINE_OF_THE_PARSE: u32 = line!() - 2;
///
/// let error = count("many").unwrap_err();
/// assert_eq!(error.location().line(), LINE_OF_THE_PARSE);
/// assert!(matches!(*error, AppError::BadCount(_)));
/// ```
///
/// `?` and `.into()` take any error that has `Display` and that `E` can be made from, which includes
/// `E` itself. Rust allows that only because `Located` has no `Display` of its own, so it is no
/// `std::error::Error` either. Where you need one, call [`into_inner`](Self::into_inner).
#[derive(Clone, Copy)]
pub struct Located<E> {
    error: E,
    location: &'static Location<'static>,
}

impl<E> Located<E> {
    /// Records the caller's place. Use it for an error without `Display`.
    ///
    /// Call it yourself, as in `map_err(|error| Located::new(error))`. Given to `map_err` by name, it
    /// would record a place in the standard library.
    #[track_caller]
    pub fn new(error: E) -> Self {
        Self { error, location: Location::caller() }
    }

    /// Where the error was raised.
    pub fn location(&self) -> &'static Location<'static> {
        self.location
    }

    /// The error itself. To match on it by reference, dereference the `Located`.
    pub fn into_inner(self) -> E {
        self.error
    }

    /// Converts the error and keeps its place. Before a `?`, [`Widen`] is shorter.
    ///
    /// ```
    /// use apifault::Located;
    ///
    /// let inner = Located::new(std::fmt::Error);
    /// let outer: Located<std::io::Error> = inner.map(std::io::Error::other);
    /// assert_eq!(outer.location(), inner.location());
    /// ```
    pub fn map<F>(self, convert: impl FnOnce(E) -> F) -> Located<F> {
        Located { error: convert(self.error), location: self.location }
    }

    /// Hands the error to its own conversion into a response, which may be written by hand.
    #[cfg(any(feature = "axum", feature = "axum07", feature = "tonic-server", feature = "actix"))]
    pub(crate) fn send_with<R>(self, convert: impl FnOnce(E) -> R) -> R {
        scope::with(|scope| &mut scope.location, Some(self.location), || convert(self.error))
    }
}

/// Lets `?` turn one kind of [`Located`] into another, and keep the place where the error was first raised.
///
/// ```
/// use apifault::{ApiError, Located, Widen};
///
/// #[apifault::sets(FindError(NoSuchItem), OrderError(..FindError, SoldOut))]
/// #[derive(Debug, ApiError)]
/// #[api(status = 409)]
/// enum ShopError {
///     NoSuchItem,
///     SoldOut,
/// }
///
/// fn find() -> Result<u32, Located<FindError>> {
///     Err(Located::new(FindError::NoSuchItem))
/// }
///
/// fn order() -> Result<u32, Located<OrderError>> {
///     Ok(find().widen()? + 1)
/// }
///
/// assert_eq!(order().unwrap_err().location(), find().unwrap_err().location());
/// ```
pub trait Widen<T, E>: Into<Result<T, Located<E>>> {
    /// Converts the error with `From`.
    fn widen<F: From<E>>(self) -> Result<T, Located<F>> {
        self.into().map_err(|error| error.map(F::from))
    }
}

impl<T, E> Widen<T, E> for Result<T, Located<E>> {}

impl<E: From<T>, T: Display> From<T> for Located<E> {
    #[track_caller]
    fn from(error: T) -> Self {
        Self::new(E::from(error))
    }
}

impl<E> Deref for Located<E> {
    type Target = E;

    fn deref(&self) -> &E {
        &self.error
    }
}

/// That of the error alone.
impl<E: Debug> Debug for Located<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

#[diagnostic::do_not_recommend]
impl<E: ApiError> ApiError for Located<E> {
    apifault_runtime::__forward_what_is_sent!();

    fn to_response(&self) -> Response<Bytes> {
        scope::with(|scope| &mut scope.location, Some(self.location), || self.error.to_response())
    }

    fn catalog() -> Catalog {
        E::catalog()
    }

    /// A place that the error knows itself is nearer to the fault.
    fn __fill<'e>(&'e self, slot: &mut Slot<'e, '_, '_>) {
        self.error.__fill(slot);
        location(slot, Some(self.location));
    }

    fn __points_to_one_type() -> bool {
        E::__points_to_one_type()
    }

    fn __tree<D: Depth>() -> impl Tree {
        E::__tree::<D>()
    }
}

impl<E: HasCodes> HasCodes for Located<E> {
    type Code = E::Code;

    fn __catalog() -> Catalog {
        E::__catalog()
    }
}

#[cfg(feature = "tonic-server")]
impl<E: Into<tonic::Status>> From<Located<E>> for tonic::Status {
    fn from(error: Located<E>) -> Self {
        error.send_with(E::into)
    }
}
