//! `__write_message`, for the variants whose text depends on the value.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::match_some;
use super::tokens::{binding, json_escaped, located_at, on_field};
use crate::model::{Field, Kind, Model, Wording};
use crate::template::{Piece, Placeholder};

pub fn method(model: &Model<'_>) -> Option<TokenStream> {
    let otherwise = quote!(__apifault::ApiError::__declared(self).write_message(__out));
    let body = match_some(model, &otherwise, |variant| {
        let Kind::Public(public) = &variant.kind else { return None };
        match &public.wording {
            Wording::Template(pieces) => Some(template(pieces, &variant.fields)),
            // One arm's worth of code, whatever the number of variants, reports a missing
            // `Display` once.
            Wording::Exposed(_) => Some((Vec::new(), quote!(__expose(__out)))),
            Wording::Description | Wording::Fixed(_) => None,
        }
    })?;
    let expose = exposed_by(model).map(|key| {
        let call = located_at(key, quote!(__apifault::expose(__out, self)));
        quote!(let __expose = |__out: &mut __apifault::MessageWriter<'_>| #call;)
    });
    Some(quote! {
        fn __write_message(&self, __out: &mut __apifault::MessageWriter<'_>) -> __apifault::fmt::Result {
            #expose
            #body
        }
    })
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

fn template(pieces: &[Piece], fields: &[Field<'_>]) -> (Vec<usize>, TokenStream) {
    let mut used = Vec::new();
    let statements = pieces.iter().map(|piece| match piece {
        Piece::Text(text) => match json_escaped(text) {
            escaped if escaped == *text => quote!(__out.plain(#text);),
            escaped => quote!(__out.escaped(#text, #escaped);),
        },
        Piece::Placeholder(hole) => {
            used.extend(
                [Some(hole.field), hole.width_field, hole.precision_field].into_iter().flatten(),
            );
            placeholder(hole, fields)
        }
    });
    let body = quote!({ #(#statements)* __out.finish() });
    (used, body)
}

fn placeholder(hole: &Placeholder, fields: &[Field<'_>]) -> TokenStream {
    let value = binding(hole.field);
    if hole.spec.is_empty() {
        let value = on_field(&fields[hole.field], value.into_token_stream());
        return quote!(__apifault::placeholder(__out, #value););
    }
    let value = on_field(&fields[hole.field], quote!(*#value));
    let count = |field: usize| {
        let value = on_field(&fields[field], binding(field).into_token_stream());
        quote!(__apifault::count(#value))
    };
    let width = hole.width_field.map(count).into_iter();
    let precision = hole.precision_field.map(count).into_iter();
    let format = format!("{{:{}}}", hole.spec);
    quote! {
        __out.format(__apifault::format_args!(#format, #value #(, width = #width)* #(, precision = #precision)*));
    }
}
