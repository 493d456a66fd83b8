//! The derive macro of `apifault`. Depend on that crate, which re-exports it.
//!
//! `attr` parses the attributes, `model` checks them and fills in defaults, and `expand` writes
//! the code. The last stage cannot fail.

mod attr;
mod case;
mod docs;
mod errors;
mod expand;
mod model;
mod names;
mod template;
#[cfg(test)]
mod tests;

use proc_macro2::TokenStream;
use syn::DeriveInput;

use crate::errors::Errors;
use crate::model::{Host, Model};

/// Use this derive as `apifault::ApiError`, whose documentation describes each key of `#[api(...)]`.
#[proc_macro_derive(ApiError, attributes(api, __apifault_sets))]
pub fn derive_api_error(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    derive(&syn::parse_macro_input!(input), Host::Full).into()
}

/// Use this derive as `apifault_runtime::ApiError`.
#[proc_macro_derive(RuntimeApiError, attributes(api, __apifault_sets))]
pub fn derive_runtime_api_error(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    derive(&syn::parse_macro_input!(input), Host::Runtime).into()
}

/// It goes above the enum's `#[derive(…)]`.
#[proc_macro_attribute]
pub fn sets(
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    attr::hand_to_the_derive(arguments.into(), item.into()).into()
}

/// It is `apifault::utoipa::errors`.
#[proc_macro_attribute]
pub fn utoipa_errors(
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    list_errors("utoipa", arguments.into(), item.into()).into()
}

/// It is `apifault::utoipa5::errors`.
#[proc_macro_attribute]
pub fn utoipa5_errors(
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    list_errors("utoipa5", arguments.into(), item.into()).into()
}

/// `version` is the name of utoipa's feature.
fn list_errors(version: &str, arguments: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    match attr::Handler::new(arguments, item.clone(), &mut errors) {
        Some(handler) if errors.is_empty() => expand::handler(&handler, version),
        // The function stays, so that the places that use it add no errors of their own.
        _ => [errors.into_tokens(), item].into_iter().collect(),
    }
}

fn derive(input: &DeriveInput, host: Host) -> TokenStream {
    let (mut errors, spelled_out) = (Errors::default(), model::with_self_spelled_out(input));
    let model = Model::new(spelled_out.as_ref().unwrap_or(input), host, &mut errors);
    if errors.is_empty() {
        return expand::implementation(&model);
    }
    // With placeholder impls, the places that use the type add no errors of their own.
    let mut output = errors.into_tokens();
    output.extend(expand::placeholder(&model));
    output
}
