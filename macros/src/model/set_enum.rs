//! The declaration of a set: a copy of the enum with fewer variants, for the other derives to work on.

use std::collections::BTreeSet;

use proc_macro2::{Group, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DataEnum, DeriveInput, Expr, Fields, Ident, Meta, Path, Token, WherePredicate,
    parse_quote,
};

use super::Model;
use super::set_generics::Unused;
use crate::attr::{SetInput, ends_in, is_helper};
use crate::names::{copy_of, has_attribute};

/// Each derive that acts only on marked variants, and its marker. A set that has none of the enum's
/// marked variants does not get the derive.
const MARKED_VARIANTS: [(&str, &str); 2] = [("Default", "default"), ("From", "from")];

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

/// The set's enum, and the part of the `bound` key that applies to it.
pub fn declaration(
    model: &Model<'_>,
    all: &[syn::Variant],
    derives: &[Path],
    set: &SetInput,
    positions: &BTreeSet<usize>,
) -> (DeriveInput, Option<Vec<WherePredicate>>) {
    let owner = &model.input.ident;
    let mut variants: Punctuated<_, Token![,]> =
        positions.iter().map(|at| all[*at].clone()).collect();
    for variant in &mut variants {
        variant.attrs = copied(&variant.attrs).collect();
        for field in &mut variant.fields {
            field.attrs = copied(&field.attrs).collect();
        }
    }

    let lacks_its_variant = |derive: &Path| {
        let mut markers = MARKED_VARIANTS.iter().filter(|(name, _)| ends_in(derive, name));
        markers.any(|(_, marker)| has_marker(all, marker) && !has_marker(&variants, marker))
    };
    let derives: Vec<_> = derives.iter().filter(|derive| !lacks_its_variant(derive)).collect();
    let mut attrs = set.docs.clone();
    if attrs.is_empty() {
        let doc = format!("Some of the variants of [`{owner}`].");
        attrs.push(parse_quote!(#[doc = #doc]));
    }
    attrs.push(parse_quote!(#[derive(#(#derives),*)]));
    attrs.extend(copied(&model.input.attrs).filter(|attr| !is_doc_comment(attr)));
    // A link may be to a variant that the set lacks. The text must stay, since it can be the `Display`.
    if variants.iter().flat_map(|variant| &variant.attrs).any(links_to_self) {
        attrs.push(parse_quote!(#[allow(rustdoc::broken_intra_doc_links)]));
    }
    if derives.iter().any(|path| ends_in(path, "Snafu")) {
        give_selectors_a_module(&mut attrs);
    }

    let unused = Unused::by(model, positions);
    let bound = model
        .bound
        .as_ref()
        .map(|bound| bound.iter().filter(|own| unused.spares(own)).cloned().collect());
    let input = DeriveInput {
        attrs,
        vis: model.input.vis.clone(),
        // Lints leave a copy alone. A set's variants may all have one prefix, say.
        ident: copy_of(&set.name),
        generics: unused.removed_from(&model.input.generics),
        data: Data::Enum(DataEnum {
            enum_token: <_>::default(),
            brace_token: <_>::default(),
            variants,
        }),
    };
    (input, bound)
}

fn is_doc_comment(attr: &Attribute) -> bool {
    attr.path().is_ident("doc") && matches!(attr.meta, Meta::NameValue(_))
}

fn links_to_self(attr: &Attribute) -> bool {
    is_doc_comment(attr) && attr.to_token_stream().to_string().contains("Self::")
}

fn has_marker<'a>(variants: impl IntoIterator<Item = &'a syn::Variant>, marker: &str) -> bool {
    variants.into_iter().any(|variant| has_attribute(&variant.attrs, marker))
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

/// All but apifault's own attributes, which the derive has read from the enum.
fn copied(attrs: &[Attribute]) -> impl Iterator<Item = Attribute> {
    let is_foreign = |attr: &&Attribute| {
        !attr.path().is_ident("api") && !attr.path().is_ident("derive") && !is_helper(attr)
    };
    attrs.iter().filter(is_foreign).cloned().map(|mut attr| {
        // The lint may fire for the enum alone.
        if let Meta::List(list) = &mut attr.meta
            && list.path.is_ident("expect")
        {
            list.path = Ident::new("allow", Span::call_site()).into();
        }
        attr
    })
}

/// snafu writes a struct for each variant, whose name the enum's has taken.
fn give_selectors_a_module(attrs: &mut Vec<Attribute>) {
    for attr in attrs.iter_mut().filter(|attr| attr.path().is_ident("snafu")) {
        if let Ok(keys) = attr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated) {
            let others = keys.iter().filter(|key| !key.path().is_ident("module"));
            *attr = parse_quote!(#[snafu(#(#others),*)]);
        }
    }
    attrs.push(parse_quote!(#[snafu(module)]));
}
