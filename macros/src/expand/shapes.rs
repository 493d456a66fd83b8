//! The key and the JSON type of each detail, for the catalog.

use std::collections::HashMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Type};

use super::tokens::{optional, with_static_lifetimes};
use super::types::{is_option, means_the_same_outside, shape_by_name};
use crate::model::{Host, Model, Variant};

/// Anything deeper is "any", unless all of it is known.
const MAX_LEVELS: usize = 12;

/// How many a type alias may hide.
const HIDDEN_LEVELS: usize = 3;

/// The first that knows a type describes it. A new one goes last, so that its feature changes no schema.
const SCHEMA_LIBRARIES: [(&str, bool); 4] = [
    ("__by_utoipa", cfg!(feature = "utoipa")),
    ("__by_schemars", cfg!(feature = "aide")),
    ("__by_utoipa5", cfg!(feature = "utoipa5")),
    ("__by_schemars1", cfg!(feature = "schemars1")),
];

/// A function for each distinct type that the compiler has to be asked about.
#[derive(Default)]
pub struct Shapes<'a> {
    names: HashMap<&'a Type, Ident>,
    pub functions: TokenStream,
}

impl<'a> Shapes<'a> {
    /// A `DeclaredDetail` for each of the variant's details.
    pub fn details(&mut self, model: &Model<'_>, variant: &Variant<'a>) -> Vec<TokenStream> {
        let details = variant.roles().into_iter().flat_map(|roles| roles.all_details());
        let declared = details.map(|(key, field)| {
            let (key, ty) = (optional(key), self.detail_type(model, variant.fields[field].ty));
            quote!(__apifault::DeclaredDetail { key: #key, ty: __apifault::DetailType::#ty })
        });
        declared.collect()
    }

    fn detail_type(&mut self, model: &Model<'_>, ty: &'a Type) -> TokenStream {
        if let Some(shape) = shape_by_name(ty).filter(|_| means_the_same_outside(model.input, ty)) {
            return match is_option(ty) {
                true => quote!(Optional(__apifault::#shape)),
                false => quote!(Plain(__apifault::#shape)),
            };
        }
        let number = self.names.len();
        let function = self.names.entry(ty).or_insert_with(|| {
            let (name, probe) = (format_ident!("__shape{number}"), probe(model, ty));
            self.functions.extend(quote!(fn #name() -> __apifault::FieldShape { #probe }));
            name
        });
        quote!(Probed(#function))
    }
}

fn probe(model: &Model<'_>, ty: &Type) -> TokenStream {
    if !means_the_same_outside(model.input, ty) {
        return match is_option(ty) {
            true => quote!(__apifault::ShapeOf::<__apifault::Option<()>>::NEW.__peel().shape()),
            false => quote!(__apifault::ShapeOf::<()>::NEW.shape()),
        };
    }
    let tokens = with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
    let peels =
        (0..(levels(tokens.clone()) + HIDDEN_LEVELS).min(MAX_LEVELS)).map(|_| quote!(.__peel()));
    let known = quote!(__apifault::ShapeOf::<#tokens>::NEW #(#peels)* .__known());
    if model.host == Host::Runtime {
        return quote!(#known.shape());
    }
    // The snapshots must not depend on the features.
    let asked = SCHEMA_LIBRARIES.iter().filter(|(_, is_enabled)| *is_enabled || cfg!(test));
    let methods = asked.map(|(method, _)| format_ident!("{method}"));
    quote!(__apifault::SchemaOf(#known) #(.#methods())* .0.shape())
}

/// No fewer than the containers and references around the innermost type.
fn levels(ty: TokenStream) -> usize {
    let of_token = |token| match token {
        TokenTree::Punct(punct) => usize::from(matches!(punct.as_char(), '<' | '&')),
        TokenTree::Group(group) => 1 + levels(group.stream()),
        _ => 0,
    };
    ty.into_iter().map(of_token).sum()
}
