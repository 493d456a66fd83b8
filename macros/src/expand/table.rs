//! The static table of a type's rows.

use std::fmt::Write;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::has_attribute;
use super::tokens::optional;
use crate::attr::CodeFormat;
use crate::case::name_of;
use crate::model::{HeaderSource, Kind, Model, Public, RetryClass, Variant, Wording};

pub fn table(model: &Model<'_>) -> TokenStream {
    let name = name_of(&model.input.ident);
    let mut identity = name.clone();
    let rows: Vec<_> =
        model.variants.iter().filter_map(|variant| row(model, variant, &mut identity)).collect();
    let id = Literal::u64_unsuffixed(hash(&identity));
    let layout = match &model.envelope {
        Some(envelope) => quote!(__apifault::Layout::of::<#envelope>()),
        None => quote!(__apifault::Layout::of::<__apifault::Standard>()),
    };
    let docs_url = optional(model.docs_url.as_ref());
    let code_format = optional(model.code_format.as_ref().map(|format| match format {
        CodeFormat::Snake => quote!(__apifault::CodeFormat::Snake),
        CodeFormat::ScreamingSnake => quote!(__apifault::CodeFormat::ScreamingSnake),
        CodeFormat::Pattern(pattern) => quote!(__apifault::CodeFormat::Pattern(#pattern)),
    }));
    let is_generic = super::bounds::is_generic(model);
    quote! {
        static __CACHE: __apifault::Cache = __apifault::Cache::new();
        static __TABLE: __apifault::Table = __apifault::Table {
            name: #name,
            id: #id,
            rows: &[#(#rows),*],
            layout: #layout,
            docs_url: #docs_url,
            code_format: #code_format,
            is_generic: #is_generic,
            cache: || &__CACHE,
        };
    }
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
fn row(model: &Model<'_>, variant: &Variant<'_>, identity: &mut String) -> Option<TokenStream> {
    let name = if model.is_enum() { name_of(variant.ident) } else { String::new() };
    // Two wrappers of one name, from different modules, must not pass for one recursive type.
    if let Kind::Transparent { field, .. } = variant.kind {
        let _ = write!(identity, "|{name} {}", variant.fields[field].ty.to_token_stream());
    }
    let public = public_of(model, variant)?;
    let Public { error_type, status, doc, roles, .. } = public;
    let code = &public.code.text;
    let internal_code = match &variant.kind {
        Kind::Internal { code, .. } => Some(&code.text),
        _ => None,
    };
    let is_own = internal_code.is_none();
    let _ = write!(
        identity,
        "|{name} {code:?} {error_type:?} {status} {} {is_own}",
        public.retry as u8
    );

    let (code_hash, status) =
        (Literal::u64_unsuffixed(hash(code)), Literal::u16_unsuffixed(*status));
    let mut row = quote! {
        name: #name, code: #code, code_hash: #code_hash, error_type: #error_type, status: #status,
        doc: #doc,
    };
    row.extend(match public.retry {
        RetryClass::Never => None,
        RetryClass::Always => Some(quote!(retry: __apifault::RetryClass::Always,)),
        RetryClass::Conditional => Some(quote!(retry: __apifault::RetryClass::Conditional,)),
        RetryClass::Pending => Some(quote!(retry: __apifault::RetryClass::Pending,)),
    });
    row.extend(match &public.wording {
        Wording::Fixed(text) => Some(quote!(wording: __apifault::Wording::Fixed(#text),)),
        Wording::Template(_) | Wording::Exposed(_) if is_own => {
            Some(quote!(wording: __apifault::Wording::Written,))
        }
        _ => None,
    });
    row.extend(public.wait_ms.map(|wait| quote!(wait_ms: __apifault::Some(#wait),)));
    row.extend(public.group.as_ref().map(|group| quote!(group: __apifault::Some(#group),)));
    row.extend(internal_code.map(|code| quote!(internal_code: __apifault::Some(#code),)));
    if !roles.headers.is_empty() {
        let headers = roles.headers.iter().map(|(name, source)| match source {
            HeaderSource::Fixed(value) => quote!((#name, __apifault::Some(#value))),
            HeaderSource::Field(_) => quote!((#name, __apifault::None)),
        });
        row.extend(quote!(headers: &[#(#headers),*],));
    }
    if is_own {
        row.extend(roles.has_body_fields().then(|| quote!(body_fields: true,)));
        row.extend(roles.retry_after.as_ref().map(|_| quote!(wait_field: true,)));
        row.extend(roles.rate_limit.as_ref().map(|_| quote!(rate_limit_field: true,)));
    }
    if has_attribute(variant.attrs, "deprecated") {
        row.extend(quote!(deprecated: true,));
    }
    Some(quote!(__apifault::Row { #row ..__apifault::Row::PLAIN }))
}

/// FNV-1a. Every crate's tables meet in one check, so the hash must be the same everywhere.
fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    // The check uses the low bits, which FNV mixes least.
    hash ^ (hash >> 32)
}
