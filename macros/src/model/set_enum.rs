//! The declaration of a set: a copy of the enum with fewer variants, for the other derives to work on.

use std::collections::BTreeSet;

use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Data, DataEnum, DeriveInput, Expr, Fields, WherePredicate};

use super::set_conversions::Held;
use super::set_generics::Unused;
use super::{Kind, Model};
use crate::attr::{SetInput, is_helper};
use crate::names::copy_of;

/// The enum with its name in place of `Self`, which would mean something else in a set. `None` if
/// nothing needs to change.
pub fn with_self_spelled_out(input: &DeriveInput) -> Option<DeriveInput> {
    input.attrs.iter().find(|attr| is_helper(attr))?;
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    let arguments = arguments.as_turbofish();
    syn::parse2(replace_self(input.to_token_stream(), &quote!(#ident #arguments))).ok()
}

fn replace_self(tokens: TokenStream, name: &TokenStream) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => name.clone(),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), replace_self(group.stream(), name));
            replaced.set_span(group.span());
            replaced.into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

/// The set's enum without attributes of its own, and the part of the `bound` key that applies to it.
pub fn declaration(
    model: &Model<'_>,
    all: &[syn::Variant],
    set: &SetInput,
    positions: &BTreeSet<usize>,
    held: &Held,
) -> (DeriveInput, Option<Vec<WherePredicate>>) {
    let variants = positions.iter().map(|position| {
        let mut variant = all[*position].clone();
        if let (Some(held), Kind::Transparent { field, .. }) =
            (held.get(position), &model.variants[*position].kind)
            && let Some(field) = variant.fields.iter_mut().nth(*field)
        {
            field.ty = held.clone();
        }
        variant
    });
    let unused = Unused::by(model, positions);
    let bound = model
        .bound
        .as_ref()
        .map(|bound| bound.iter().filter(|own| unused.spares(own)).cloned().collect());
    let input = DeriveInput {
        attrs: Vec::new(),
        vis: model.input.vis.clone(),
        // Lints leave a copy alone. A set's variants may all have one prefix, say.
        ident: copy_of(&set.name),
        generics: unused.removed_from(&model.input.generics),
        data: Data::Enum(DataEnum {
            enum_token: <_>::default(),
            brace_token: <_>::default(),
            variants: variants.collect(),
        }),
    };
    (input, bound)
}

/// The enum's variants, each with its number if `as` can show that.
pub fn with_discriminants(input: &DeriveInput) -> Vec<syn::Variant> {
    let Data::Enum(whole) = &input.data else { return Vec::new() };
    let mut all = Vec::from_iter(whole.variants.iter().cloned());
    if all.iter().all(|one| one.fields == Fields::Unit)
        || all.iter().any(|one| one.discriminant.is_some())
    {
        let (mut last_written, mut steps) = (None, 0);
        for variant in &mut all {
            if let Some((_, written)) = &variant.discriminant {
                (last_written, steps) = (Some(written.clone()), 0);
            } else {
                let (last, steps) = (last_written.iter(), Literal::usize_unsuffixed(steps));
                variant.discriminant =
                    Some((<_>::default(), Expr::Verbatim(quote!(#((#last) +)* #steps))));
            }
            steps += 1;
        }
    }
    all
}
