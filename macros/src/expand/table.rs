//! The static table of a type.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::rows::Rows;
use super::shapes::Shapes;
use super::tokens::{layout, optional};
use crate::attr::CodeFormat;
use crate::case::name_of;
use crate::model::{Kind, Model, Public, Roles, Variant};

pub fn table(model: &Model<'_>) -> TokenStream {
    let mut rows = Rows::new(&name_of(&model.input.ident));
    model.variants.iter().for_each(|variant| rows.add(model, variant));
    let variants = model.variants.iter().enumerate();
    let wrappings: TokenStream =
        variants.filter_map(|(at, v)| wrapping(model, at, v, &mut rows.shapes)).collect();
    let (id, options) = (rows.id(), options(model, rows.profiles.slice()));
    let shapes = rows.shapes.slice();
    let Rows { text, numbers, code_bits, shapes: Shapes { functions, .. }, .. } = rows;
    quote! {
        #wrappings
        #functions
        static __TABLE: __apifault::Table = __apifault::Table {
            id: #id, code_bits: #code_bits, text: #text,
            rows: &[#(#numbers),*], shapes: #shapes, options: #options
        };
    }
}

fn options(model: &Model<'_>, profiles: Option<TokenStream>) -> TokenStream {
    let code_format = model.code_format.as_ref().map(|format| match format {
        CodeFormat::Snake => quote!(__apifault::CodeFormat::Snake),
        CodeFormat::ScreamingSnake => quote!(__apifault::CodeFormat::ScreamingSnake),
        CodeFormat::Kebab => quote!(__apifault::CodeFormat::Kebab),
        CodeFormat::Pascal => quote!(__apifault::CodeFormat::Pascal),
        CodeFormat::Camel => quote!(__apifault::CodeFormat::Camel),
        CodeFormat::Pattern(pattern) => quote!(__apifault::CodeFormat::Pattern(#pattern)),
    });
    let unusual = [
        profiles.map(|profiles| quote!(profiles: #profiles,)),
        model.envelope.as_ref().map(layout).map(|layout| quote!(layout: #layout,)),
        model.docs_url.as_ref().map(|url| quote!(docs_url: __apifault::Some(#url),)),
        model.domain.as_ref().map(|domain| quote!(domain: __apifault::Some(#domain),)),
        code_format.map(|format| quote!(code_format: __apifault::Some(#format),)),
        super::bounds::is_generic(model).then(|| quote!(is_generic: true,)),
    ];
    let unusual: Vec<_> = unusual.into_iter().flatten().collect();
    match unusual.is_empty() {
        true => quote!(__apifault::NO_OPTIONS),
        false => quote!(&__apifault::Options { #(#unusual)* ..*__apifault::NO_OPTIONS }),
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
    let details = shapes.of(model, variant);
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
