//! `__write_message`, for the variants whose text depends on the value.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::method::{Arm, Method};
use super::tokens::{binding, json_escaped, located_at, on_field};
use crate::model::{Field, Kind, Model, Wording};
use crate::template::{Argument, Piece, Placeholder};

pub fn method(model: &Model<'_>) -> Method {
    // All arms point at one key, so that rustc reports a missing `Display` once.
    let expose =
        exposed_by(model).map(|key| located_at(key, quote!(__apifault::expose(__out, self))));
    let out = || quote!(&mut __apifault::MessageWriter<'_>);
    Method::new(
        model,
        "__write_message",
        Some(out),
        || quote!(__apifault::fmt::Result),
        |variant| {
            let Kind::Public(public) = &variant.kind else { return None };
            match &public.wording {
                Wording::Template(pieces, literal) => {
                    Some(template(pieces, literal, &variant.fields))
                }
                Wording::Exposed(_) => Some((Vec::new(), expose.clone()?)),
                Wording::Description | Wording::Fixed(_) => None,
            }
        },
    )
}

/// The first `expose` key that takes effect.
pub fn exposed_by<'a>(model: &'a Model<'_>) -> Option<&'a syn::Path> {
    model.variants.iter().find_map(|variant| match &variant.kind {
        Kind::Public(public) => match &public.wording {
            Wording::Exposed(key) => Some(key),
            _ => None,
        },
        _ => None,
    })
}

/// Nested calls, each of which takes the writer, some constant text and what follows that text.
fn template(pieces: &[Piece], literal: &TokenStream, fields: &[Field<'_>]) -> Arm {
    let (mut used, mut out, mut plain) = (Vec::new(), quote!(__out), "");
    for piece in pieces {
        match piece {
            Piece::Text(text) => match json_escaped(text) {
                escaped if escaped == *text => plain = text,
                escaped => out = quote!(__apifault::escaped(#out, #text, #escaped)),
            },
            Piece::Placeholder(hole) => {
                for argument in [Some(&hole.value), hole.width.as_ref(), hole.precision.as_ref()] {
                    if let Some(Argument::Field(field)) = argument {
                        used.push(*field);
                    }
                }
                let (before, value) =
                    (std::mem::take(&mut plain), placeholder(hole, literal, fields));
                out = quote!(__apifault::placeholder(#out, #before, #value));
            }
        }
    }
    (used, quote!(__apifault::finish(#out, #plain)))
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
