//! Declarations that come close to one that warns, or to an impl that the derive can write.
#![allow(missing_docs)]

use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 401)]
pub struct SignedOut;

#[forbid(deprecated, unfulfilled_lint_expectations, unused, clippy::pedantic)]
pub mod innocent {
    use apifault::http::StatusCode;

    #[derive(Debug, apifault::ApiError)]
    #[api(status = StatusCode::INTERNAL_SERVER_ERROR)]
    pub enum Error<'a, T> {
        Io(std::io::Error),
        Borrowed {
            text: &'a str,
        },
        Generic(T),
        #[api(status = 500)]
        HiddenOnPurpose(super::SignedOut),
        /// Nothing is at `/items/{id}`.
        Route {
            id: u8,
        },
    }
}

macro_rules! many {
    () => { Vec<Self> };
}

#[derive(ApiError)]
#[api(status = 500)]
pub enum ByMacro {
    Many(many!()),
}

impl std::fmt::Debug for ByMacro {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("many")
    }
}

/// The name needs no import, since the macro reads it.
#[derive(Debug, ApiError)]
#[api(status = StatusCode::CONTENT_TOO_LARGE, codes = ByHandCode)]
pub struct TooLarge;

/// The derive must leave room for this.
impl std::str::FromStr for ByHandCode {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        apifault::catalog::Code::from_code(text).ok_or(())
    }
}

#[deprecated]
#[derive(Debug, ApiError)]
#[api(status = 410)]
pub enum Old {
    Gone,
}

#[test]
#[allow(deprecated)]
fn a_deprecated_type_marks_its_codes() {
    assert!(Old::catalog().get("gone").unwrap().is_deprecated());
    assert!(!TooLarge::catalog().get("too_large").unwrap().is_deprecated());
}
