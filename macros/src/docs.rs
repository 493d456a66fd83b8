//! Doc comments, as one text.

use quote::quote;
use syn::{Attribute, Expr, ExprLit, Lit, Meta};

#[derive(Clone)]
pub enum Doc {
    Text(String),
    /// A string expression, for a comment with a part that the macro cannot read.
    Expression(Box<Expr>),
}

/// `None` if there is no text.
pub fn text(attrs: &[Attribute]) -> Option<Doc> {
    let mut pieces = Vec::new();
    let mut literal = String::new();
    for comment in comments(attrs) {
        match comment {
            Ok(text) => literal.push_str(&text),
            Err(value) => {
                pieces.push(quote!(#literal, #value));
                literal.clear();
            }
        }
        literal.push('\n');
    }
    if pieces.is_empty() {
        let text = literal.trim();
        return (!text.is_empty()).then(|| Doc::Text(text.to_owned()));
    }
    let joined = quote!(__apifault::concat!(#(#pieces,)* #literal));
    Some(Doc::Expression(Box::new(Expr::Verbatim(joined))))
}

/// The text up to the first expression, such as an `include_str!`, that the macro cannot read.
pub fn readable_text(attrs: &[Attribute]) -> String {
    comments(attrs).map_while(Result::ok).collect::<Vec<_>>().join("\n")
}

pub fn first_paragraph(text: &str) -> String {
    let lines = text.trim_start_matches('\u{feff}').trim_start().lines().map(str::trim);
    lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Each `doc` attribute's text, or its expression if that is no literal.
fn comments(attrs: &[Attribute]) -> impl Iterator<Item = Result<String, &Expr>> {
    attrs.iter().filter(|attr| attr.path().is_ident("doc")).filter_map(|attr| {
        let Meta::NameValue(doc) = &attr.meta else { return None };
        let mut value = &doc.value;
        while let Expr::Group(group) = value {
            value = &group.expr;
        }
        Some(match value {
            Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => {
                Ok(without_block_stars(&text.value()))
            }
            other => Err(other),
        })
    })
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
