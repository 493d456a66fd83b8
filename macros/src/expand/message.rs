//! The call that writes a message whose text depends on the value.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::roles::Calls;
use super::tokens::{binding, located_at, on_field};
use super::types::is_primitive;
use crate::model::{Field, Kind, MessageSource, Variant};
use crate::template::{Argument, Piece, Placeholder};

/// All calls point at one `expose` key, so that rustc reports a missing `Display` once.
pub fn call(variant: &Variant<'_>, expose_key: Option<&syn::Path>) -> Option<Calls> {
    let Kind::Public(public) = &variant.kind else { return None };
    match &public.message {
        MessageSource::Template(pieces, literal) => {
            Some(template(pieces, literal, &variant.fields))
        }
        MessageSource::Exposed(_) => {
            let call = located_at(expose_key?, quote!(__apifault::expose(__slot, self)));
            let statements = quote!(#call;);
            Some(Calls { fields: Vec::new(), statements })
        }
        MessageSource::Function(function) => {
            let statements = quote!(__apifault::message_with(__slot, self, #function););
            Some(Calls { fields: Vec::new(), statements })
        }
        MessageSource::FunctionOfAField(function, field) => {
            let mut calls = Calls::default();
            calls.function_of_a_field("message_with", function, *field);
            Some(calls)
        }
        MessageSource::Description | MessageSource::Fixed(_) => None,
    }
}

fn template(pieces: &[Piece], literal: &TokenStream, fields: &[Field<'_>]) -> Calls {
    let (mut format, mut values, mut used) = (String::new(), Vec::new(), Vec::new());
    for piece in pieces {
        match piece {
            Piece::Text(text) => format.push_str(&text.replace('{', "{{").replace('}', "}}")),
            Piece::Placeholder(hole) => {
                format.push_str("{}");
                values.push(placeholder(hole, literal, fields));
                for argument in [Some(&hole.value), hole.width.as_ref(), hole.precision.as_ref()] {
                    if let Some(Argument::Field(field)) = argument {
                        used.push(*field);
                    }
                }
            }
        }
    }
    let statements =
        quote!(__apifault::message(__slot, __apifault::format_args!(#format, #(#values),*)););
    Calls { fields: used, statements }
}

/// Something whose `Display` is the placeholder's text.
fn placeholder(hole: &Placeholder, literal: &TokenStream, fields: &[Field<'_>]) -> TokenStream {
    // `wrap` is given a reference to the argument. Errors in its result point at the argument.
    let placed = |argument: &Argument, wrap: &dyn Fn(TokenStream) -> TokenStream| match argument {
        Argument::Field(field) => {
            on_field(&fields[*field], wrap(binding(*field).into_token_stream()))
        }
        Argument::Constant(name) => {
            let name = format_ident!("{name}");
            located_at(literal, wrap(quote!(&#name)))
        }
    };
    let members = &hole.members;
    let is_primitive = members.is_empty()
        && matches!(hole.value, Argument::Field(at) if is_primitive(fields[at].ty));
    let shown = |reference| match hole.format_trait {
        // Asking is slow to compile, and only a type with another name can lack `Display`.
        "Display" if !is_primitive => quote!(__apifault::placeholder(#reference)),
        _ => quote!(*#reference),
    };
    let value = if members.is_empty() {
        placed(&hole.value, &shown)
    } else {
        let outer = placed(&hole.value, &|reference| reference);
        located_at(literal, shown(quote!(&(#outer) #(.#members)*)))
    };
    if hole.spec.is_empty() {
        return value;
    }
    let [width, precision] = [&hole.width, &hole.precision]
        .map(|count| count.as_ref().map(|count| placed(count, &|reference| reference)).into_iter());
    let format = format!("{{:{}}}", hole.spec);
    quote! {
        __apifault::format_args!(
            #format, #value #(, width = __apifault::count(#width))* #(, precision = __apifault::count(#precision))*
        )
    }
}
