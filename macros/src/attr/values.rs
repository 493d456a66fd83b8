//! The value of each kind of key. Quoted text is never taken for a number or a boolean.

use std::ops::Deref;

use darling::FromMeta;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Ident, LitBool, LitStr, Meta, Path, Token, WherePredicate};

/// A parsed value, with the syntax to underline if it turns out to be wrong.
pub struct Key<T> {
    value: T,
    pub key: Path,
    pub tokens: TokenStream,
}

impl<T> Deref for Key<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// The text of an error, or [`WRONG_TYPE`].
pub type Parsed<T> = Result<T, String>;

/// Becomes a message that shows how the key is written.
pub const WRONG_TYPE: &str = "wrong type";

const NOT_A_LITERAL: &str = "not a literal";

pub trait Value: Sized {
    /// `tokens` is empty for a bare key.
    fn parse(tokens: &TokenStream, meta: &Meta) -> Parsed<Self>;
}

impl<T: Value> FromMeta for Key<T> {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        let tokens = value_tokens(meta);
        let value = T::parse(&tokens, meta).map_err(darling::Error::custom)?;
        Ok(Self { value, key: meta.path().clone(), tokens })
    }
}

fn value_tokens(meta: &Meta) -> TokenStream {
    match meta {
        Meta::Path(_) => TokenStream::new(),
        Meta::List(list) => list.tokens.clone(),
        Meta::NameValue(pair) => pair.value.to_token_stream(),
    }
}

/// What to underline for a value that did not parse, and what to say.
pub fn explain(
    error: &darling::Error,
    meta: &Meta,
    name: &str,
    usage: &str,
) -> (TokenStream, String) {
    let text = error.to_string();
    // darling ends its errors with the key they were found at.
    let text = text.rsplit_once(" at ").map_or(&*text, |(text, _)| text);
    let tokens = value_tokens(meta);
    let message = match text {
        WRONG_TYPE => format!("wrong type of value for `{name}`; write {usage}"),
        NOT_A_LITERAL => format!(
            "`{name}` takes literals only, since a derive cannot read a constant; write {usage}"
        ),
        _ => text.to_owned(),
    };
    (if tokens.is_empty() { meta.to_token_stream() } else { tokens }, message)
}

pub fn parse_as<T: Parse>(tokens: &TokenStream) -> Parsed<T> {
    syn::parse2(tokens.clone()).map_err(|_| WRONG_TYPE.to_owned())
}

pub fn string(tokens: &TokenStream) -> Parsed<String> {
    let names_a_value =
        || parse_as::<Path>(tokens).is_ok() || parse_as::<syn::Macro>(tokens).is_ok();
    parse_as::<LitStr>(tokens)
        .map(|text| text.value())
        .map_err(|wrong_type| if names_a_value() { NOT_A_LITERAL.to_owned() } else { wrong_type })
}

impl Value for bool {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        Ok(tokens.is_empty() || parse_as::<LitBool>(tokens)?.value)
    }
}

impl<T: Value> Value for Option<T> {
    fn parse(tokens: &TokenStream, meta: &Meta) -> Parsed<Self> {
        (!tokens.is_empty()).then(|| T::parse(tokens, meta)).transpose()
    }
}

/// A path may be quoted, as in serde.
impl Value for Path {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        parse_as(tokens)
            .or_else(|wrong_type| parse_as::<LitStr>(tokens)?.parse().map_err(|_| wrong_type))
    }
}

impl Value for Ident {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        parse_as(tokens)
    }
}

/// Text that is not blank.
pub struct Name(pub String);

impl Value for Name {
    fn parse(tokens: &TokenStream, meta: &Meta) -> Parsed<Self> {
        let text = string(tokens)?;
        if text.trim().is_empty() {
            let key = meta.path().to_token_stream();
            return Err(format!("`{key}` is empty; give it text, or remove it for the default"));
        }
        Ok(Self(text))
    }
}

