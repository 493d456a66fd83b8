//! Writes impls for the type that has the derive, or for one of its sets.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Generics};

use crate::model::{Model, Set, Variant};

/// The type, with the bounds that its impls need.
pub struct DerivedType<'a> {
    pub model: &'a Model<'a>,
    /// `None` for the type itself.
    pub set: Option<&'a Set>,
    pub input: &'a DeriveInput,
    pub generics: Generics,
}

impl<'a> DerivedType<'a> {
    /// The type itself comes first. `bounds` is given each with the generics that it is declared with.
    pub fn all(model: &'a Model<'a>, bounds: fn(&DerivedType<'_>) -> Generics) -> Vec<Self> {
        let sets = model.sets.iter().map(|set| (Some(set), &set.input));
        let all = [(None, model.input)].into_iter().chain(sets).map(|(set, input)| {
            let declared = Self { model, set, input, generics: input.generics.clone() };
            Self { generics: bounds(&declared), ..declared }
        });
        all.collect()
    }

    /// Each with its position in the model.
    pub fn variants(&self) -> impl Iterator<Item = (usize, &'a Variant<'a>)> + use<'a> {
        let (all, set) = (self.model.variants.iter().enumerate(), self.set);
        all.filter(move |(position, _)| set.is_none_or(|set| set.variants.contains(position)))
    }

    pub fn self_type(&self) -> TokenStream {
        type_of(self.input)
    }

    pub fn implement(&self, trait_path: &TokenStream, body: &TokenStream) -> TokenStream {
        implement(&self.generics, trait_path, &self.self_type(), body)
    }
}

pub fn type_of(input: &DeriveInput) -> TokenStream {
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    quote!(#ident #arguments)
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
