//! The helpers over names that both `model` and `expand` need.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Attribute;

/// Whether an identifier that starts a path is `wanted`.
pub fn mentions(tokens: TokenStream, wanted: &dyn Fn(&Ident) -> bool) -> bool {
    let mut colons = 0;
    tokens.into_iter().any(|token| {
        let follows_path = colons >= 2;
        colons = if matches!(&token, TokenTree::Punct(p) if p.as_char() == ':') {
            colons + 1
        } else {
            0
        };
        match token {
            TokenTree::Ident(ident) => !follows_path && wanted(&ident),
            TokenTree::Group(group) => mentions(group.stream(), wanted),
            _ => false,
        }
    })
}

/// A name with the derive's span, so that lints on it fire only at the original.
pub fn copy_of(ident: &Ident) -> Ident {
    let mut copy = ident.clone();
    copy.set_span(Span::call_site().located_at(ident.span()));
    copy
}

pub fn has_attribute(attrs: &[Attribute], name: &str) -> bool {
    attrs.iter().any(|attr| attr.path().is_ident(name))
}

/// A type or a path for a message, without the spaces that stand between its tokens.
pub fn as_written(syntax: &impl ToTokens) -> String {
    let text = syntax.to_token_stream().to_string();
    [(" :: ", "::"), (":: ", "::"), (" < ", "<"), (" >", ">"), (" ,", ",")]
        .into_iter()
        .fold(text, |text, (spaced, tight)| text.replace(spaced, tight))
}
