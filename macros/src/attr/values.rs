//! The value of each kind of key. Quoted text is never taken for a number or a boolean.

use std::ops::Deref;

use darling::FromMeta;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::{Parse, Parser};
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
        _ => text.to_owned(),
    };
    (if tokens.is_empty() { meta.to_token_stream() } else { tokens }, message)
}

pub fn parse_as<T: Parse>(tokens: &TokenStream) -> Parsed<T> {
    syn::parse2(tokens.clone()).map_err(|_| WRONG_TYPE.to_owned())
}

fn string(tokens: &TokenStream) -> Parsed<String> {
    parse_as::<LitStr>(tokens).map(|text| text.value())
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

impl Value for DocsUrl {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        let url = string(tokens)?;
        let is_out_of_place = |c: char| !c.is_ascii_graphic() || "{}<>\"\\^`|".contains(c);
        if !url.contains("{code}") {
            Err("`docs_url` has no `{code}`; add it where the code goes, as in `…/errors#{code}`"
                .into())
        } else if let Some(found) = url.replace("{code}", "").chars().find(|c| is_out_of_place(*c))
        {
            Err(format!("{found:?} cannot stand in a URL; remove it or percent-encode it"))
        } else {
            Ok(Self(url))
        }
    }
}

#[derive(Clone)]
pub enum CodeFormat {
    Snake,
    ScreamingSnake,
    Pattern(String),
}

impl Value for CodeFormat {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        match string(tokens)?.as_str() {
            "snake_case" => Ok(Self::Snake),
            "SCREAMING_SNAKE_CASE" => Ok(Self::ScreamingSnake),
            pattern if pattern.contains('#') => Ok(Self::Pattern(pattern.to_owned())),
            _ => Err("unknown `code_format`; use \"snake_case\", \"SCREAMING_SNAKE_CASE\", or a \
                      pattern with `#` for each digit, such as \"ERR####\""
                .to_owned()),
        }
    }
}

impl CodeFormat {
    /// The runtime applies the same rule to nested types, which the macro cannot see.
    pub fn fits(&self, code: &str) -> bool {
        let is_words = |is_letter: fn(&u8) -> bool| {
            let is_word = |word: &str| {
                !word.is_empty() && word.bytes().all(|b| is_letter(&b) || b.is_ascii_digit())
            };
            code.as_bytes().first().is_some_and(is_letter) && code.split('_').all(is_word)
        };
        match self {
            Self::Snake => is_words(u8::is_ascii_lowercase),
            Self::ScreamingSnake => is_words(u8::is_ascii_uppercase),
            Self::Pattern(pattern) => {
                let fits = |(want, got): (u8, u8)| {
                    if want == b'#' { got.is_ascii_digit() } else { want == got }
                };
                pattern.len() == code.len() && pattern.bytes().zip(code.bytes()).all(fits)
            }
        }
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
