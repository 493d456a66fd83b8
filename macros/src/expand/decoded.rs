//! The enum that `decoded = Name` asks for: each public code, with its details as owned fields.

use std::cmp::Reverse;
use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Member};

use super::codes::{NestedCodes, doc};
use super::derived_type::DerivedType;
use super::lints::allowances;
use super::owned::owned;
use super::tokens::{layout, on_field, optional, with_static_lifetimes};
use super::types::{is_option, means_the_same_outside};
use crate::case::name_of;
use crate::model::{Field, Kind, Model, Variant};
use crate::names::{copy_of, has_attribute};

struct DecodedField {
    position: usize,
    name: Option<Ident>,
    ty: TokenStream,
    value: TokenStream,
}

/// A set is decoded as its enum is.
pub fn has_decoded(derived: &DerivedType<'_>) -> Option<TokenStream> {
    let name = derived.model.decoded.as_ref()?;
    Some(derived.implement(&quote!(__apifault::HasDecoded), &quote!(type Decoded = #name;)))
}

/// The enum goes beside the error type, and the impls inside `const _`.
pub fn enum_and_impls(model: &Model<'_>, has_table: bool) -> (TokenStream, TokenStream) {
    let Some(name) = &model.decoded else { return Default::default() };
    let crate_path = &model.crate_path;
    let private = quote!(#crate_path::__private);
    let owner = name_of(&model.input.ident);
    let mut senders = HashMap::<&str, Vec<&Variant<'_>>>::new();
    for variant in &model.variants {
        if let Some(public) = model.sent_as(variant) {
            senders.entry(&public.code.text).or_default().push(variant);
        }
    }

    let (mut variants, mut own, mut nested) = (TokenStream::new(), TokenStream::new(), Vec::new());
    for variant in &model.variants {
        let (decoded_fields, envelope) = match &variant.kind {
            Kind::Public(public) if public.same_as.is_none() => {
                let others = senders[&*public.code.text]
                    .iter()
                    .filter(|other| !std::ptr::eq(**other, variant));
                let all: Vec<_> = [variant].into_iter().chain(others.copied()).collect();
                (details(model, &all, &private), &public.envelope)
            }
            Kind::Transparent { field, envelope, .. } => {
                let Some(inner) = inner(model, variant, *field, &private) else { continue };
                let mut decoded_fields = details(model, &[variant], &private);
                decoded_fields.push(inner);
                decoded_fields.sort_by_key(|field| field.position);
                (decoded_fields, envelope)
            }
            Kind::Public(_) | Kind::Internal { .. } | Kind::Broken => continue,
        };
        let (ident, doc) = (copy_of(variant.ident), doc(variant, &owner, "The error"));
        let (fields, values) = fields_and_values(&decoded_fields);
        variants.extend(quote!(#[doc = #doc] #ident #fields,));
        let value = quote!(__apifault::Some(Self::#ident #values));
        match model.sent_as(variant).map(|public| &public.code.text) {
            Some(code) => own.extend(quote!(#code => #value,)),
            None => {
                let envelope = optional(envelope.as_ref().map(layout));
                let read =
                    quote!({ let __received = __received.within(&__TABLE, #envelope); #value });
                nested.push((Reverse(decoded_fields.len()), read));
            }
        }
    }
    // Of two variants around one type, the one that adds nothing would fit every response.
    nested.sort_by_key(|(fields, _)| *fields);
    let nested = nested.into_iter().map(|(_, read)| read);

    let (visibility, doc) = (&model.input.vis, format!("`{owner}`, as a client reads it."));
    let non_exhaustive =
        has_attribute(&model.input.attrs, "non_exhaustive").then(|| quote!(#[non_exhaustive]));
    let allow = allowances(model);
    let declaration = quote! {
        #[doc = #doc]
        #[derive(#private::Debug)]
        #non_exhaustive
        #allow
        #visibility enum #name { #variants }
    };
    let body = match has_table {
        true => quote! {
            let __own = || -> __apifault::Option<Self> {
                let __received = __received.among_rows(&__TABLE);
                match &*__received.code() { #own _ => __apifault::None }
            };
            __own() #(.or_else(|| #nested))*
        },
        false => quote!(__apifault::None),
    };
    let impls = quote! {
        #[automatically_derived]
        impl __apifault::Decoded for #name {
            fn __decode(__received: __apifault::Received<'_>) -> __apifault::Option<Self> { #body }
        }
    };
    (declaration, impls)
}

/// A field for each key of the variants that send one code.
fn details(
    model: &Model<'_>,
    senders: &[&Variant<'_>],
    private: &TokenStream,
) -> Vec<DecodedField> {
    let mut keys = Vec::<(Option<&str>, usize, Vec<&Field<'_>>)>::new();
    for variant in senders {
        for (key, at) in variant.roles().into_iter().flat_map(|roles| roles.all_details()) {
            match keys.iter_mut().find(|known| known.0 == key) {
                Some(known) => known.2.push(&variant.fields[at]),
                None => keys.push((key, at, vec![&variant.fields[at]])),
            }
        }
    }
    let decoded_fields = keys.into_iter().map(|(key, position, fields)| {
        let type_of = |field: &Field<'_>| match means_the_same_outside(model.input, field.ty) {
            true => with_static_lifetimes(owned(field.ty, private), &model.input.generics),
            false => quote!(#private::Value),
        };
        let (first, ty) = (fields[0], type_of(fields[0]));
        let is_one_type = fields.iter().all(|other| type_of(other).to_string() == ty.to_string());
        let ty = match is_one_type {
            false => quote!(#private::Value),
            true if fields.len() < senders.len() && !is_option(first.ty) => {
                quote!(#private::Option<#ty>)
            }
            true => ty,
        };
        let key = optional(key);
        let read = on_field(first, quote!(__received.detail(#key)));
        DecodedField { position, name: name(first), ty, value: quote!(#read?) }
    });
    decoded_fields.collect()
}

fn inner(
    model: &Model<'_>,
    variant: &Variant<'_>,
    position: usize,
    private: &TokenStream,
) -> Option<DecodedField> {
    let field = &variant.fields[position];
    let NestedCodes { ty, pick, collect } = NestedCodes::of(model, field.ty)?;
    let found = quote!({ use #private::NotDecoded as _; #private::DecodedProbe::<#ty>::FOUND });
    let decoded = quote!(<#private::DecodedIf<#found> as #private::PickDecoded<#ty, #pick::Code>>);
    let value = quote!(#decoded::read(__received, |__text| #pick::find(__text, #collect))?);
    Some(DecodedField { position, name: name(field), ty: quote!(#decoded::Value), value })
}

fn name(field: &Field<'_>) -> Option<Ident> {
    match &field.member {
        Member::Named(ident) => Some(copy_of(ident)),
        Member::Unnamed(_) => None,
    }
}

/// The variant has the form of its first field. One of a `same_as` variant may need a new name.
fn fields_and_values(decoded_fields: &[DecodedField]) -> (TokenStream, TokenStream) {
    let (types, values) = (
        decoded_fields.iter().map(|field| &field.ty),
        decoded_fields.iter().map(|field| &field.value),
    );
    match decoded_fields.first() {
        None => Default::default(),
        Some(DecodedField { name: None, .. }) => (quote!((#(#types),*)), quote!((#(#values),*))),
        Some(_) => {
            let mut names = Vec::new();
            for (at, field) in decoded_fields.iter().enumerate() {
                let own = field.name.clone().filter(|name| !names.contains(name));
                names.push(own.unwrap_or_else(|| format_ident!("detail_{at}")));
            }
            (
                quote!({ #(#[doc = "As it was sent."] #names: #types),* }),
                quote!({ #(#names: #values),* }),
            )
        }
    }
}
