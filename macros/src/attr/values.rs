//! The values that darling has no type for.

use darling::{Error, FromMeta, Result};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Expr, ExprLit, Ident, Lit, LitStr, Meta, Path, Token, WherePredicate};

use super::grammar::wrong_type;
use crate::case::letters_and_digits;

/// Text that is not blank.
pub struct Name(pub String);

impl FromMeta for Name {
    fn from_meta(meta: &Meta) -> Result<Self> {
        let text = String::from_meta(meta)?;
        if text.trim().is_empty() {
            let key = meta.path().to_token_stream();
            let message = format!("`{key}` is empty; give it text, or remove it for the default");
            return Err(Error::custom(message));
        }
        Ok(Self(text))
    }
}

pub struct Bound(pub Vec<WherePredicate>);

impl FromMeta for Bound {
    fn from_meta(meta: &Meta) -> Result<Self> {
        let message = "`bound` is not a list of `where` predicates; write `bound = \"T: Display\"`";
        let predicates = LitStr::from_meta(meta)?
            .parse_with(Punctuated::<WherePredicate, Token![,]>::parse_terminated)
            .map_err(|_| Error::custom(message))?;
        Ok(Self(predicates.into_iter().collect()))
    }
}

pub struct DocsUrl(pub String);

impl DocsUrl {
    /// Whether it can stand for many codes.
    pub fn is_pattern(&self) -> bool {
        self.0.contains("{code}")
    }
}

impl FromMeta for DocsUrl {
    fn from_string(url: &str) -> Result<Self> {
        if url.is_empty() {
            return Err(Error::custom("`docs_url` is empty; give it a URL, or remove it"));
        }
        let is_out_of_place = |c: &char| !c.is_ascii_graphic() || "{}<>\"\\^`|".contains(*c);
        if let Some(found) = url.replace("{code}", "").chars().find(is_out_of_place) {
            let message =
                format!("{found:?} cannot stand in a URL; remove it or percent-encode it");
            return Err(Error::custom(message));
        }
        Ok(Self(url.to_owned()))
    }
}

/// One or more values in brackets.
pub struct List<T>(pub Vec<T>);

impl<T: Parse> FromMeta for List<T> {
    fn from_meta(meta: &Meta) -> Result<Self> {
        match meta.require_list()?.parse_args_with(Punctuated::<T, Token![,]>::parse_terminated) {
            Ok(items) if !items.is_empty() => Ok(Self(items.into_iter().collect())),
            _ => Err(wrong_type(meta)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CodesTrait {
    FromStr,
    Serialize,
    Deserialize,
}

impl Parse for CodesTrait {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let path: Path = input.parse()?;
        match path.segments.last().map(|last| last.ident.to_string()).as_deref() {
            Some("FromStr") => Ok(Self::FromStr),
            Some("Serialize") => Ok(Self::Serialize),
            Some("Deserialize") => Ok(Self::Deserialize),
            _ => Err(input.error("not a trait that `codes_derive` implements")),
        }
    }
}

/// The name of a variant of the runtime's `LogLevel`.
#[derive(Clone, Copy)]
pub struct LogLevel(pub &'static str);

impl FromMeta for LogLevel {
    fn from_string(text: &str) -> Result<Self> {
        let mut levels = ["Off", "Debug", "Info", "Warn", "Error"].into_iter();
        levels.find(|level| level.to_lowercase() == text).map(Self).ok_or_else(|| {
            let fix = r#"use "off", "debug", "info", "warn" or "error""#;
            Error::custom(format!("{text:?} is not a level; {fix}"))
        })
    }
}

/// Milliseconds.
pub struct Wait(pub u64);

impl FromMeta for Wait {
    fn from_string(text: &str) -> Result<Self> {
        const YEAR_MS: u64 = 365 * 24 * 60 * 60 * 1000;
        let (digits, unit) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let unit_ms = match unit {
            "ms" if !digits.is_empty() => 1,
            "s" if !digits.is_empty() => 1000,
            "m" if !digits.is_empty() => 60_000,
            _ => {
                let fix = "write a whole number and `ms`, `s` or `m`, as in \"30s\"";
                return Err(Error::custom(format!("{text:?} is not a duration; {fix}")));
            }
        };
        let wait = digits.parse().ok().and_then(|count: u64| count.checked_mul(unit_ms));
        wait.filter(|wait| *wait <= YEAR_MS).map(Self).ok_or_else(|| {
            Error::custom(format!("{text:?} is too long; a wait can be a year or less"))
        })
    }
}

/// `header("name", "value")`.
pub struct FixedHeader {
    pub name: LitStr,
    pub value: LitStr,
}

impl FromMeta for FixedHeader {
    fn from_meta(meta: &Meta) -> Result<Self> {
        match <[LitStr; 2]>::try_from(List::from_meta(meta)?.0) {
            Ok([name, value]) => Ok(Self { name, value }),
            Err(_) => Err(wrong_type(meta)),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Expose {
    No,
    Yes,
    /// On a type: 5xx variants too.
    All,
}

impl FromMeta for Expose {
    fn from_meta(meta: &Meta) -> Result<Self> {
        let Meta::NameValue(pair) = meta else { return Ok(Self::Yes) };
        match &pair.value {
            Expr::Lit(ExprLit { lit: Lit::Bool(flag), .. }) => {
                Ok(if flag.value { Self::Yes } else { Self::No })
            }
            Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) if text.value() == "all" => {
                Ok(Self::All)
            }
            _ => Err(wrong_type(meta)),
        }
    }
}

/// How an error becomes an `actix_web::Error`.
#[derive(Clone, Copy, PartialEq)]
pub enum ActixImpl {
    From,
    ResponseError,
}

impl FromMeta for ActixImpl {
    fn from_meta(meta: &Meta) -> Result<Self> {
        let Meta::List(list) = meta else { return Ok(Self::From) };
        match list.parse_args::<Ident>() {
            Ok(word) if word == "response_error" => Ok(Self::ResponseError),
            _ => Err(wrong_type(meta)),
        }
    }
}

pub struct EnvelopePath(pub Path);

const BUILT_IN_ENVELOPES: [&str; 13] = [
    "Anthropic",
    "BabySea",
    "Beatra",
    "Bluefly",
    "Empty",
    "Google",
    "JsonApi",
    "OAuth",
    "OpenAi",
    "PlainText",
    "Problem",
    "Standard",
    "SuccessFlag",
];

impl FromMeta for EnvelopePath {
    fn from_meta(meta: &Meta) -> Result<Self> {
        // A path may be quoted, but "problem" is meant as the name of a setting.
        let quoted = String::from_meta(meta).unwrap_or_default();
        let is_meant = |name: &&str| letters_and_digits(name) == letters_and_digits(&quoted);
        match BUILT_IN_ENVELOPES.into_iter().find(is_meant) {
            Some(name) if quoted.starts_with(char::is_lowercase) && !quoted.contains("::") => {
                let fix = format!("write `envelope = apifault::envelope::{name}`");
                Err(Error::custom(format!("`envelope` takes a type, and not a name; {fix}")))
            }
            _ => Path::from_meta(meta).map(Self),
        }
    }
}
