//! Writes impls for the type that has the derive.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Generics;

use crate::model::Model;

/// The type, with the bounds that its impls need.
pub struct DerivedType<'a> {
    pub model: &'a Model<'a>,
    pub generics: Generics,
}

impl DerivedType<'_> {
    pub fn self_type(&self) -> TokenStream {
        let ident = &self.model.input.ident;
        let arguments = self.model.input.generics.split_for_impl().1;
        quote!(#ident #arguments)
    }

    pub fn implement(&self, trait_path: &TokenStream, body: &TokenStream) -> TokenStream {
        implement(&self.generics, trait_path, &self.self_type(), body)
    }
}

pub fn implement(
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
