//! The enum that `codes = Name` asks for.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};

use super::bounds::{is_recursive, uses_parameters};
use super::tokens::with_static_lifetimes;
use super::{Target, allow_deprecated, has_attribute};
use crate::case::name_of;
use crate::model::Kind;

/// The enum goes beside the error type, and the impls inside `const _`.
pub fn enum_and_impls(target: &Target<'_>) -> (TokenStream, TokenStream) {
    let model = target.model;
    let Some(name) = &model.codes else { return Default::default() };
    let crate_path = &model.crate_path;
    let private = quote!(#crate_path::__private);
    let owner = name_of(&model.input.ident);

    let [mut variants, mut to_text, mut from_text, mut from_nested] =
        [(); 4].map(|()| TokenStream::new());
    for variant in &model.variants {
        // A copy with the derive's span, so that lints on the name fire only at the original.
        let mut ident = variant.ident.clone();
        ident.set_span(Span::call_site().located_at(ident.span()));
        match &variant.kind {
            Kind::Public(public) => {
                let code = &public.code.text;
                let doc = format!("The code of `{}`.", name_of(variant.ident));
                variants.extend(quote!(#[doc = #doc] #ident,));
                to_text.extend(quote!(Self::#ident => #code,));
                from_text.extend(quote!(#code => __apifault::Some(Self::#ident),));
            }
            Kind::Transparent { field, .. } => {
                let ty = variant.fields[*field].ty;
                if uses_parameters(model, ty) || is_recursive(model, ty) {
                    continue;
                }
                let ty = with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
                let found =
                    quote!({ use #private::NoCodes as _; #private::CodesProbe::<#ty>::FOUND });
                let pick = quote!(<#private::CodesIf<#found> as #private::PickCode<#ty>>);
                let doc = format!("A code of the error in `{}`.", name_of(variant.ident));
                variants.extend(quote!(#[doc = #doc] #ident(#pick::Code),));
                to_text.extend(quote!(Self::#ident(__code) => #pick::text(__code),));
                from_nested.extend(quote! {
                    .or_else(|| {
                        #pick::find(__text, |__collector| __apifault::Nested::<#ty>::NEW.gather(__collector))
                            .map(Self::#ident)
                    })
                });
            }
            Kind::Internal { .. } | Kind::Broken => {}
        }
    }

    let (visibility, doc) = (&model.input.vis, format!("The public codes of `{owner}`."));
    let non_exhaustive =
        has_attribute(&model.input.attrs, "non_exhaustive").then(|| quote!(#[non_exhaustive]));
    let allow = allow_deprecated(model);
    let declaration = quote! {
        #[doc = #doc]
        #[derive(#private::Debug, #private::Clone, #private::Copy, #private::PartialEq, #private::Eq, #private::Hash)]
        #non_exhaustive
        #allow
        #visibility enum #name { #variants }
    };
    let has_codes = target.implement(&quote!(__apifault::HasCodes), &quote!(type Code = #name;));
    let impls = quote! {
        #has_codes
        #[automatically_derived]
        impl __apifault::Code for #name {
            fn as_str(self) -> &'static __apifault::str {
                match self { #to_text }
            }
            fn from_code(__text: &__apifault::str) -> __apifault::Option<Self> {
                match __text { #from_text _ => __apifault::None #from_nested }
            }
        }
        #[automatically_derived]
        impl __apifault::Display for #name {
            fn fmt(&self, __out: &mut __apifault::fmt::Formatter<'_>) -> __apifault::fmt::Result {
                __out.pad(__apifault::Code::as_str(*self))
            }
        }
    };
    (declaration, impls)
}
