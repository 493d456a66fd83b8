//! Writes the code for a checked model.
//!
//! Everything but the `codes` enum is inside `const _`, and reaches its dependencies through one
//! import, so that it neither adds names to the user's module nor depends on any there.

mod bounds;
mod codes;
mod declared;
mod decoded;
mod frameworks;
mod lints;
mod message;
mod method;
mod nested;
mod owned;
mod profile;
mod roles;
mod rows;
mod shapes;
mod table;
mod tokens;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Generics, parse_quote};

use self::lints::allowances;
use crate::model::Model;

pub fn implementation(model: &Model<'_>) -> TokenStream {
    let target = Target { model, generics: bounds::generics(model) };
    let table = table::table(model);
    let (declared, as_error) = (declared::declared(model), declared::as_error(model));
    let (warnings, status_import) = (lints::warnings(model), lints::use_status_import(model));
    let generic_check = nested::check_on_instantiation(model);
    let methods = roles::methods(model).into_iter();
    let (methods, parts): (TokenStream, TokenStream) =
        methods.filter_map(|method| method.write(&target)).unzip();
    let catalog_methods = nested::method();
    let (catalog_items, check) = nested::items_and_check(&target);
    let api_error = target.implement(
        &quote!(__apifault::ApiError),
        &quote! {
            fn as_error(&self) -> __apifault::Option<&(dyn __apifault::Error + '_)> {
                #as_error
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
    let items = quote!(#table #api_error #parts #catalog_items #warnings #status_import);
    target.finish(&items, Some(&check))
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
    target.finish(&api_error, None)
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

    /// An impl with one more parameter than the type has.
    fn implement_with(
        &self,
        parameter: &TokenStream,
        trait_path: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        if self.generics.params.is_empty() {
            let (self_type, where_clause) = (self.self_type(), &self.generics.where_clause);
            return quote!(#[automatically_derived] impl<#parameter> #trait_path for #self_type #where_clause { #body });
        }
        let mut generics = self.generics.clone();
        generics.params.push(parse_quote!(#parameter));
        implement(&generics, trait_path, &self.self_type(), body)
    }

    /// `check` is the constant's value. A placeholder has none, and no table.
    fn finish(&self, items: &TokenStream, check: Option<&TokenStream>) -> TokenStream {
        let has_table = check.is_some();
        let crate_path = &self.model.crate_path;
        let frameworks = frameworks::impls(self);
        let (codes_enum, codes_impls) = codes::enum_and_impls(self, has_table);
        let (decoded_enum, decoded_impls) = decoded::enum_and_impls(self, has_table);
        let allow = allowances(self.model);
        quote! {
            #codes_enum
            #decoded_enum
            #allow
            const _: () = {
                use #crate_path::__private::prelude::*;
                #items
                #frameworks
                #codes_impls
                #decoded_impls
                #check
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

fn has_attribute(attrs: &[Attribute], name: &str) -> bool {
    attrs.iter().any(|attr| attr.path().is_ident(name))
}