pub struct Message(pub String);

impl Value for Message {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        string(tokens).map(Self)
    }
}

pub struct Bound(pub Vec<WherePredicate>);

impl Value for Bound {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        parse_as::<LitStr>(tokens)?
            .parse_with(Punctuated::<WherePredicate, Token![,]>::parse_terminated)
            .map(|predicates| Self(predicates.into_iter().collect()))
            .map_err(|_| {
                "`bound` is not a list of `where` predicates; write `bound = \"T: Display\"`".into()
            })
    }
}

pub struct DocsUrl(pub String);

impl DocsUrl {
    /// Whether it can stand for many codes.
    pub fn is_pattern(&self) -> bool {
        self.0.contains("{code}")
    }
}

impl Value for DocsUrl {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        let url = string(tokens)?;
        let is_out_of_place = |c: char| !c.is_ascii_graphic() || "{}<>\"\\^`|".contains(c);
        if url.is_empty() {
            Err("`docs_url` is empty; give it a URL, or remove it".into())
        } else if let Some(found) = url.replace("{code}", "").chars().find(|c| is_out_of_place(*c))
        {
            Err(format!("{found:?} cannot stand in a URL; remove it or percent-encode it"))
        } else {
            Ok(Self(url))
        }
    }
}

/// One or more values in brackets.
pub struct List<T>(pub Vec<T>);

impl<T: Parse> Value for List<T> {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        let items = Punctuated::<T, Token![,]>::parse_terminated.parse2(tokens.clone()).ok();
        let items = items.filter(|items| !items.is_empty()).ok_or(WRONG_TYPE)?;
        Ok(Self(items.into_iter().collect()))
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
            _ => Err(input.error(WRONG_TYPE)),
        }
    }
}

/// The name of a variant of the runtime's `LogLevel`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LogLevel(pub &'static str);

impl Value for LogLevel {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        let text = string(tokens)?;
        let level = ["Off", "Debug", "Info", "Warn", "Error"]
            .into_iter()
            .find(|level| level.to_lowercase() == text);
        level.map(Self).ok_or_else(|| {
            format!(r#"{text:?} is not a level; use "off", "debug", "info", "warn" or "error""#)
        })
    }
}

/// Milliseconds.
#[derive(Clone, Copy)]
pub struct Wait(pub u64);

impl Value for Wait {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        const YEAR_MS: u64 = 365 * 24 * 60 * 60 * 1000;
        let text = string(tokens)?;
        let (digits, unit) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let unit_ms = match unit {
            "ms" if !digits.is_empty() => 1,
            "s" if !digits.is_empty() => 1000,
            "m" if !digits.is_empty() => 60_000,
            _ => {
                return Err(format!(
                    "{text:?} is not a duration; write a whole number and `ms`, `s` or `m`, as in \"30s\""
                ));
            }
        };
        let wait = digits.parse().ok().and_then(|count: u64| count.checked_mul(unit_ms));
        wait.filter(|wait| *wait <= YEAR_MS)
            .map(Self)
            .ok_or_else(|| format!("{text:?} is too long; a wait can be a year or less"))
    }
}

/// `header("name", "value")` on a variant, or `header = "name"` on a field.
pub struct Header {
    pub name: LitStr,
    pub value: Option<LitStr>,
}

impl Value for Header {
    fn parse(tokens: &TokenStream, meta: &Meta) -> Parsed<Self> {
        if !matches!(meta, Meta::List(_)) {
            return Ok(Self { name: parse_as(tokens)?, value: None });
        }
        let strings = Punctuated::<LitStr, Token![,]>::parse_terminated.parse2(tokens.clone());
        let mut strings = strings.into_iter().flatten();
        match (strings.next(), strings.next(), strings.next()) {
            (Some(name), value @ Some(_), None) => Ok(Self { name, value }),
            _ => Err(WRONG_TYPE.to_owned()),
        }
    }
}
