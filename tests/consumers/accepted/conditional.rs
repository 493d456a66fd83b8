//! Empty, gated, deprecated and local types.

#![allow(missing_docs)]

use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(codes = NeverCode)]
pub enum Never {}

#[derive(Debug, ApiError)]
#[cfg_attr(all(), api(status = 400))]
pub enum Gated {
    #[cfg(any())]
    #[api(code = "same")]
    Off,
    #[cfg(not(any()))]
    #[cfg_attr(all(), api(code = "same", message = "{0}"))]
    #[cfg_attr(any(), api(status = 500))]
    On(#[cfg(any())] u8, &'static str),
    #[api(transparent)]
    Impossible(Never),
}

#[derive(Debug, ApiError)]
#[api(status = 410, codes = RetiringCode)]
pub enum Retiring {
    #[deprecated = "use `Current`"]
    Old,
    Current {
        #[deprecated]
        #[api(detail)]
        old_field: u8,
    },
}

#[deprecated]
#[derive(Debug, ApiError)]
#[api(status = 410, codes = RetiredCode)]
pub struct Retired;

#[allow(deprecated)]
#[derive(Debug, ApiError)]
#[api(transparent, codes = UsesRetiredCode)]
pub struct UsesRetired(Retired);

/// An `allow` in generated code would be an error here.
#[forbid(deprecated, unused, clippy::pedantic)]
pub mod forbidding {
    #[derive(Debug, apifault::ApiError)]
    #[api(status = 400, codes = StrictCode)]
    pub struct Strict;
}

#[test]
fn gates_apply_before_the_derive() {
    assert_eq!(Gated::On("text").message(), "text");
    assert_eq!(Gated::On("text").status(), 400);
    assert_eq!(super::codes::<Gated>(), ["same"]);
}

#[test]
fn a_deprecated_variant_is_marked_in_the_catalog() {
    let catalog = Retiring::catalog();
    assert!(catalog.get("old").unwrap().is_deprecated());
    assert!(!catalog.get("current").unwrap().is_deprecated());
}

#[test]
fn types_can_be_declared_in_a_function() {
    #[derive(Debug, ApiError)]
    #[api(status = 400, retryable_if = always)]
    struct Inner;

    #[derive(Debug, ApiError)]
    #[api(transparent, codes = LocalCode)]
    struct Local(Inner);

    fn always(_: &Inner) -> bool {
        true
    }

    assert!(Local(Inner).is_retryable());
}
