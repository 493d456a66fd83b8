//! The static table of a type's rows.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Ident;

use super::profile::{Profile, Profiles};
use super::shapes::{self, Shapes};
use super::tokens::{layout, optional};
use crate::attr::CodeFormat;
use crate::case::{letters_and_digits, name_of};
use crate::model::{Kind, Model, Public, Roles, Variant};

pub fn table(model: &Model<'_>) -> TokenStream {
    let name = name_of(&model.input.ident);
    let mut identity = name.clone();
    let (mut profiles, mut shapes) = (Profiles::new(model), Shapes::default());
    let rows = model
        .variants
        .iter()
        .filter_map(|v| row(model, v, &mut identity, &mut profiles, &mut shapes));
    let rows: Vec<_> = rows.collect();
    let profiles = profiles.constants;
    let id = hash(&identity);
    let variants = model.variants.iter().enumerate();
    let wrappings: TokenStream =
        variants.filter_map(|(at, v)| wrapping(model, at, v, &mut shapes)).collect();
    let shapes = shapes.functions;
    let code_format = model.code_format.as_ref().map(|format| match format {
        CodeFormat::Snake => quote!(__apifault::CodeFormat::Snake),
        CodeFormat::ScreamingSnake => quote!(__apifault::CodeFormat::ScreamingSnake),
        CodeFormat::Kebab => quote!(__apifault::CodeFormat::Kebab),
        CodeFormat::Pascal => quote!(__apifault::CodeFormat::Pascal),
        CodeFormat::Camel => quote!(__apifault::CodeFormat::Camel),
        CodeFormat::Pattern(pattern) => quote!(__apifault::CodeFormat::Pattern(#pattern)),
    });
    let unusual = [
        model.envelope.as_ref().map(layout).map(|layout| quote!(layout: #layout,)),
        model.docs_url.as_ref().map(|url| quote!(docs_url: __apifault::Some(#url),)),
        model.domain.as_ref().map(|domain| quote!(domain: __apifault::Some(#domain),)),
        code_format.map(|format| quote!(code_format: __apifault::Some(#format),)),
        super::bounds::is_generic(model).then(|| quote!(is_generic: true,)),
    ];
    let unusual = unusual.into_iter().flatten();
    quote! {
        #profiles
        #wrappings
        #shapes
        static __TABLE: __apifault::Table = __apifault::Table {
            name: #name, id: #id, rows: &[#(#rows),*], #(#unusual)* ..__apifault::Table::PLAIN
        };
    }
}

/// The name of the static for a `transparent` variant that does more than forward.
pub fn wrapping_name(position: usize, variant: &Variant<'_>) -> Option<Ident> {
    let Kind::Transparent { envelope, roles, .. } = &variant.kind else { return None };
    (envelope.is_some() || has_roles(roles)).then(|| format_ident!("__WRAPPING{position}"))
}

fn has_roles(roles: &Roles) -> bool {
    !roles.detail.is_empty() || !roles.headers.is_empty()
}

fn wrapping<'a>(
    model: &Model<'_>,
    position: usize,
    variant: &'a Variant<'_>,
    shapes: &mut Shapes<'a>,
) -> Option<TokenStream> {
    let name = wrapping_name(position, variant)?;
    let Kind::Transparent { envelope, roles, .. } = &variant.kind else { return None };
    let (layout, has_roles) = (optional(envelope.as_ref().map(layout)), has_roles(roles));
    let headers = roles.headers.iter().map(|(name, _)| name);
    let details = shapes::slice(&shapes.of(model, variant));
    Some(quote! {
        static #name: __apifault::Wrapping = __apifault::Wrapping {
            table: &__TABLE,
            layout: #layout,
            headers: &[#(#headers),*],
            details: #details,
            has_roles: #has_roles,
        };
    })
}

/// The declaration that a variant is sent as.
pub fn public_of<'a>(model: &'a Model<'_>, variant: &'a Variant<'_>) -> Option<&'a Public> {
    match &variant.kind {
        Kind::Public(public) => Some(public),
        Kind::Internal { target, .. } => public_of(model, &model.variants[(*target)?]),
        Kind::Transparent { .. } | Kind::Broken => None,
    }
}

/// Also adds what makes the variant distinct to `identity`.
fn row<'a>(
    model: &'a Model<'_>,
    variant: &'a Variant<'_>,
    identity: &mut String,
    profiles: &mut Profiles<'a>,
    shapes: &mut Shapes<'a>,
) -> Option<TokenStream> {
    let name = if model.is_enum() { name_of(variant.ident) } else { String::new() };
    // Two wrappers of one name, from different modules, must not pass for one recursive type.
    if let Kind::Transparent { field, .. } = variant.kind {
        let _ = write!(identity, "|{name} {}", variant.fields[field].ty.to_token_stream());
    }
    for ty in variant.roles().into_iter().flat_map(|roles| &roles.downcast_to) {
        let _ = write!(identity, "|{name} {}", ty.to_token_stream());
    }
    let public = public_of(model, variant)?;
    let (code, Public { error_type, status, doc, .. }) = (&public.code.text, public);
    let profile = Profile::new(model, variant, public, shapes.of(model, variant));
    let (retry, is_public) = (public.retry as u8, profile.internal_code.is_none());
    let _ = write!(identity, "|{name} {code} {error_type} {status} {retry} {is_public}");
    identity.extend(public.grpc);
    let (code_hash, profile) = (hash(&letters_and_digits(code)), profiles.place(profile));
    Some(quote!(__apifault::Row {
        name: #name, code: #code, code_hash: #code_hash, error_type: #error_type, doc: #doc,
        profile: #profile
    }))
}

/// FNV-1a. Every crate's tables meet in one check, so the hash must be the same everywhere.
fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    // The check uses the low bits, which FNV mixes least.
    hash ^ (hash >> 32)
}
