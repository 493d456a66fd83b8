//! Writes the code for a checked model.
//!
//! Everything but the `codes` enum is inside `const _`, and reaches its dependencies through one
//! import, so that it neither adds names to the user's module nor depends on any there.

mod bounds;
mod codes;
mod frameworks;
mod message;
mod method;
mod nested;
mod profile;
mod roles;
mod table;
mod tokens;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Data, Generics, Ident};

use self::method::pattern;
use self::tokens::{binding, on_field};
use crate::model::{Kind, Model};

pub fn implementation(model: &Model<'_>) -> TokenStream {
    let target = Target { model, generics: bounds::generics(model) };
    let table = table::table(model);
    let declared = declared(model);
    let generic_check = nested::check_on_instantiation(model);
    let methods = [message::method(model)].into_iter().chain(roles::methods(model));
    let (methods, parts): (TokenStream, TokenStream) =
        methods.filter_map(|method| method.write(&target)).unzip();
    let catalog_methods = nested::methods(model);
    let catalog_items = nested::items(&target);
    let api_error = target.implement(
        &quote!(__apifault::ApiError),
        &quote! {
            #[inline]
            fn code(&self) -> &__apifault::str {
                __apifault::ApiError::__declared(self).code()
            }
            #[inline]
            fn status(&self) -> __apifault::StatusCode {
                __apifault::ApiError::__declared(self).status()
            }
            fn as_error(&self) -> __apifault::Option<&(dyn __apifault::Error + '_)> {
                __apifault::MaybeError(self).cause()
            }
            #[inline]
            fn __declared(&self) -> __apifault::Declared<'_> {
                #generic_check
                #declared
            }
            #methods
            #catalog_methods
        },
    );
    target.finish(&quote!(#table #api_error #parts #catalog_items))
}

/// Everything that `implementation` promises, for a type whose declaration has mistakes.
pub fn placeholder(model: &Model<'_>) -> TokenStream {
    let target = Target { model, generics: bounds::without_fields(model) };
    let api_error = target.implement(
        &quote!(__apifault::ApiError),
        &quote! {
            fn code(&self) -> &__apifault::str {
                __apifault::Declared::ByHand.code()
            }
            fn status(&self) -> __apifault::StatusCode {
                __apifault::Declared::ByHand.status()
            }
        },
    );
    target.finish(&api_error)
}

/// The derived type, with the bounds that its impls need.
struct Target<'a> {
    model: &'a Model<'a>,
    generics: Generics,
}

impl Target<'_> {
    fn self_type(&self) -> TokenStream {
        let ident = &self.model.input.ident;
        let arguments = self.model.input.generics.split_for_impl().1;
        quote!(#ident #arguments)
    }

    fn implement(&self, trait_path: &TokenStream, body: &TokenStream) -> TokenStream {
        implement(&self.generics, trait_path, &self.self_type(), body)
    }

    fn finish(&self, items: &TokenStream) -> TokenStream {
        let crate_path = &self.model.crate_path;
        let frameworks = frameworks::impls(self);
        let (codes_enum, codes_impls) = codes::enum_and_impls(self);
        let allow = allow_deprecated(self.model);
        quote! {
            #codes_enum
            #allow
            const _: () = {
                use #crate_path::__private::{self as __apifault, methods::*};
                #items
                #frameworks
                #codes_impls
            };
        }
    }
}

fn implement(
    generics: &Generics,
    trait_path: &TokenStream,
    self_type: &TokenStream,
    body: &TokenStream,
) -> TokenStream {
    let (parameters, _, where_clause) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #parameters #trait_path for #self_type #where_clause {
            #body
        }
    }
}

/// The one match that covers every variant. It yields a row's position, or the inner error.
fn declared(model: &Model<'_>) -> TokenStream {
    let has_rows = model.variants.iter().any(|v| !matches!(v.kind, Kind::Transparent { .. }));
    let early_return = has_rows.then(|| quote!(return));
    let mut rows = (0..).map(proc_macro2::Literal::usize_suffixed);
    let arms = model.variants.iter().map(|variant| match variant.kind {
        Kind::Transparent { field, .. } => {
            let pattern = pattern(model, variant, [field]);
            let inner = on_field(&variant.fields[field], binding(field).to_token_stream());
            quote!(#pattern => #early_return __apifault::Declared::Forward(&__TABLE, #inner),)
        }
        _ => {
            let (pattern, row) = (pattern(model, variant, []), rows.next());
            quote!(#pattern => #row,)
        }
    });
    let matched = quote!(match *self { #(#arms)* });
    if has_rows { quote!(__apifault::Declared::Own(&__TABLE, #matched)) } else { matched }
}

fn has_attribute(attrs: &[Attribute], name: &str) -> bool {
    attrs.iter().any(|attr| attr.path().is_ident(name))
}

/// Only where the type has or uses something deprecated, since it would clash with a `forbid`.
fn allow_deprecated(model: &Model<'_>) -> Option<TokenStream> {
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
