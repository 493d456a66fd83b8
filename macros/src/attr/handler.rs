//! Reads `#[apifault::utoipa::errors(...)]`, and the handler below it.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, Meta, MetaList, Path, Signature, Token, Visibility, parenthesized};

use super::{ends_in, items};
use crate::errors::Errors;
use crate::model::Host;

/// The names of statuses that no error has, besides those that are written as numbers.
const SUCCESSES: [&str; 3] = ["OK", "CREATED", "NO_CONTENT"];

pub struct Handler {
    pub crate_path: Path,
    /// Empty if the errors are to come from the return type.
    pub list: Vec<Listed>,
    pub route: Route,
    pub signature: Signature,
    /// The handler's tokens before and after the brackets of `#[utoipa::path(…)]`.
    pub around: [TokenStream; 2],
}

/// A type in the list.
pub struct Listed {
    pub ty: Path,
    /// `None` stands for all of them.
    pub variants: Option<Vec<Ident>>,
}

/// `utoipa::path(…)`, without its `responses(…)`.
pub struct Route {
    pub attribute: MetaList,
    pub responses: Vec<TokenStream>,
}

impl Handler {
    pub fn new(arguments: TokenStream, item: TokenStream, errors: &mut Errors) -> Option<Self> {
        let (crate_path, list) = read_list(arguments, errors);
        let tokens = Vec::from_iter(item);
        // The body can be long, and is not ours to read.
        let head = tokens.split_last().map_or(&[][..], |(_, head)| head);
        let signature = |tokens: ParseStream<'_>| {
            let _ = (Attribute::parse_outer(tokens)?, tokens.parse::<Visibility>()?);
            tokens.parse()
        };
        let Ok(signature) = signature.parse2(quote!(#(#head)*)) else {
            errors.at_the_attribute(
                "`errors` goes on a handler; move it above a function's `#[utoipa::path]`",
            );
            return None;
        };
        let found = head.iter().enumerate().find_map(|(at, token)| Some((at, Route::of(token)?)));
        let Some((at, route)) = found else {
            errors.at_the_attribute(
                "`errors` needs `#[utoipa::path(…)]` below it; move it above that attribute, or add one",
            );
            return None;
        };
        let around = [&tokens[..at], &tokens[at + 1..]].map(|part| quote!(#(#part)*));
        Some(Self { crate_path, list, route, signature, around })
    }
}

impl Route {
    /// `token` may be the brackets of an attribute.
    fn of(token: &TokenTree) -> Option<Self> {
        let TokenTree::Group(brackets) = token else { return None };
        let meta =
            (brackets.delimiter() == Delimiter::Bracket).then(|| syn::parse2(brackets.stream()))?;
        let mut attribute = match meta.ok().filter(|meta: &Meta| ends_in(meta.path(), "path"))? {
            Meta::List(list) => list,
            // actix-web's own attribute can say all that utoipa needs.
            Meta::Path(path) => syn::parse_quote!(#path()),
            Meta::NameValue(_) => return None,
        };
        let mut own = Vec::from_iter(attribute.tokens);
        let is_the_list = |pair: &[TokenTree]| matches!(pair, [TokenTree::Ident(key), TokenTree::Group(_)] if key == "responses");
        let mut responses = Vec::new();
        if let Some(at) = own.windows(2).position(is_the_list) {
            // With the comma after it, if there is one.
            let end = own.len().min(at + 3);
            if let Some(TokenTree::Group(list)) = own.drain(at..end).nth(1) {
                responses
                    .extend(items::split(list.stream()).into_iter().map(|one| quote!(#(#one)*)));
            }
        }
        attribute.tokens = quote!(#(#own)*);
        Some(Self { attribute, responses })
    }

    /// Those that can have the status of an error. A `pending` one is a 202.
    pub fn possible_errors(&self) -> impl Iterator<Item = &TokenStream> {
        self.responses.iter().filter(|response| match (*response).clone().into_iter().next() {
            Some(TokenTree::Group(members)) => !status_in(&members).is_some_and(|status| {
                status.parse().is_ok_and(|number: u16| number < 400 && number != 202)
                    || SUCCESSES.contains(&&*status)
            }),
            _ => true,
        })
    }
}

/// The last token of `status = …`.
fn status_in(members: &Group) -> Option<String> {
    let is_the_status =
        |member: &items::Item| matches!(&member[0], TokenTree::Ident(key) if key == "status");
    Some(items::split(members.stream()).into_iter().find(is_the_status)?.last()?.to_string())
}

fn read_list(arguments: TokenStream, errors: &mut Errors) -> (Path, Vec<Listed>) {
    let (mut crate_path, mut list) = (Host::Full.path(), Vec::new());
    for item in items::split(arguments) {
        let tokens = quote!(#(#item)*);
        let other_name = |tokens: ParseStream<'_>| {
            let _ = (tokens.parse::<Token![crate]>()?, tokens.parse::<Token![=]>()?);
            tokens.parse::<Path>()
        };
        if let Ok(path) = other_name.parse2(tokens.clone()) {
            crate_path = path;
            continue;
        }
        match read_listed.parse2(tokens.clone()) {
            Ok(listed) if listed.variants.as_ref().is_some_and(Vec::is_empty) => {
                errors.at(tokens, "this lists no variant; name some, or remove the brackets to list them all");
            }
            Ok(listed) => list.push(listed),
            Err(_) => errors.at(
                tokens,
                "malformed list; write a type, or `Type(Variant, Variant)`, with a comma between two types",
            ),
        }
    }
    (crate_path, list)
}

fn read_listed(tokens: ParseStream<'_>) -> syn::Result<Listed> {
    let ty = tokens.parse()?;
    if tokens.is_empty() {
        return Ok(Listed { ty, variants: None });
    }
    let inside;
    parenthesized!(inside in tokens);
    let variants = Punctuated::<Ident, Token![,]>::parse_terminated(&inside)?;
    Ok(Listed { ty, variants: Some(variants.into_iter().collect()) })
}
