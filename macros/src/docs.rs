//! Doc comments, as one string expression. The runtime takes the first paragraph.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Expr, ExprLit, Lit, Meta};

/// `None` if there is no text.
pub fn text(attrs: &[Attribute]) -> Option<TokenStream> {
    let mut pieces = Vec::new();
    let mut literal = String::new();
    for attr in attrs {
        let Meta::NameValue(doc) = &attr.meta else { continue };
        if !doc.path.is_ident("doc") {
            continue;
        }
        let mut value = &doc.value;
        while let Expr::Group(group) = value {
            value = &group.expr;
        }
        if let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = value {
            literal.push_str(&without_block_stars(&text.value()));
        } else {
            pieces.push(quote!(#literal, #value));
            literal.clear();
        }
        literal.push('\n');
    }
    if pieces.is_empty() {
        let text = literal.trim();
        return (!text.is_empty()).then(|| text.to_token_stream());
    }
    Some(quote!(__apifault::concat!(#(#pieces,)* #literal)))
}

/// Takes off the margin of a `/** … */` comment whose lines all start with a star.
fn without_block_stars(comment: &str) -> String {
    let Some((first, rest)) = comment.split_once('\n') else { return comment.to_owned() };
    let rest = rest.trim_end().lines().map(str::trim_start);
    if !rest.clone().all(|line| line.is_empty() || line.starts_with('*')) {
        return comment.trim().to_owned();
    }
    let rest = rest.map(|line| line.strip_prefix('*').unwrap_or(line));
    std::iter::once(first).chain(rest).collect::<Vec<_>>().join("\n").trim().to_owned()
}
