//! Writes the code for a checked model.
//!
//! Everything but the enums that it declares is inside `const _`, and reaches its dependencies through one
//! import, so that it neither adds names to the user's module nor depends on any there.

mod body;
mod bounds;
mod codes;
mod declared;
mod decoded;
mod derived_type;
mod frameworks;
mod handler;
mod hidden_details;
mod lints;
mod message;
mod method;
mod nested;
mod owned;
mod roles;
mod row;
mod set_checks;
mod sets;
mod shapes;
mod table;
mod tokens;
mod types;

use proc_macro2::TokenStream;
use quote::quote;

use self::derived_type::DerivedType;
pub use self::handler::handler;
use crate::model::Model;

pub fn implementation(model: &Model<'_>) -> TokenStream {
    let types = DerivedType::all(model, bounds::generics);
    let (table, impls) = (table::table(model), types.iter().map(impls));
    let (warnings, status_import) = (lints::warnings(model), lints::use_status_import(model));
    let (hidden_details, lost_impls) =
        (hidden_details::warnings(model), set_checks::check_for_lost_impls(model));
    let items = quote!(#table #(#impls)* #warnings #hidden_details #status_import #lost_impls);
    // What holds for the enum holds for its sets.
    finish(model, &types, &items, Some(&nested::check(&types[0])))
}

fn impls(derived: &DerivedType<'_>) -> TokenStream {
    let (declared, as_error) = (declared::declared(derived), declared::as_error(derived));
    let generic_check = nested::check_on_instantiation(derived);
    let (required, (fill, parts)) = (required_methods(), method::fill(derived));
    let frameworks = frameworks::impls(derived);
    let (tree_method, links) = (nested::tree_method(), nested::links(derived));
    let sets = derived.set.is_none().then(|| sets::as_candidates(derived.model));
    let api_error = derived.implement(
        &quote!(__apifault::ApiError),
        &quote! {
            #required
            fn as_error(&self) -> __apifault::Option<&(dyn __apifault::Error + '_)> {
                #as_error
            }
            fn __declared(&self) -> __apifault::Declared<'_> {
                #generic_check
                #declared
            }
            #fill
            #tree_method
            #sets
        },
    );
    quote!(#api_error #parts #links #frameworks)
}

/// With `inline`, a debug build compiles them only if something calls them.
fn required_methods() -> TokenStream {
    quote! {
        #[inline]
        fn code(&self) -> &__apifault::str {
            __apifault::code_of(self)
        }
        #[inline]
        fn status(&self) -> __apifault::StatusCode {
            __apifault::status_of(self)
        }
    }
}

/// Everything that `implementation` promises, for a type whose declaration has mistakes.
pub fn placeholder(model: &Model<'_>) -> TokenStream {
    let types = DerivedType::all(model, bounds::without_fields);
    let impls = types.iter().flat_map(|derived| {
        let api_error = derived.implement(&quote!(__apifault::ApiError), &required_methods());
        [api_error, nested::no_links(derived), frameworks::impls(derived)]
    });
    finish(model, &types, &impls.collect(), None)
}

/// Adds what is written with or without a mistake. A placeholder has no `check`, and no table.
fn finish(
    model: &Model<'_>,
    types: &[DerivedType<'_>],
    items: &TokenStream,
    check: Option<&TokenStream>,
) -> TokenStream {
    let has_table = check.is_some();
    let crate_path = &model.crate_path;
    let of_each_type = types.iter().flat_map(|derived| {
        [body::envelope(derived), codes::has_codes(derived), decoded::has_decoded(derived)]
    });
    let (codes_enum, codes_impls) = codes::enum_and_impls(model, has_table);
    let (decoded_enum, decoded_impls) = decoded::enum_and_impls(model, has_table);
    let set_enums = model.sets.iter().map(|set| &set.input);
    let conversions = model.sets.iter().map(|set| sets::conversions(model, set));
    let (imports, for_held_sets) =
        (model.sets.iter().map(|set| &set.imports), set_checks::for_held_sets(model));
    let (stand_ins, for_serde_into) = set_checks::for_serde_into(model);
    let allow = lints::allowances(model);
    quote! {
        #codes_enum
        #decoded_enum
        #(#imports #set_enums)*
        #stand_ins
        #allow
        const _: () = {
            use #crate_path::__private::prelude::*;
            #items
            #(#of_each_type)*
            #codes_impls
            #decoded_impls
            #(#conversions)*
            #for_held_sets
            #for_serde_into
            #check
        };
    }
}
