//! snafu writes a struct for each variant, whose name the enum's has taken. So a set's go into a module, and
//! what is written relative to the enum's module must mean the same there.

use std::collections::BTreeMap;

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::parse::ParseStream;
use syn::{Attribute, Data, DeriveInput, Ident, Meta, Token, Type, Visibility, parse_quote};

use super::set_attributes::{has_derive, keys_of, take_key};
use crate::case::name_of;

/// Returns the imports that must stand beside the set.
pub fn give_selectors_a_module(set: &mut DeriveInput) -> TokenStream {
    if !has_derive(set, "Snafu") {
        return TokenStream::new();
    }
    let has_a_module = take_key(&mut set.attrs, "snafu", "module").is_some();
    set.attrs.push(parse_quote!(#[snafu(module)]));
    let (Data::Enum(data), false) = (&mut set.data, has_a_module) else {
        return TokenStream::new();
    };

    let of_the_enum = visibility_in(&set.attrs).unwrap_or(Visibility::Inherited);
    // The module has the enum's key, and must not hide a selector that has a wider one.
    let has_its_own = |variant: &syn::Variant| visibility_in(&variant.attrs).is_some();
    if data.variants.iter().any(has_its_own) && !matches!(of_the_enum, Visibility::Public(_)) {
        take_key(&mut set.attrs, "snafu", "visibility");
        set.attrs.push(parse_quote!(#[snafu(visibility(pub(crate)))]));
    }
    let mut imports = Imports { set: name_of(&set.ident), by_name: BTreeMap::new() };
    for variant in &mut data.variants {
        if !has_no_selector(variant) {
            let own = visibility_in(&variant.attrs);
            let visibility = one_module_deeper(own.as_ref().unwrap_or(&of_the_enum));
            take_key(&mut variant.attrs, "snafu", "visibility");
            variant.attrs.push(parse_quote!(#[snafu(visibility(#visibility))]));
        }
        for field in &mut variant.fields {
            if let Ok(ty) = syn::parse2(imports.without_super(field.ty.to_token_stream())) {
                field.ty = ty;
            }
            for attr in field.attrs.iter_mut().filter(|attr| attr.path().is_ident("snafu")) {
                if let Meta::List(list) = &mut attr.meta {
                    list.tokens = imports.without_super(list.tokens.clone());
                }
            }
        }
    }
    imports.by_name.into_iter().map(|(name, path)| quote!(use #path as #name;)).collect()
}

/// The type for which snafu writes a `From` impl that makes `variant`.
pub fn converted_source(variant: &syn::Variant) -> Option<Type> {
    let key_of = |field: &syn::Field| {
        keys_of(&field.attrs, "snafu").find(|key| key.path().is_ident("source"))
    };
    let field = variant.fields.iter().filter(|_| has_no_selector(variant)).find(|field| {
        match key_of(field) {
            Some(key) => key != parse_quote!(source(false)),
            None => field.ident.as_ref().is_some_and(|name| name == "source"),
        }
    })?;
    Some(key_of(field).and_then(|key| type_in_from(&key)).unwrap_or_else(|| field.ty.clone()))
}

/// Of `source(from(Type, function))`.
fn type_in_from(source: &Meta) -> Option<Type> {
    let from: Meta = source.require_list().ok()?.parse_args().ok()?;
    let first_of_two = |input: ParseStream<'_>| {
        let ty = input.parse()?;
        input.parse::<Token![,]>()?;
        input.parse::<TokenStream>()?;
        Ok(ty)
    };
    from.require_list().ok()?.parse_args_with(first_of_two).ok()
}

/// snafu writes a `From` impl for such a variant instead.
fn has_no_selector(variant: &syn::Variant) -> bool {
    keys_of(&variant.attrs, "snafu")
        .any(|key| key.path().is_ident("transparent") || key == parse_quote!(context(false)))
}

fn visibility_in(attrs: &[Attribute]) -> Option<Visibility> {
    match keys_of(attrs, "snafu").find(|key| key.path().is_ident("visibility"))? {
        Meta::List(list) => list.parse_args().ok(),
        _ => Some(Visibility::Inherited),
    }
}

fn one_module_deeper(visibility: &Visibility) -> TokenStream {
    match visibility {
        Visibility::Inherited => quote!(pub(super)),
        Visibility::Restricted(to) if to.path.is_ident("self") => quote!(pub(super)),
        Visibility::Restricted(to) if to.path.segments.iter().any(|step| step.ident == "super") => {
            let path = &to.path;
            quote!(pub(in super::#path))
        }
        same_everywhere => quote!(#same_everywhere),
    }
}

/// Names in the enum's module, which the selectors' module imports, for paths that start with `super`.
struct Imports {
    set: String,
    by_name: BTreeMap<Ident, TokenStream>,
}

impl Imports {
    fn without_super(&mut self, tokens: TokenStream) -> TokenStream {
        let (mut replaced, mut path) = (TokenStream::new(), Vec::new());
        for token in tokens {
            match token {
                TokenTree::Ident(word) if word == "super" => path.push(word),
                TokenTree::Punct(_) if !path.is_empty() => {}
                TokenTree::Ident(word) if !path.is_empty() => {
                    let (steps, item) = (path.len(), name_of(&word));
                    let name = format_ident!("__{}_up{steps}_{item}", self.set);
                    self.by_name.insert(name.clone(), quote!(#(#path::)* #word));
                    replaced.extend(name.to_token_stream());
                    path.clear();
                }
                TokenTree::Group(group) => {
                    let mut inner =
                        Group::new(group.delimiter(), self.without_super(group.stream()));
                    inner.set_span(group.span());
                    replaced.extend(inner.to_token_stream());
                }
                other => replaced.extend([other]),
            }
        }
        replaced
    }
}
