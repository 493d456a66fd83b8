//! The impls that a type asks for by a framework's name. Each is one call into the runtime.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::parse_quote;

use super::derived_type::{DerivedType, implement};
use crate::attr::ActixImpl;
use crate::model::Framework;

pub fn impls(derived: &DerivedType<'_>) -> TokenStream {
    let catalog = quote!(&<Self as __apifault::ApiError>::catalog());
    let impls = derived.model.frameworks.iter().map(|framework| match framework {
        Framework::Axum(version) => {
            let axum = format_ident!("{version}");
            derived.implement(
                &quote!(__apifault::#axum::IntoResponse),
                &quote! {
                    fn into_response(self) -> __apifault::#axum::Response {
                        __apifault::#axum::respond(&__apifault::erased(&self))
                    }
                },
            )
        }
        Framework::Actix(ActixImpl::From) => actix(derived),
        Framework::Actix(ActixImpl::ResponseError) => response_error(derived),
        Framework::Tonic => {
            let self_type = derived.self_type();
            let from = quote! {
                fn from(__error: #self_type) -> Self {
                    __apifault::tonic::status(&__apifault::erased(&__error))
                }
            };
            let (into, trait_path) =
                (quote!(__apifault::tonic::Status), quote!(__apifault::From<#self_type>));
            implement(&derived.generics, &trait_path, &into, &from)
        }
        Framework::Utoipa(version) => {
            let utoipa = format_ident!("{version}");
            derived.implement(
                &quote!(__apifault::#utoipa::IntoResponses),
                &quote! {
                    fn responses() -> __apifault::#utoipa::Responses {
                        __apifault::#utoipa::responses(#catalog)
                    }
                },
            )
        }
        Framework::Aide => derived.implement(
            &quote!(__apifault::aide::OperationOutput),
            &quote! {
                type Inner = ();
                fn operation_response(
                    _: &mut __apifault::aide::GenContext,
                    _: &mut __apifault::aide::Operation,
                ) -> __apifault::Option<__apifault::aide::Response> {
                    __apifault::aide::one_response(#catalog)
                }
                fn inferred_responses(
                    _: &mut __apifault::aide::GenContext,
                    __operation: &mut __apifault::aide::Operation,
                ) -> __apifault::aide::Inferred {
                    __apifault::aide::infer(__operation, #catalog)
                }
            },
        ),
    });
    impls.collect()
}

/// `From`, since `ResponseError` would require `Display` of the type.
fn actix(derived: &DerivedType<'_>) -> TokenStream {
    let self_type = derived.self_type();
    let mut generics = derived.generics.clone();
    if !generics.params.is_empty() {
        generics.make_where_clause().predicates.push(parse_quote!(#self_type: 'static));
    }
    implement(
        &generics,
        &quote!(__apifault::From<#self_type>),
        &quote!(__apifault::actix::Error),
        &quote! {
            fn from(__error: #self_type) -> Self {
                __apifault::From::from(__apifault::actix::ActixError::new(__error))
            }
        },
    )
}

fn response_error(derived: &DerivedType<'_>) -> TokenStream {
    let (self_type, mut generics) = (derived.self_type(), derived.generics.clone());
    if !generics.params.is_empty() {
        generics.make_where_clause().predicates.push(parse_quote!(#self_type: __apifault::Display));
    }
    let methods = quote! {
        fn status_code(&self) -> __apifault::actix::StatusCode {
            __apifault::actix::status_code(self)
        }
        fn error_response(&self) -> __apifault::actix::HttpResponse {
            __apifault::actix::error_response(self)
        }
    };
    implement(&generics, &quote!(__apifault::actix::ResponseError), &self_type, &methods)
}
