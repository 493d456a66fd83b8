//! No name of the user's captures one of ours, or the other way round.

#![allow(missing_docs)]

/// Every path that generated code could lean on means something else here.
#[allow(non_camel_case_types, non_upper_case_globals, unused_macros)]
pub mod shadowed {
    pub mod apifault {}
    pub mod bytes {}
    pub mod core {}
    pub mod fmt {}
    pub mod http {}
    pub mod serde {}
    pub mod serde_json {}
    pub mod std {}
    pub struct Option;
    pub struct Some;
    pub struct None;
    pub struct Result;
    pub struct Ok;
    pub struct Err;
    pub struct String;
    pub struct Box;
    pub struct str;
    pub struct bool;
    pub struct usize;
    pub struct ApiError;
    pub struct Display;
    pub struct From;
    pub const out: u8 = 0;
    pub const value: u8 = 0;
    macro_rules! panic {
        () => {};
    }
    macro_rules! format_args {
        () => {};
    }
    macro_rules! concat {
        () => {};
    }

    #[derive(Debug, ::apifault::ApiError)]
    #[api(status = 400, codes = ShadowedCode)]
    pub enum Shadowed {
        #[doc = include_str!("included.md")]
        #[api(message = "{0:>3} {0}", header("x-fixed", "1"))]
        Everything(
            #[api(detail = "n", header = "x-n")] u8,
            #[api(retryable)] ::core::primitive::bool,
        ),
        #[api(transparent)]
        Nested(super::Names),
    }
}

#[no_implicit_prelude]
pub mod without_prelude {
    #[derive(::core::fmt::Debug, ::apifault::ApiError)]
    #[api(status = 400, codes = BareCode)]
    pub enum Bare {
        #[api(message = "{text} {text:?}")]
        Everything {
            #[api(detail, param, header = "x-text")]
            text: &'static str,
            #[api(retry_after)]
            wait: ::core::option::Option<::core::time::Duration>,
        },
        #[api(transparent)]
        Nested(super::Names),
    }
}

#[derive(Debug, apifault::ApiError)]
#[api(status = 400, codes = NamesCode)]
#[allow(non_camel_case_types, clippy::upper_case_acronyms)]
pub enum Names {
    #[api(message = "{f} {out} {__out} {__field0} {width:width$} {self_}")]
    Fields {
        f: u8,
        out: u8,
        __out: u8,
        __field0: u8,
        width: usize,
        self_: u8,
    },
    #[api(message = "{type} {r#match}")]
    r#struct {
        #[api(detail)]
        r#type: u8,
        r#match: u8,
    },
    #[api(r#type = "keyword", r#code = "raw")]
    RawKeys,
    None,
    Some,
    Error,
    Code,
    Inner,
    InvalidAPIKey,
    HTTP2Required,
    Utf8Body,
    Error404,
    IO,
    Größe,
}

#[cfg(test)]
mod tests {
    use apifault::ApiError;

    use super::super::{body, codes};
    use super::*;

    #[test]
    fn fields_may_have_the_names_of_generated_locals() {
        let error = Names::Fields { f: 1, out: 2, __out: 3, __field0: 4, width: 2, self_: 5 };
        assert_eq!(error.message(), "1 2 3 4  2 5");
    }

    #[test]
    fn raw_identifiers_lose_their_prefix() {
        let error = Names::r#struct { r#type: 1, r#match: 2 };
        assert_eq!((error.code(), &*error.message()), ("struct", "1 2"));
        assert!(body(&error).contains(r#""details":{"type":1}"#));
        assert_eq!((Names::RawKeys.code(), Names::RawKeys.error_type()), ("raw", "keyword"));
    }

    #[test]
    fn acronyms_and_digits_follow_the_documented_rule() {
        let expected =
            ["invalid_api_key", "http2_required", "utf8_body", "error404", "io", "größe"];
        assert_eq!(codes::<Names>()[8..], expected);
        assert_eq!(Names::InvalidAPIKey.message(), "Invalid API key");
    }

    #[test]
    fn shadowing_and_a_missing_prelude_change_nothing() {
        let error = shadowed::Shadowed::Everything(7, true);
        assert_eq!((&*error.message(), error.is_retryable()), ("  7 7", true));
        let error = without_prelude::Bare::Everything { text: "a", wait: None };
        assert_eq!((&*error.message(), error.param()), ("a \"a\"", Some("a")));
    }
}
