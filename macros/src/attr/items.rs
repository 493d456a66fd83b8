//! Cuts an attribute into its items, so that a broken one does not hide the others.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Expr, ExprLit, ExprPath, Ident, MacroDelimiter, Meta, MetaList, MetaNameValue, Path};

use crate::case::name_of;

/// The tokens between two commas.
pub type Item = Vec<TokenTree>;

/// Splits at each comma that is not between `<` and `>`.
pub fn split(tokens: TokenStream) -> Vec<Item> {
    let (mut items, mut item, mut open_angles) = (Vec::new(), Item::new(), 0_usize);
    for token in without_invisible_groups(tokens) {
        if let TokenTree::Punct(punct) = &token {
            match punct.as_char() {
                '<' => open_angles += 1,
                '>' => open_angles = open_angles.saturating_sub(1),
                ',' if open_angles == 0 => {
                    items.push(std::mem::take(&mut item));
                    continue;
                }
                _ => {}
            }
        }
        item.push(token);
    }
    items.push(item);
    items.retain(|item| !item.is_empty());
    items
}

/// A `macro_rules!` fragment arrives in such a group.
fn without_invisible_groups(tokens: TokenStream) -> Vec<TokenTree> {
    let (mut opened, mut streams) = (Vec::new(), vec![tokens.into_iter()]);
    while let Some(stream) = streams.last_mut() {
        match stream.next() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                streams.push(group.stream().into_iter());
            }
            Some(token) => opened.push(token),
            None => drop(streams.pop()),
        }
    }
    opened
}

/// `key`, `key(…)` or `key = …`. syn's own parser would refuse `envelope = Wrapped<T>`.
pub fn to_meta(key: &Ident, after_key: &[TokenTree]) -> Option<Meta> {
    let path = Path::from(Ident::new(&name_of(key), key.span()));
    match after_key {
        [] => Some(Meta::Path(path)),
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            let delimiter = MacroDelimiter::Paren(syn::token::Paren(group.delim_span()));
            Some(Meta::List(MetaList { path, delimiter, tokens: group.stream() }))
        }
        [TokenTree::Punct(equals), value @ ..] if equals.as_char() == '=' && !value.is_empty() => {
            let (eq_token, value) = (syn::Token![=](equals.span()), expression(value));
            Some(Meta::NameValue(MetaNameValue { path, eq_token, value }))
        }
        _ => None,
    }
}

/// No key takes anything but a literal or a path.
fn expression(value: &[TokenTree]) -> Expr {
    let tokens: TokenStream = match value {
        // rust-analyzer passes on a `macro_rules!` expression in brackets.
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => group.stream(),
        _ => value.iter().cloned().collect(),
    };
    if let Ok(lit) = syn::parse2(tokens.clone()) {
        Expr::Lit(ExprLit { attrs: Vec::new(), lit })
    } else if let Ok(path) = syn::parse2(tokens.clone()) {
        Expr::Path(ExprPath { attrs: Vec::new(), qself: None, path })
    } else {
        Expr::Verbatim(tokens)
    }
}

/// Empty for a bare key.
pub fn value_tokens(meta: &Meta) -> TokenStream {
    match meta {
        Meta::Path(_) => TokenStream::new(),
        Meta::List(list) => list.tokens.clone(),
        Meta::NameValue(pair) => pair.value.to_token_stream(),
    }
}
