//! Sets of enums that are generic, conditional or deprecated.

use std::fmt::Debug;

use apifault::ApiError;

/// Each set has the parameters that its fields use.
#[apifault::sets(
    /// It has no parameter.
    Fixed(Busy),
    Borrowed(..Fixed, Unknown),
    Nested(Inner),
    Recursive(Again),
    Everything(..Borrowed, ..Nested, ..Recursive, Many),
)]
#[derive(Debug, ApiError)]
pub enum Generic<'a, E: Debug + 'a, const N: usize, T = E>
where
    T: Debug,
{
    /// Busy.
    #[api(status = 503)]
    Busy,
    /// Unknown, unlike [`Self::Many`].
    #[api(status = 404, message = "No {0}.")]
    Unknown(&'a str),
    /// Another error.
    #[api(transparent)]
    Inner(E),
    /// Several values.
    #[api(status = 400)]
    Many([T; N]),
    /// The same again.
    #[api(status = 500)]
    Again(Box<Self>),
}

/// Which variants a set has depends on the build.
#[apifault::sets(Maybe(Never, Always, Old), Nothing(Never))]
#[apifault::sets(Unset(Old))]
#[derive(Debug, Clone, Copy, Default, PartialEq, ApiError)]
#[non_exhaustive]
pub enum Conditional {
    /// It is in no build.
    #[cfg(any())]
    #[api(status = 400)]
    Never(NoSuchType),
    /// It is in each.
    #[cfg_attr(all(), api(status = 409))]
    #[default]
    Always,
    /// It is on its way out.
    #[deprecated]
    #[api(status = 410)]
    Old,
}

/// A set keeps the part of a bound that it needs.
#[apifault::sets(Unreadable(Parse))]
#[derive(Debug, ApiError)]
#[api(status = 400)]
pub enum Bounded<'a, T>
where
    T: std::str::FromStr + 'a,
    T::Err: Debug,
{
    /// It is no `T`.
    Parse(T::Err),
    /// It is taken.
    Taken(&'a str),
}

/// A variant keeps its number.
#[apifault::sets(Later(Second, Third))]
#[derive(Debug, ApiError)]
#[api(status = 400)]
pub enum Numbered {
    /// Five.
    First = 5,
    /// Six.
    Second,
    /// Zero.
    Third = 0,
}

// No route builds `Lookup::NoSuchUser`, and nothing names the enum.
#[apifault::sets(Lookup(NoSuchItem, NoSuchUser, NoSuchShelf))]
#[derive(Debug, ApiError)]
#[api(status = 404)]
enum Private {
    NoSuchItem,
    NoSuchUser(u8),
    NoSuchShelf,
    Expired,
}

/// The codes of a private enum.
#[must_use]
pub fn private_codes() -> [String; 2] {
    [Lookup::NoSuchItem.code().to_owned(), Private::Expired.code().to_owned()]
}

#[test]
fn a_set_has_only_its_own_parameters() {
    let borrowed: Borrowed<'_> = Fixed::Busy.into();
    let whole: Generic<'_, Conditional, 1> = borrowed.into();
    assert_eq!(whole.code(), "busy");
    assert_eq!(Borrowed::Unknown("shelf").message(), "No shelf.");
    assert_eq!(super::codes::<Nested<Conditional>>(), ["always", "old"]);
    assert_eq!(
        super::body(&Recursive::Again(Box::new(whole))),
        super::body(&Generic::<Maybe, 1>::Again(Box::new(Generic::Busy)))
    );
}

#[test]
fn a_variant_has_the_same_number_in_a_set() {
    assert_eq!([Later::Second as u8, Later::Third as u8], [6, 0]);
}

#[test]
fn cfg_takes_a_variant_out_of_its_sets() {
    assert_eq!(super::codes::<Maybe>(), ["always", "old"]);
    assert!(Nothing::catalog().is_empty());
    assert_eq!(Maybe::default().status(), 409);
    assert!(Unset::catalog().iter().all(apifault::catalog::Entry::is_deprecated));
}
