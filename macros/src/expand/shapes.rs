//! The key and the JSON type of each detail, for the catalog.

use std::collections::HashMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Type};

use super::bounds::{is_option, means_the_same_outside};
use super::tokens::{as_generated, optional, with_static_lifetimes};
use crate::model::{Model, Variant};

/// Anything deeper is "any", unless all of it is known.
const MAX_LEVELS: usize = 12;

/// A key, or `None` for the whole value, and the function that gives the shape.
pub type DetailRows<'a> = Vec<(Option<&'a str>, Ident)>;

/// One function for each distinct type.
#[derive(Default)]
pub struct Shapes<'a> {
    names: HashMap<&'a Type, Ident>,
    pub functions: TokenStream,
}

impl<'a> Shapes<'a> {
    pub fn of(&mut self, model: &Model<'_>, variant: &'a Variant<'_>) -> DetailRows<'a> {
        let details = variant.roles().into_iter().flat_map(|roles| roles.all_details());
        details.map(|(key, field)| (key, self.name_of(model, variant.fields[field].ty))).collect()
    }

    fn name_of(&mut self, model: &Model<'_>, ty: &'a Type) -> Ident {
        let number = self.names.len();
        let name = self.names.entry(ty).or_insert_with(|| {
            let (name, shape) = (format_ident!("__shape{number}"), shape(model, ty));
            self.functions.extend(quote!(fn #name() -> __apifault::FieldShape { #shape }));
            name
        });
        name.clone()
    }
}

pub fn slice(rows: &DetailRows<'_>) -> TokenStream {
    let rows = rows.iter().map(|(key, shape)| {
        let key = optional(*key);
        quote!((#key, #shape))
    });
    quote!(&[#(#rows),*])
}

fn shape(model: &Model<'_>, ty: &Type) -> TokenStream {
    if !means_the_same_outside(model, ty) {
        return match is_option(ty) {
            true => quote!(__apifault::ShapeOf::<__apifault::Option<()>>::NEW.__peel().shape()),
            false => quote!(__apifault::ShapeOf::<()>::NEW.shape()),
        };
    }
    let tokens = with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
    // One more than can be seen, for an alias.
    let peels = (0..=levels(tokens.clone()).min(MAX_LEVELS)).map(|_| quote!(.__peel()));
    // The snapshots must not depend on the features.
    let utoipa = cfg!(any(feature = "utoipa", test)).then(|| quote!(.__by_utoipa()));
    let schemars = cfg!(any(feature = "aide", test)).then(|| quote!(.__by_schemars()));
    let ty = as_generated(tokens);
    quote!(__apifault::ShapeOf::<#ty>::NEW #(#peels)* .__known() #utoipa #schemars .shape())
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
