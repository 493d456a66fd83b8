//! The key and the JSON type of each detail, for the catalog.

use std::collections::HashMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Type};

use super::bounds::{is_option, means_the_same_outside, without_option, without_references};
use super::tokens::{optional, with_static_lifetimes};
use crate::model::{Model, Variant};

/// Anything deeper is "any", unless all of it is known.
const MAX_LEVELS: usize = 12;

/// How many a type alias may hide.
const HIDDEN_LEVELS: usize = 3;

/// A key, or `None` for the whole value, and the function that gives the shape.
pub type DetailRows<'a> = Vec<(Option<&'a str>, Function)>;

pub enum Function {
    /// A type of the runtime's that has the same shape, and whether the field is an `Option`.
    Named(&'static str, bool),
    Own(Ident),
}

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

    fn name_of(&mut self, model: &Model<'_>, ty: &'a Type) -> Function {
        if let Some(name) = well_known(ty).filter(|_| means_the_same_outside(model, ty)) {
            return Function::Named(name, is_option(ty));
        }
        let number = self.names.len();
        let name = self.names.entry(ty).or_insert_with(|| {
            let (name, shape) = (format_ident!("__shape{number}"), shape(model, ty));
            self.functions.extend(quote!(fn #name() -> __apifault::FieldShape { #shape }));
            name
        });
        Function::Own(name.clone())
    }
}

/// The runtime's `DetailRow`.
pub fn row((key, shape): &(Option<&str>, Function)) -> TokenStream {
    let key = optional(*key);
    match shape {
        Function::Own(name) => quote!((#key, #name)),
        Function::Named(name, is_optional) => {
            let function =
                format_ident!("{}_shape", if *is_optional { "optional" } else { "required" });
            let name = format_ident!("{name}");
            quote!((#key, __apifault::#function::<__apifault::#name>))
        }
    }
}

/// The runtime's name for a type of the same shape, with or without an `Option` around it.
pub fn well_known(ty: &Type) -> Option<&'static str> {
    let Type::Path(ty) = without_references(without_option(ty)) else { return None };
    match &*ty.path.get_ident()?.to_string() {
        "bool" => Some("bool"),
        "f32" | "f64" => Some("f64"),
        "str" | "String" => Some("str"),
        "u8" | "u16" | "u32" | "u64" | "usize" | "i8" | "i16" | "i32" | "i64" | "isize" => {
            Some("u64")
        }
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
