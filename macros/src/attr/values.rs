//! The values that darling has no type for.

use darling::{Error, FromMeta, Result};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{LitStr, Meta, Path, Token, WherePredicate};

use super::grammar::wrong_type;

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
