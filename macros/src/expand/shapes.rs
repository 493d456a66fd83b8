//! The key and the JSON type of each detail, for the catalog.

use std::collections::HashMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::Type;

use super::bounds::{is_option, means_the_same_outside, without_option, without_references};
use super::rows::push_counted;
use super::tokens::with_static_lifetimes;
use crate::model::{Model, Variant};

/// Anything deeper is "any", unless all of it is known.
const MAX_LEVELS: usize = 12;

/// How many a type alias may hide.
const HIDDEN_LEVELS: usize = 3;

/// How many shapes the runtime knows by their positions.
const USUAL: usize = 8;

/// One function for each other distinct type.
#[derive(Default)]
pub struct Shapes<'a> {
    positions: HashMap<&'a Type, usize>,
    pub functions: TokenStream,
}

impl<'a> Shapes<'a> {
    /// The variant's details, as the runtime's `Table::details_in` reads them.
    pub fn of(&mut self, model: &Model<'_>, variant: &'a Variant<'_>) -> String {
        let mut text = String::new();
        for (key, field) in variant.roles().into_iter().flat_map(|roles| roles.all_details()) {
            push_counted(&mut text, key.unwrap_or_default());
            push_counted(&mut text, &self.position_of(model, variant.fields[field].ty).to_string());
        }
        text
    }

    fn position_of(&mut self, model: &Model<'_>, ty: &'a Type) -> usize {
        if let Some(kind) = well_known(ty).filter(|_| means_the_same_outside(model, ty)) {
            return 2 * kind + usize::from(is_option(ty));
        }
        let number = self.positions.len();
        *self.positions.entry(ty).or_insert_with(|| {
            let (name, shape) = (format_ident!("__shape{number}"), shape(model, ty));
            self.functions.extend(quote!(fn #name() -> __apifault::FieldShape { #shape }));
            USUAL + number
        })
    }

    pub fn slice(&self) -> TokenStream {
        let names = (0..self.positions.len()).map(|number| format_ident!("__shape{number}"));
        if self.positions.is_empty() {
            quote!(__apifault::NO_SHAPES)
        } else {
            quote!(&[#(#names),*])
        }
    }
}

/// Which of boolean, integer, number and string it is, with or without an `Option` around it.
pub fn well_known(ty: &Type) -> Option<usize> {
    let Type::Path(ty) = without_references(without_option(ty)) else { return None };
    match &*ty.path.get_ident()?.to_string() {
        "bool" => Some(0),
        "u8" | "u16" | "u32" | "u64" | "usize" | "i8" | "i16" | "i32" | "i64" | "isize" => Some(1),
        "f32" | "f64" => Some(2),
        "str" | "String" => Some(3),
        _ => None,
    }
}

fn shape(model: &Model<'_>, ty: &Type) -> TokenStream {
    if !means_the_same_outside(model, ty) {
        return match is_option(ty) {
            true => quote!(__apifault::ShapeOf::<__apifault::Option<()>>::NEW.__peel().shape()),
            false => quote!(__apifault::ShapeOf::<()>::NEW.shape()),
        };
    }
    let tokens = with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
    let peels =
        (0..(levels(tokens.clone()) + HIDDEN_LEVELS).min(MAX_LEVELS)).map(|_| quote!(.__peel()));
    // The snapshots must not depend on the features.
    let utoipa = cfg!(any(feature = "utoipa", test)).then(|| quote!(.__by_utoipa()));
    let schemars = cfg!(any(feature = "aide", test)).then(|| quote!(.__by_schemars()));
    quote!(__apifault::ShapeOf::<#tokens>::NEW #(#peels)* .__known() #utoipa #schemars .shape())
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
