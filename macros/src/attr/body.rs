//! `body(ok = false, error(code, reason = message))`: an envelope in one line.

use std::fmt::Display;

use darling::FromMeta;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Ident, Lit, LitStr, Meta, Result, Token, parenthesized, token};

use crate::case::name_of;

/// Each word that stands for a part of the error, and the runtime's `Member` for it.
const WORDS: [(&str, &str); 8] = [
    ("code", "Code"),
    ("type", "Type"),
    ("message", "Message"),
    ("status", "Status"),
    ("retryable", "Retryable"),
    ("details", "Details"),
    ("param", "Param"),
    ("request_id", "RequestId"),
];

const MAX_DEPTH: usize = 16;

/// The members of an object, each with its key.
#[derive(Clone, Default)]
pub struct Body(pub Vec<(String, BodyMember)>);

#[derive(Clone)]
pub enum BodyMember {
    /// The name of the runtime's `Member`.
    Part(&'static str),
    Text(String),
    Bool(bool),
    Number(i64),
    Object(Body),
}

impl FromMeta for Body {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        let body =
            meta.require_list()?.parse_args_with(|input: ParseStream<'_>| object(input, 1))?;
        if body.0.is_empty() {
            let fix =
                "list its members, or write `envelope = apifault::envelope::Empty` for no body";
            return Err(darling::Error::custom(format!("`body` is empty; {fix}")));
        }
        Ok(body)
    }
}

fn object(input: ParseStream<'_>, depth: usize) -> Result<Body> {
    if depth > MAX_DEPTH {
        return Err(mistake(
            input,
            format!("`body` nests more than {MAX_DEPTH} deep; remove a level"),
        ));
    }
    let mut members = Vec::new();
    while !input.is_empty() {
        let (key, member) = member(input, depth)?;
        if members.iter().any(|(known, _)| *known == key) {
            return Err(mistake(input, format!("two members have the key {key:?}; remove one")));
        }
        members.push((key, member));
        if !input.is_empty() && input.parse::<Token![,]>().is_err() {
            return Err(mistake(input, "a comma is missing between two members; add one"));
        }
    }
    Ok(Body(members))
}

fn member(input: ParseStream<'_>, depth: usize) -> Result<(String, BodyMember)> {
    let key = if input.peek(LitStr) {
        input.parse::<LitStr>()?.value()
    } else {
        let expected = "expected a member; write it as `code`, `error = message` or `error(…)`";
        name_of(&Ident::parse_any(input).map_err(|_| mistake(input, expected))?)
    };
    let member = if input.peek(token::Paren) {
        let inner;
        parenthesized!(inner in input);
        BodyMember::Object(object(&inner, depth + 1)?)
    } else if input.parse::<Option<Token![=]>>()?.is_some() {
        value(input)?
    } else {
        part(&key, input)?
    };
    Ok((key, member))
}

fn value(input: ParseStream<'_>) -> Result<BodyMember> {
    let constant = match input.parse() {
        Ok(Lit::Str(text)) => Some(BodyMember::Text(text.value())),
        Ok(Lit::Bool(flag)) => Some(BodyMember::Bool(flag.value)),
        Ok(Lit::Int(number)) => number.base10_parse().ok().map(BodyMember::Number),
        Ok(_) => None,
        Err(_) => match Ident::parse_any(input) {
            Ok(word) => Some(part(&name_of(&word), input)?),
            Err(_) => None,
        },
    };
    constant.ok_or_else(|| {
        let fix = "write a part of the error such as `message`, a string, a bool or an `i64`";
        mistake(input, format!("a member of `body` cannot hold this value; {fix}"))
    })
}

fn part(word: &str, input: ParseStream<'_>) -> Result<BodyMember> {
    let found = WORDS.iter().find(|(known, _)| *known == word);
    found.map(|(_, member)| BodyMember::Part(member)).ok_or_else(|| {
        let words = WORDS.map(|(word, _)| word).join("`, `");
        let fix = format!("use one of `{words}`, as in `error = message`, or implement `Envelope`");
        mistake(input, format!("`{word}` is no part of an error; {fix}"))
    })
}

/// `input.error` would put "unexpected end of input" before some messages.
fn mistake(input: ParseStream<'_>, message: impl Display) -> Error {
    Error::new(input.span(), message)
}
