//! What generated code does about the user's lints: raises ours, and keeps others quiet.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::{Data, Meta, Token, Type};

use super::tokens::{as_generated, with_static_lifetimes};
use super::types::{is_recursive, uses_parameters};
use crate::model::{Model, Warning};

pub fn warnings(model: &Model<'_>) -> TokenStream {
    let warnings = model.warnings.iter().filter_map(|Warning { span, text, if_api_error }| {
        let probe = match if_api_error {
            Some(ty) if !stands_alone(model, ty) => return None,
            Some(ty) => {
                let ty = with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
                Some(quote!(__apifault::ApiErrorProbe::<#ty>::FOUND))
            }
            None => None,
        };
        Some(warning_unless(*span, text, probe))
    });
    warnings.collect()
}

/// A warning, unless `probe` is a value whose type is `Copy`.
///
/// A derive cannot warn, but an unfulfilled `expect` does, and shows its reason. Using a deprecated
/// item would read better, but its `warn` attribute is an error under `forbid(deprecated)`, with or
/// without a mistake.
pub fn warning_unless(span: Span, text: &str, probe: Option<TokenStream>) -> TokenStream {
    let lint = Ident::new("dropping_copy_types", span);
    let fulfilment = probe.map(|probe| {
        // The lint skips code that has the derive's span.
        let call = quote_spanned!(span=> __drop(#probe));
        quote!(use __apifault::drop as __drop; #call;)
    });
    quote! {
        #[warn(warnings)]
        #[expect(#lint, reason = #text)]
        const _: fn() = || { #fulfilment };
    }
}

/// Whether the type means the same outside the impl. A macro in it could expand to anything.
fn stands_alone(model: &Model<'_>, ty: &Type) -> bool {
    !uses_parameters(model.input, ty)
        && !is_recursive(model.input, ty)
        && !ty.to_token_stream().to_string().contains('!')
}

/// Uses the module's import of `StatusCode`, if it has one: the macro reads the name itself.
pub fn use_status_import(model: &Model<'_>) -> Option<TokenStream> {
    model.names_status_code.then(|| {
        quote! {
            const _: () = {
                use __apifault::StatusCode;
                {
                    use self::*;
                    let _: __apifault::Option<&StatusCode>;
                }
            };
        }
    })
}

/// The user's own `allow`s, since generated code names their fields' types again. `deprecated` is
/// there only if the type has or uses something deprecated: it would clash with a `forbid`.
pub fn allowances(model: &Model<'_>) -> TokenStream {
    let (variants, own_fields) = match &model.input.data {
        Data::Enum(data) => (Some(&data.variants), None),
        Data::Struct(data) => (None, Some(&data.fields)),
        Data::Union(_) => (None, None),
    };
    let variants = || variants.into_iter().flatten();
    let fields = variants().map(|variant| &variant.fields).chain(own_fields).flatten();
    let attrs = (model.input.attrs.iter())
        .chain(variants().flat_map(|variant| &variant.attrs))
        .chain(fields.flat_map(|field| &field.attrs));
    let mut lints = BTreeMap::new();
    for attr in attrs {
        match attr.path().get_ident().map(Ident::to_string).as_deref() {
            Some("deprecated") => drop(lints.insert("deprecated".to_owned(), quote!(deprecated))),
            Some("allow" | "expect") => {
                let listed = attr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
                let names =
                    listed.into_iter().flatten().filter(|meta| matches!(meta, Meta::Path(_)));
                lints.extend(
                    names
                        .map(|name| as_generated(name.to_token_stream()))
                        .map(|name| (name.to_string(), name)),
                );
            }
            _ => {}
        }
    }
    let names = lints.values();
    if lints.is_empty() { TokenStream::new() } else { quote!(#[allow(#(#names),*)]) }
}
