//! The one match that covers every variant. It yields a row's position, or the inner error.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::method::pattern;
use super::table::wrapping_name;
use super::tokens::{binding, located_at, on_field};
use crate::model::{Kind, Model, Variant};

pub fn declared(model: &Model<'_>) -> TokenStream {
    let has_rows = model.variants.iter().any(|v| !matches!(v.kind, Kind::Transparent { .. }));
    let early_return = has_rows.then(|| quote!(return));
    let mut rows = (0..).map(Literal::usize_suffixed);
    let arms = model.variants.iter().enumerate().map(|(position, variant)| {
        if let Kind::Transparent { field, .. } = variant.kind {
            let pattern = pattern(model, variant, [field]);
            let inner = on_field(&variant.fields[field], binding(field).to_token_stream());
            let declared = match wrapping_name(position, variant) {
                Some(wrapping) => quote!(Wrapped(&#wrapping, #inner)),
                None => quote!(Forward(&__TABLE, #inner)),
            };
            return quote!(#pattern => #early_return __apifault::Declared::#declared,);
        }
        let row = rows.next();
        let Some((field, held)) = held(variant) else {
            let pattern = pattern(model, variant, []);
            return quote!(#pattern => #row,);
        };
        let (pattern, binding) = (pattern(model, variant, [field]), binding(field));
        let candidates = variant.roles().into_iter().flat_map(|roles| &roles.downcast_to).map(|ty| {
            let by_holder = located_at(ty, quote!(#binding.downcast_ref()));
            quote!(<#ty as __apifault::Findable>::candidate(#by_holder))
        });
        quote! {
            #pattern => match __apifault::find(#held, &[#(#candidates),*]) {
                __apifault::Some(__inner) => return __apifault::Declared::Forward(&__TABLE, __inner),
                __apifault::None => #row,
            },
        }
    });
    let matched = quote!(match *self { #(#arms)* });
    if has_rows { quote!(__apifault::Declared::Own(&__TABLE, #matched)) } else { matched }
}

/// A `downcast` field is logged with its contexts, even if the type is no `Error` itself.
pub fn as_error(model: &Model<'_>) -> TokenStream {
    let holders = model.variants.iter().filter_map(|variant| {
        let (field, held) = held(variant)?;
        let pattern = pattern(model, variant, [field]);
        Some(quote!(if let #pattern = *self { return __apifault::MaybeError(self).cause_or(#held); }))
    });
    quote!(#(#holders)* __apifault::MaybeError(self).cause())
}

/// The `downcast` field, and the `&dyn Error` in it.
fn held(variant: &Variant<'_>) -> Option<(usize, TokenStream)> {
    let field = variant.roles()?.downcast.as_ref()?.field;
    let binding = binding(field);
    Some((field, on_field(&variant.fields[field], quote!(__apifault::held(#binding)))))
}
