//! The statements that write a message whose text depends on the value.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::method::Arm;
use super::tokens::{binding, json_escaped, located_at, on_field};
use crate::model::{Field, Kind, MessageSource, Model, Variant};
use crate::template::{Argument, Piece, Placeholder};

/// All arms point at one `expose` key, so that rustc reports a missing `Display` once.
pub fn statements(variant: &Variant<'_>, expose_key: Option<&syn::Path>) -> Option<Arm> {
    let Kind::Public(public) = &variant.kind else { return None };
    match &public.message {
        MessageSource::Template(pieces, literal) => {
            Some(template(pieces, literal, &variant.fields))
        }
        MessageSource::Exposed(_) => {
            let call = located_at(expose_key?, quote!(__apifault::expose(__out, self)));
            Some((Vec::new(), quote!(#call;)))
        }
        MessageSource::Description | MessageSource::Fixed(_) => None,
    }
}

/// The first `expose` key that takes effect.
pub fn exposed_by<'a>(model: &'a Model<'_>) -> Option<&'a syn::Path> {
    model.variants.iter().find_map(|variant| match &variant.kind {
        Kind::Public(public) => match &public.message {
            MessageSource::Exposed(key) => Some(key),
            _ => None,
        },
        _ => None,
    })
}

/// A placeholder's call also takes the text around it, if that needs no escaping.
fn template(pieces: &[Piece], literal: &TokenStream, fields: &[Field<'_>]) -> Arm {
    fn plain(piece: Option<&Piece>) -> &str {
        match piece {
            Some(Piece::Text(text)) if json_escaped(text) == *text => text,
            _ => "",
        }
    }
    let (mut used, mut statements) = (Vec::new(), Vec::new());
    for (at, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Text(text) if plain(Some(piece)).is_empty() => {
                let escaped = json_escaped(text);
                statements.push(quote!(__apifault::escaped(__out, #text, #escaped)));
            }
            Piece::Text(_) => {}
            Piece::Placeholder(hole) => {
                for argument in [Some(&hole.value), hole.width.as_ref(), hole.precision.as_ref()] {
                    if let Some(Argument::Field(field)) = argument {
                        used.push(*field);
                    }
                }
                let before = plain(pieces.first().filter(|_| at == 1));
                let (value, after) =
                    (placeholder(hole, literal, fields), plain(pieces.get(at + 1)));
                statements.push(quote!(__apifault::placeholder(__out, #before, #value, #after)));
            }
        }
    }
    (used, quote!(#(#statements;)*))
}

/// A reference to something whose `Display` is the placeholder's text.
fn placeholder(hole: &Placeholder, literal: &TokenStream, fields: &[Field<'_>]) -> TokenStream {
    let placed = |argument: &Argument, wrap: &dyn Fn(TokenStream) -> TokenStream| match argument {
        Argument::Field(field) => {
            on_field(&fields[*field], wrap(binding(*field).into_token_stream()))
        }
        Argument::Constant(name) => {
            let name = format_ident!("{name}");
            located_at(literal, wrap(quote!(&#name)))
        }
    };
    let reference = |argument: &Argument| placed(argument, &|reference| reference);
    if hole.spec.is_empty() {
        return reference(&hole.value);
    }
    let value = placed(&hole.value, &|reference| match hole.format_trait {
        "Display" => quote!(__apifault::shown(#reference)),
        _ => quote!(*#reference),
    });
    let [width, precision] =
        [&hole.width, &hole.precision].map(|count| count.as_ref().map(reference).into_iter());
    let format = format!("{{:{}}}", hole.spec);
    quote! {
        &__apifault::format_args!(
            #format, #value #(, width = __apifault::count(#width))* #(, precision = __apifault::count(#precision))*
        )
    }
}
