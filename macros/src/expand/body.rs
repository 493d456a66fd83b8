//! The envelope that `body(…)` describes.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::derived_type::DerivedType;
use crate::attr::{Body, BodyMember};

/// The table names `__Body`, since a static cannot name a generic type.
pub fn envelope(derived: &DerivedType<'_>) -> Option<TokenStream> {
    let members = members(derived.model.body.as_ref()?);
    let constants = quote! {
        const BODY: __apifault::Members = #members;
        const SHOULD_RETRY_HEADER: __apifault::bool = false;
    };
    let of_the_type = derived.implement(&quote!(__apifault::Envelope), &constants);
    let of_the_table = derived.set.is_none().then(|| {
        quote! {
            struct __Body;
            impl __apifault::Envelope for __Body { #constants }
        }
    });
    Some(quote!(#of_the_table #of_the_type))
}

fn members(body: &Body) -> TokenStream {
    let members = body.0.iter().map(|(key, member)| {
        let member = match member {
            BodyMember::Part(name) => {
                let name = format_ident!("{name}");
                quote!(#name)
            }
            BodyMember::Text(text) => quote!(Text(#text)),
            BodyMember::Bool(flag) => quote!(Bool(#flag)),
            BodyMember::Number(number) => quote!(Number(#number)),
            BodyMember::Object(inner) => {
                let inner = members(inner);
                quote!(Object(#inner))
            }
        };
        quote!((#key, __apifault::Member::#member))
    });
    quote!(&[#(#members),*])
}
