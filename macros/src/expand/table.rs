//! The static table of a type.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Ident;

use super::row::{code_hash, hash, row, row_name};
use super::shapes::Shapes;
use super::tokens::{layout, optional};
use super::types::is_generic;
use crate::attr::CodeFormat;
use crate::case::name_of;
use crate::model::{Kind, Model, Roles, Variant};

/// rustc's time grows with the square of an expression's size, but each const has a cost too.
const MAX_ROWS_IN_ONE_EXPRESSION: usize = 16;

pub fn table(model: &Model<'_>) -> TokenStream {
    let mut shapes = Shapes::default();
    let (mut items, mut rows) = (TokenStream::new(), Vec::new());
    let names_its_rows = names_its_rows(model);
    for (position, variant) in model.variants.iter().enumerate() {
        let details = shapes.details(model, variant);
        if let Some(public) = model.sent_as(variant) {
            let row = row(model, variant, public, &details);
            if names_its_rows {
                let name = row_name(position);
                items.extend(quote!(const #name: __apifault::Row = #row;));
                rows.push(name.into_token_stream());
            } else {
                rows.push(row);
            }
        } else {
            items.extend(wrapping(position, variant, &details));
        }
    }
    let (name, id) = (name_of(&model.input.ident), id(model));
    let code_bits = code_bits(model);
    let (options, shape_functions) = (options(model), shapes.functions);
    quote! {
        #items
        #shape_functions
        static __TABLE: __apifault::Table = __apifault::Table {
            name: #name,
            id: #id,
            rows: &[#(#rows),*],
            code_bits: #code_bits,
            options: &#options,
        };
    }
}

/// Whether each row is a const of its own. A `same_as` row needs a name to point at.
fn names_its_rows(model: &Model<'_>) -> bool {
    let mut rows = model.variants.iter().filter_map(|variant| model.sent_as(variant));
    model.variants.len() > MAX_ROWS_IN_ONE_EXPRESSION || rows.any(|row| row.same_as.is_some())
}

fn code_bits(model: &Model<'_>) -> u128 {
    let rows = model.variants.iter().filter_map(|variant| model.sent_as(variant));
    rows.fold(0, |bits, row| bits | 1 << (code_hash(&row.code.text) % u128::BITS))
}

fn options(model: &Model<'_>) -> TokenStream {
    let format = model.code_format.as_ref().map(code_format);
    let own_layout = model.body.as_ref().map(|_| layout(quote!(__Body)));
    let fields = [
        model.envelope.as_ref().map(layout).or(own_layout).map(|layout| quote!(layout: #layout)),
        model.docs_url.as_ref().map(|url| quote!(docs_url: __apifault::Some(#url))),
        model.domain.as_ref().map(|domain| quote!(domain: __apifault::Some(#domain))),
        format.map(|format| quote!(code_format: __apifault::Some(#format))),
        is_generic(model.input).then(|| quote!(is_generic: true)),
    ];
    let defaults = quote!(__apifault::DEFAULT_TABLE_OPTIONS);
    if fields.iter().all(Option::is_none) {
        return defaults;
    }
    // clippy would warn of defaults that no field takes.
    let defaults = fields.iter().any(Option::is_none).then(|| quote!(..#defaults));
    let fields = fields.into_iter().flatten();
    quote!(__apifault::TableOptions { #(#fields,)* #defaults })
}

/// A hash of all that the check across types looks at. It takes two types with one id for one.
fn id(model: &Model<'_>) -> u64 {
    let mut text = name_of(&model.input.ident);
    for variant in &model.variants {
        if model.is_enum() {
            let _ = write!(text, "|{}", name_of(variant.ident));
        }
        // Two wrappers of one name, from different modules, must not pass for one recursive type.
        if let Kind::Transparent { field, .. } = variant.kind {
            let _ = write!(text, " {}", variant.fields[field].ty.to_token_stream());
        }
        for ty in variant.roles().into_iter().flat_map(|roles| &roles.downcast_to) {
            let _ = write!(text, " {}", ty.to_token_stream());
        }
        if let Some(public) = model.sent_as(variant) {
            let (code, error_type, status) = (&public.code.text, &public.error_type, public.status);
            let (retry, is_public) = (public.retry as u8, matches!(variant.kind, Kind::Public(_)));
            let _ = write!(text, " {code} {error_type} {status} {retry} {is_public}");
            text.extend(public.grpc);
        }
    }
    hash(&text)
}

fn code_format(format: &CodeFormat) -> TokenStream {
    match format {
        CodeFormat::Snake => quote!(__apifault::CodeFormat::Snake),
        CodeFormat::ScreamingSnake => quote!(__apifault::CodeFormat::ScreamingSnake),
        CodeFormat::Kebab => quote!(__apifault::CodeFormat::Kebab),
        CodeFormat::Pascal => quote!(__apifault::CodeFormat::Pascal),
        CodeFormat::Camel => quote!(__apifault::CodeFormat::Camel),
        CodeFormat::Pattern(pattern) => quote!(__apifault::CodeFormat::Pattern(#pattern)),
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

fn wrapping(
    position: usize,
    variant: &Variant<'_>,
    details: &[TokenStream],
) -> Option<TokenStream> {
    let name = wrapping_name(position, variant)?;
    let Kind::Transparent { envelope, roles, .. } = &variant.kind else { return None };
    let (layout, has_roles) = (optional(envelope.as_ref().map(layout)), has_roles(roles));
    let headers = roles.headers.iter().map(|(name, _)| name);
    Some(quote! {
        static #name: __apifault::Wrapping = __apifault::Wrapping {
            table: &__TABLE,
            layout: #layout,
            headers: &[#(#headers),*],
            details: &[#(#details),*],
            has_roles: #has_roles,
        };
    })
}
