//! Writes the code for a checked model.
//!
//! Everything but the `codes` enum is inside `const _`, and reaches its dependencies through one
//! import, so that it neither adds names to the user's module nor depends on any there.

mod body;
mod bounds;
mod codes;
mod declared;
mod decoded;
mod derived_type;
mod frameworks;
mod hidden_details;
mod lints;
mod message;
mod method;
mod nested;
mod owned;
mod roles;
mod row;
mod shapes;
mod table;
mod tokens;
mod types;

use proc_macro2::TokenStream;
use quote::quote;

use self::derived_type::DerivedType;
use crate::model::Model;

pub fn implementation(model: &Model<'_>) -> TokenStream {
    let derived = DerivedType { model, generics: bounds::generics(model) };
    let table = table::table(model);
    let (declared, as_error) = (declared::declared(model), declared::as_error(model));
    let (warnings, status_import) = (lints::warnings(model), lints::use_status_import(model));
    let hidden_details = hidden_details::warnings(model);
    let generic_check = nested::check_on_instantiation(model);
    let methods = roles::methods(model);
    let frameworks = frameworks::impls(&derived, roles::are_plain(&methods));
    let (methods, parts): (TokenStream, TokenStream) =
        methods.iter().map(|method| method.write(&derived)).unzip();
    let tree_method = nested::tree_method();
    let (links, check) = (nested::links(&derived), nested::check(&derived));
    let api_error = derived.implement(
        &quote!(__apifault::ApiError),
        &quote! {
            fn as_error(&self) -> __apifault::Option<&(dyn __apifault::Error + '_)> {
                #as_error
            }
            fn __declared(&self) -> __apifault::Declared<'_> {
                #generic_check
                #declared
            }
            #methods
            #tree_method
        },
    );
    let items = quote! {
        #table #api_error #parts #links #warnings #hidden_details #status_import #frameworks
    };
    finish(&derived, &items, Some(&check))
}

/// Everything that `implementation` promises, for a type whose declaration has mistakes.
pub fn placeholder(model: &Model<'_>) -> TokenStream {
    let derived = DerivedType { model, generics: bounds::without_fields(model) };
    let api_error = derived.implement(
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
    let frameworks = frameworks::impls(&derived, false);
    finish(&derived, &quote!(#api_error #frameworks), None)
}

/// Adds what is written with or without a mistake. A placeholder has no `check`, and no table.
fn finish(
    derived: &DerivedType<'_>,
    items: &TokenStream,
    check: Option<&TokenStream>,
) -> TokenStream {
    let has_table = check.is_some();
    let crate_path = &derived.model.crate_path;
    let envelope = body::envelope(derived);
    let (codes_enum, codes_impls) = codes::enum_and_impls(derived, has_table);
    let (decoded_enum, decoded_impls) = decoded::enum_and_impls(derived, has_table);
    let allow = lints::allowances(derived.model);
    quote! {
        #codes_enum
        #decoded_enum
        #allow
        const _: () = {
            use #crate_path::__private::prelude::*;
            #items
            #envelope
            #codes_impls
            #decoded_impls
            #check
        };
    }
}
