//! The type that a client holds for a field that may borrow.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericArgument, PathArguments, Type};

/// `private` is the path of the runtime's names.
pub fn owned(ty: &Type, private: &TokenStream) -> TokenStream {
    match ty {
        Type::Group(group) => owned(&group.elem, private),
        Type::Paren(paren) => owned(&paren.elem, private),
        Type::Reference(reference) => behind_a_pointer(&reference.elem, private),
        Type::Array(syn::TypeArray { elem, len, .. }) => {
            let item = owned(elem, private);
            quote!([#item; #len])
        }
        Type::Slice(syn::TypeSlice { elem, .. }) => {
            let item = owned(elem, private);
            quote!(#private::Vec<#item>)
        }
        Type::Tuple(tuple) => {
            let items = tuple.elems.iter().map(|item| owned(item, private));
            quote!((#(#items,)*))
        }
        Type::TraitObject(_) => quote!(#private::Value),
        Type::Path(path) if path.qself.is_none() => owned_path(&path.path, private),
        _ => ty.to_token_stream(),
    }
}

fn behind_a_pointer(ty: &Type, private: &TokenStream) -> TokenStream {
    let last = if let Type::Path(path) = ty { path.path.segments.last() } else { None };
    match last.map(|last| last.ident.to_string()).as_deref() {
        Some("str") => quote!(#private::String),
        Some("Path") => quote!(#private::PathBuf),
        Some("RawValue") => quote!(#private::Box<#ty>),
        _ => owned(ty, private),
    }
}

fn owned_path(path: &syn::Path, private: &TokenStream) -> TokenStream {
    let Some(last) = path.segments.last() else { return path.to_token_stream() };
    let PathArguments::AngleBracketed(arguments) = &last.arguments else {
        return path.to_token_stream();
    };
    let is_pointer = ["Box", "Arc", "Rc", "Cow"].iter().any(|name| last.ident == name);
    if let Some(GenericArgument::Type(inner)) = arguments.args.last().filter(|_| is_pointer) {
        return behind_a_pointer(inner, private);
    }
    let arguments = arguments.args.iter().map(|argument| match argument {
        GenericArgument::Type(ty) => owned(ty, private),
        other => other.to_token_stream(),
    });
    let (root, name) = (&path.leading_colon, &last.ident);
    let before = path.segments.iter().take(path.segments.len() - 1);
    quote!(#root #(#before::)* #name<#(#arguments),*>)
}
