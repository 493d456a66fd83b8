//! Parameters get only the bounds that their fields are used through.

#![allow(missing_docs)]

use std::fmt::{self, Debug, Display};
use std::marker::PhantomData;

use apifault::ApiError;

/// It has neither `Display` nor `Serialize`.
#[derive(Debug)]
pub struct Opaque;

#[derive(Debug, ApiError)]
#[api(status = 400, codes = GenericCode)]
pub enum Generic<'a, Shown, Sent: ?Sized, Unused = Opaque, const N: usize = 2>
where
    Unused: Debug,
{
    #[api(message = "{0} {1:#x}")]
    Message(&'a Shown, Shown),
    Details {
        #[api(detail)]
        pair: (&'a Sent, [u8; N]),
        #[api(detail)]
        maybe: Option<&'a Sent>,
    },
    Hidden(Unused),
    #[api(transparent)]
    Borrowed(Borrowed<'a>),
}

#[derive(Debug, ApiError)]
#[api(status = 404, message = "No {0}.")]
pub struct Borrowed<'a>(pub &'a str);

#[derive(Debug, ApiError)]
#[api(codes = OnlyLifetimeCode)]
pub enum OnlyLifetime<'a> {
    #[api(transparent)]
    Inner(Borrowed<'a>),
}

#[derive(Debug, ApiError)]
#[api(status = 400, message = "{0}")]
pub struct Projected<I: Iterator>(pub I::Item)
where
    I::Item: Debug;

#[derive(Debug, ApiError)]
pub enum Wrapper<E> {
    #[api(status = 503)]
    Draining,
    #[api(transparent)]
    Inner(E),
    #[api(transparent)]
    Again(Box<Wrapper<E>>),
}

#[derive(Debug, ApiError)]
#[api(status = 400, expose)]
pub struct Exposed<T>(pub T);

impl<T: Display> Display for Exposed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "exposed {}", self.0)
    }
}

#[derive(Debug, ApiError)]
#[api(status = 400, bound = "")]
pub struct OwnBound<T>(#[api(details)] pub PhantomData<T>);

#[test]
fn only_what_is_used_is_bounded() {
    let message: Generic<'_, u8, str> = Generic::Message(&1, 255);
    assert_eq!(message.message(), "1 0xff");
    let details: Generic<'_, u8, str> = Generic::Details { pair: ("a", [1, 2]), maybe: None };
    assert!(super::body(&details).contains(r#""details":{"pair":["a",[1,2]]}"#));
    assert_eq!(Projected::<std::ops::Range<u8>>(3).message(), "3");
    assert_eq!(Exposed(1).message(), "exposed 1");
    assert_eq!(OwnBound::<Opaque>(PhantomData).code(), "own_bound");
}

#[test]
fn a_generic_wrapper_needs_only_api_error() {
    fn code_of<E: ApiError>(inner: E) -> String {
        Wrapper::Again(Box::new(Wrapper::Inner(inner))).code().to_owned()
    }
    assert_eq!(code_of(Borrowed("cake")), "borrowed");
    assert_eq!(super::codes::<Wrapper<Borrowed<'_>>>(), ["draining", "borrowed"]);
    assert_eq!(super::codes::<Wrapper<Wrapper<Exposed<u8>>>>(), ["draining", "exposed"]);
}

#[derive(Debug, ApiError)]
#[api(status = 400, message = "{0} {1}")]
pub struct TwoLifetimes<'a, 'b, T>(#[api(detail = "a")] pub &'a T, #[api(detail = "b")] pub &'b T);

#[derive(Debug, ApiError)]
pub enum BehindPointers<A, B: ?Sized> {
    #[api(transparent)]
    Boxed(Box<Wrapper<A>>),
    #[api(transparent)]
    Shared(std::sync::Arc<A>),
    #[api(transparent)]
    MaybeUnsized(Box<B>),
}

#[derive(Debug, ApiError)]
#[api(bound = "T: ApiError")]
pub enum Ping<T> {
    #[api(transparent)]
    Inner(T),
    #[api(transparent)]
    Pong(Box<Pong<T>>),
}

#[derive(Debug, ApiError)]
#[api(transparent, bound = "T: ApiError")]
pub struct Pong<T>(pub Ping<T>);

#[test]
fn parameters_behind_pointers_keep_their_codes() {
    assert_eq!(TwoLifetimes(&1, &2).message(), "1 2");
    assert_eq!(
        super::codes::<BehindPointers<Borrowed<'_>, dyn ApiError>>(),
        ["draining", "borrowed"]
    );
    assert_eq!(super::codes::<Pong<Borrowed<'_>>>(), ["borrowed"]);
}
