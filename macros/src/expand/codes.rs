//! The enum that `codes = Name` asks for.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::derived_type::DerivedType;
use super::lints::allowances;
use super::tokens::{optional, with_static_lifetimes};
use super::types::{is_recursive, uses_parameters};
use crate::attr::CodesTrait;
use crate::case::name_of;
use crate::docs;
use crate::model::{Kind, Model, Variant};
use crate::names::{copy_of, has_attribute};

/// A set has the codes of its enum.
pub fn has_codes(derived: &DerivedType<'_>) -> Option<TokenStream> {
    let name = derived.model.codes.as_ref()?;
    Some(derived.implement(&quote!(__apifault::HasCodes), &quote!(type Code = #name;)))
}

/// The enum goes beside the error type, and the impls inside `const _`.
pub fn enum_and_impls(model: &Model<'_>, has_table: bool) -> (TokenStream, TokenStream) {
    let Some(name) = &model.codes else { return Default::default() };
    let crate_path = &model.crate_path;
    let private = quote!(#crate_path::__private);
    let owner = name_of(&model.input.ident);

    let [
        mut variants,
        mut to_text,
        mut from_text,
        mut from_nested,
        mut own,
        mut nested,
        mut owners,
    ] = [(); 7].map(|()| TokenStream::new());
    for variant in &model.variants {
        let ident = copy_of(variant.ident);
        match &variant.kind {
            Kind::Public(public) if public.same_as.is_none() => {
                let code = &public.code.text;
                let doc = doc(variant, &owner, "The code of");
                own.extend(quote!(__visit(Self::#ident);));
                variants.extend(quote!(#[doc = #doc] #ident,));
                to_text.extend(quote!(Self::#ident => #code,));
                from_text.extend(quote!(#code => __apifault::Some(Self::#ident),));
            }
            Kind::Transparent { field, .. } => {
                let Some(NestedCodes { pick, collect, .. }) =
                    NestedCodes::of(model, variant.fields[*field].ty)
                else {
                    continue;
                };
                let doc = doc(variant, &owner, "A code of the error in");
                nested.extend(
                    quote!(#pick::each(#collect, &mut |__code| __visit(Self::#ident(__code)));),
                );
                owners.extend(
                    quote!(if let Self::#ident(__code) = self { return #pick::owner(__code); }),
                );
                variants.extend(quote!(#[doc = #doc] #ident(#pick::Code),));
                to_text.extend(quote!(Self::#ident(__code) => #pick::text(__code),));
                from_nested
                    .extend(quote!(.or_else(|| #pick::find(__text, #collect).map(Self::#ident))));
            }
            Kind::Public(_) | Kind::Internal { .. } | Kind::Broken => {}
        }
    }

    let (visibility, doc) = (&model.input.vis, format!("The public codes of `{owner}`."));
    let non_exhaustive =
        has_attribute(&model.input.attrs, "non_exhaustive").then(|| quote!(#[non_exhaustive]));
    let allow = allowances(model);
    let declaration = quote! {
        #[doc = #doc]
        #[derive(#private::Debug, #private::PartialEq, #private::Eq, #private::Hash)]
        #non_exhaustive
        #allow
        #visibility enum #name { #variants }
    };
    let table = optional(has_table.then(|| quote!(&__TABLE)));
    let asked_for = model.codes_derive.iter().map(|wanted| implement(*wanted, name));
    let impls = quote! {
        #(#asked_for)*
        // Not derived: rust-analyzer would then fail to see that a nested type's code is `Copy`.
        #[automatically_derived]
        impl __apifault::Copy for #name {}
        #[automatically_derived]
        impl __apifault::Clone for #name {
            fn clone(&self) -> Self {
                *self
            }
        }
        #[automatically_derived]
        impl __apifault::Code for #name {
            fn as_str(self) -> &'static __apifault::str {
                match self { #to_text }
            }
            fn from_code(__text: &__apifault::str) -> __apifault::Option<Self> {
                match __text { #from_text _ => __apifault::None #from_nested }
            }
            fn __each(__visit: &mut dyn __apifault::FnMut(Self)) {
                #own
                #nested
            }
            fn __owner(self) -> __apifault::Option<&'static __apifault::Table> {
                #owners
                #table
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

/// How to reach the codes of the type in a `transparent` field.
pub struct NestedCodes {
    pub ty: TokenStream,
    pub pick: TokenStream,
    pub collect: TokenStream,
}

impl NestedCodes {
    /// `None` for a type that an enum beside the error cannot hold.
    pub fn of(model: &Model<'_>, ty: &syn::Type) -> Option<Self> {
        if uses_parameters(model.input, ty) || is_recursive(model.input, ty) {
            return None;
        }
        let crate_path = &model.crate_path;
        let private = quote!(#crate_path::__private);
        let ty = with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
        let found = quote!({ use #private::NoCodes as _; #private::CodesProbe::<#ty>::FOUND });
        let link = super::nested::link(&ty, &quote!(__apifault::Level<0>));
        Some(Self {
            pick: quote!(<#private::CodesIf<#found> as #private::PickCode<#ty>>),
            collect: quote!(#link.collect),
            ty,
        })
    }
}

/// The first paragraph and the links' definitions: the rest could hold doctests, to be run twice.
pub fn doc(variant: &Variant<'_>, owner: &str, otherwise: &str) -> String {
    let text = docs::readable_text(variant.attrs);
    let paragraph = docs::first_paragraph(&text);
    if paragraph.is_empty() || paragraph.contains("```") {
        return format!("{otherwise} `{}`.", name_of(variant.ident));
    }
    let definitions =
        text.lines().map(str::trim).filter(|line| line.starts_with('[') && line.contains("]: "));
    let doc = definitions.fold(paragraph, |doc, line| format!("{doc}\n\n{line}"));
    doc.replace("Self::", &format!("{owner}::"))
}

/// Only on request: these would collide with impls that a user has written by hand.
fn implement(wanted: CodesTrait, name: &Ident) -> TokenStream {
    let implementation = match wanted {
        CodesTrait::FromStr => quote! {
            impl __apifault::FromStr for #name {
                type Err = __apifault::UnknownCode;
                fn from_str(__text: &__apifault::str) -> __apifault::Result<Self, __apifault::UnknownCode> {
                    __apifault::parse_code(__text)
                }
            }
        },
        CodesTrait::Serialize => quote! {
            impl __apifault::Serialize for #name {
                fn serialize<__S: __apifault::Serializer>(&self, __out: __S) -> __apifault::Result<__S::Ok, __S::Error> {
                    __out.serialize_str(__apifault::Code::as_str(*self))
                }
            }
        },
        CodesTrait::Deserialize => quote! {
            impl<'__de> __apifault::Deserialize<'__de> for #name {
                fn deserialize<__D: __apifault::Deserializer<'__de>>(__from: __D) -> __apifault::Result<Self, __D::Error> {
                    __apifault::deserialize_code(__from)
                }
            }
        },
    };
    quote!(#[automatically_derived] #implementation)
}
