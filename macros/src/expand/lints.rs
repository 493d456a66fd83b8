//! What generated code does about the user's lints: raises ours, and keeps others quiet.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Attribute, Data, Type};

use super::bounds::{is_recursive, uses_parameters};
use super::tokens::{self, as_generated, with_static_lifetimes};
use crate::model::{Model, Warning};

/// A derive cannot warn, but an unfulfilled `expect` does, and shows its reason. Using a deprecated
/// item would read better, but its `warn` attribute is an error under `forbid(deprecated)`, with or
/// without a mistake.
pub fn warnings(model: &Model<'_>) -> TokenStream {
    let warnings = model.warnings.iter().filter_map(|Warning { span, text, if_api_error }| {
        let lint = Ident::new("dropping_copy_types", *span);
        let fulfilment = match if_api_error {
            Some(ty) if !stands_alone(model, ty) => return None,
            Some(ty) => {
                let ty = as_generated(with_static_lifetimes(
                    ty.to_token_stream(),
                    &model.input.generics,
                ));
                let found = quote!(__apifault::ApiErrorProbe::<#ty>::FOUND);
                // The lint skips code that has the derive's span.
                let call = quote_spanned!(*span=> __drop(#found));
                quote!(use __apifault::drop as __drop; #call;)
            }
            None => TokenStream::new(),
        };
        Some(quote! {
            #[warn(warnings)]
            #[expect(#lint, reason = #text)]
            const _: fn() = || { #fulfilment };
        })
    });
    warnings.collect()
}

/// Whether the type means the same outside the impl. A macro in it could expand to anything.
fn stands_alone(model: &Model<'_>, ty: &Type) -> bool {
    !uses_parameters(model, ty)
        && !is_recursive(model, ty)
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

/// Only where the type has or uses something deprecated, since it would clash with a `forbid`.
pub fn allow_deprecated(model: &Model<'_>) -> Option<TokenStream> {
    let mentions = |attrs: &[Attribute]| {
        attrs.iter().any(|attr| match &attr.meta {
            syn::Meta::List(list)
                if list.path.is_ident("allow") || list.path.is_ident("expect") =>
            {
                tokens::mentions(list.tokens.clone(), &|ident: &Ident| ident == "deprecated")
            }
            meta => meta.path().is_ident("deprecated"),
        })
    };
    let in_fields = |fields: &syn::Fields| fields.iter().any(|field| mentions(&field.attrs));
    let is_needed = mentions(&model.input.attrs)
        || match &model.input.data {
            Data::Enum(data) => {
                data.variants.iter().any(|v| mentions(&v.attrs) || in_fields(&v.fields))
            }
            Data::Struct(data) => in_fields(&data.fields),
            Data::Union(_) => false,
        };
    is_needed.then(|| quote!(#[allow(deprecated)]))
}
