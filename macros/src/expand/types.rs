//! What can be told about a type from how it is written.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{DeriveInput, GenericArgument, GenericParam, Ident, PathArguments, Type};

use crate::names::mentions;

/// Whether the type has type or const parameters.
pub fn is_generic(input: &DeriveInput) -> bool {
    input.generics.params.iter().any(|param| !matches!(param, GenericParam::Lifetime(_)))
}

pub fn uses_parameters(input: &DeriveInput, ty: &Type) -> bool {
    let generics = &input.generics;
    is_generic(input)
        && mentions(ty.to_token_stream(), &|ident| {
            generics.type_params().any(|param| param.ident == *ident)
                || generics.const_params().any(|param| param.ident == *ident)
        })
}

pub fn is_recursive(input: &DeriveInput, ty: &Type) -> bool {
    mentions(ty.to_token_stream(), &|ident: &Ident| ident == "Self" || *ident == input.ident)
}

/// Whether the type can be named outside the impl, once its lifetimes are `'static`.
pub fn means_the_same_outside(input: &DeriveInput, ty: &Type) -> bool {
    // A macro could expand to a parameter.
    let may_hide_one =
        !input.generics.params.is_empty() && ty.to_token_stream().to_string().contains('!');
    !uses_parameters(input, ty)
        && !may_hide_one
        && !mentions(ty.to_token_stream(), &|ident| ident == "Self")
}

pub fn is_option(ty: &Type) -> bool {
    inside(ty, &["Option"]).is_some()
}

/// The `T` in `Wrapper<T>`, for one of `wrappers`, of which "&" stands for a reference.
pub fn inside<'a>(ty: &'a Type, wrappers: &[&str]) -> Option<&'a Type> {
    let inner = match ty {
        Type::Group(group) => return inside(&group.elem, wrappers),
        Type::Paren(paren) => return inside(&paren.elem, wrappers),
        Type::Reference(reference) if reference.mutability.is_none() && wrappers.contains(&"&") => {
            &reference.elem
        }
        Type::Path(path) => {
            let last = path
                .path
                .segments
                .last()
                .filter(|last| wrappers.iter().any(|name| last.ident == name))?;
            let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
            let GenericArgument::Type(inner) = arguments.args.first()? else { return None };
            inner
        }
        _ => return None,
    };
    // Without its pointer, a trait object would have another lifetime.
    (!matches!(inner, Type::TraitObject(_) | Type::Paren(_))).then_some(inner)
}

pub fn without_option(ty: &Type) -> &Type {
    inside(ty, &["Option"]).unwrap_or(ty)
}

/// rustc cannot choose between bounds on `&'a T` and `&'b T`.
pub fn without_references(ty: &Type) -> &Type {
    inside(ty, &["&"]).map_or(ty, without_references)
}

/// Whether the type is written as a number, a `bool` or a string.
pub fn is_primitive(ty: &Type) -> bool {
    !is_option(ty) && shape_by_name(ty).is_some()
}

/// The runtime's `Shape` for a primitive or a string, with or without an `Option` around it.
pub fn shape_by_name(ty: &Type) -> Option<TokenStream> {
    let Type::Path(ty) = without_references(without_option(ty)) else { return None };
    let name = ty.path.get_ident()?.to_string();
    Some(match &*name {
        "bool" => quote!(Shape::Boolean),
        "u8" | "u16" | "u32" | "u64" | "usize" | "i8" | "i16" | "i32" | "i64" | "isize" => {
            let integer = format_ident!("{}", name.replace("size", "64").to_uppercase());
            quote!(integer::#integer)
        }
        "f32" | "f64" => quote!(Shape::Number),
        "str" | "String" => quote!(Shape::String),
        _ => return None,
    })
}
