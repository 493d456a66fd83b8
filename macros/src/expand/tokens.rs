//! Small helpers over tokens and spans.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Generics, Ident};

use super::types::is_primitive;
use crate::model::Field;

/// The local name of a field. Its own name could shadow something, or be shadowed.
pub fn binding(field: usize) -> Ident {
    format_ident!("__field{field}")
}

/// `Option<&T>` for a field of type `T` or `Option<T>`.
pub fn present(fields: &[Field<'_>], index: usize) -> TokenStream {
    let (field, binding) = (&fields[index], binding(index));
    // Asking is slow to compile, and only a type with another name can be an `Option`.
    let value = match is_primitive(field.ty) {
        true => quote!(__apifault::Some(#binding)),
        false => quote!(__apifault::Field(#binding).present()),
    };
    on_field(field, value)
}

/// Moves `code` onto the field's type, so that the compiler reports its errors there.
pub fn on_field(field: &Field<'_>, code: TokenStream) -> TokenStream {
    located_at(field.ty, code)
}

/// The code keeps the derive's hygiene, and so stays exempt from the user's lints.
pub fn located_at(syntax: impl ToTokens, code: TokenStream) -> TokenStream {
    let Some([first, last]) = ends_of(syntax) else { return code };
    let code: Vec<_> = code.into_iter().collect();
    let count = code.len();
    // An expression's span runs from its first token to its last.
    let span_of = |at| if at + 1 == count && at > 0 { last } else { first };
    code.into_iter().enumerate().map(|(at, token)| with_span(token, span_of(at))).collect()
}

fn ends_of(syntax: impl ToTokens) -> Option<[Span; 2]> {
    let mut spans = syntax.into_token_stream().into_iter().map(|token| token.span());
    let first = spans.next()?;
    Some([first, spans.last().unwrap_or(first)].map(|span| Span::call_site().located_at(span)))
}

/// A copy of the user's tokens that raises none of their lints a second time.
pub fn as_generated(tokens: TokenStream) -> TokenStream {
    tokens.into_iter().map(|token| with_span(token, Span::call_site())).collect()
}

fn with_span(mut token: TokenTree, span: Span) -> TokenTree {
    if let TokenTree::Group(group) = &token {
        let inner = group.stream().into_iter().map(|token| with_span(token, span));
        token = Group::new(group.delimiter(), inner.collect()).into();
    }
    // Its span is what says which crate it means.
    if !matches!(&token, TokenTree::Ident(ident) if ident == "$crate") {
        token.set_span(span);
    }
    token
}

/// `tokens` with `'static` for each lifetime parameter of `generics`.
pub fn with_static_lifetimes(tokens: TokenStream, generics: &Generics) -> TokenStream {
    if generics.lifetimes().next().is_none() {
        return tokens;
    }
    let mut follows_quote = false;
    let replace = |token: TokenTree| {
        let is_lifetime = follows_quote;
        follows_quote = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\'');
        match token {
            TokenTree::Ident(name)
                if is_lifetime && generics.lifetimes().any(|own| own.lifetime.ident == name) =>
            {
                Ident::new("static", name.span()).into()
            }
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), with_static_lifetimes(group.stream(), generics))
                    .into()
            }
            other => other,
        }
    };
    tokens.into_iter().map(replace).collect()
}

pub fn layout(envelope: impl ToTokens) -> TokenStream {
    quote!(__apifault::Layout::of::<#envelope>())
}

pub fn optional(value: Option<impl ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(__apifault::Some(#value)),
        None => quote!(__apifault::None),
    }
}
