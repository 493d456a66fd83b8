//! Finds a name among tokens.

use proc_macro2::{Ident, TokenStream, TokenTree};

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
