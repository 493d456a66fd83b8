//! What leads from a type to those in its `transparent` fields: for the catalog at run time, and
//! for the check across types at compile time.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Ident, Type, parse_quote};

use super::derived_type::{DerivedType, implement};
use super::table::wrapping_name;
use super::tokens::{located_at, optional, with_static_lifetimes};
use super::types::{is_generic, means_the_same_outside};
use crate::case::name_of;
use crate::model::{Kind, Variant};

/// A type whose codes this one can send: a `transparent` field's, or one that `downcast` lists.
struct Branch<'a> {
    variant: &'a Ident,
    ty: &'a Type,
    group: Option<&'a String>,
    wrapping: Option<Ident>,
}

fn branches<'a>(derived: &DerivedType<'a>) -> impl Iterator<Item = Branch<'a>> {
    let is_other = |ty: &&Type| !matches!(ty, Type::Path(ty) if ty.path.is_ident("Self") || ty.path.is_ident(&derived.input.ident));
    derived.variants().flat_map(move |(position, variant)| match &variant.kind {
        Kind::Transparent { field, group, .. } => {
            let wrapping = wrapping_name(position, variant);
            let held = derived.set.and_then(|set| set.held.get(&position));
            vec![Branch {
                variant: variant.ident,
                ty: held.unwrap_or(variant.fields[*field].ty),
                group: group.as_ref(),
                wrapping,
            }]
        }
        Kind::Public(public) => {
            let types = public.roles.downcast_to.iter().filter(is_other);
            types
                .map(|ty| Branch { variant: variant.ident, ty, group: None, wrapping: None })
                .collect()
        }
        Kind::Internal { .. } | Kind::Broken => Vec::new(),
    })
}

/// The way to `ty`, with `depth` levels left.
pub fn link(ty: &impl ToTokens, depth: &TokenStream) -> TokenStream {
    quote!(__apifault::link(__apifault::PointerProbe::<#ty, #depth>::LINK, __apifault::DirectProbe::<#ty, #depth>::LINK))
}

/// Naming the type would have rustc word a lint that it then drops, and index every crate for that.
pub fn tree_method() -> TokenStream {
    quote! {
        fn __tree<__Depth: __apifault::Depth>() -> impl __apifault::Tree {
            __apifault::TreeOf::<Self, __Depth>::Derived
        }
    }
}

/// The impl that holds the type's table and a link for each branch.
pub fn links(derived: &DerivedType<'_>) -> TokenStream {
    let links = branches(derived).map(|Branch { ty, group, wrapping, .. }| {
        let link = link(ty, &quote!(__Depth));
        if group.is_none() && wrapping.is_none() {
            return link;
        }
        let wrapping = optional(wrapping.as_ref().map(|name| quote!(&#name)));
        let group = optional(group);
        quote!(#link.through(#group, #wrapping))
    });
    let rows = derived.set.map(|_| {
        let names = derived.variants().map(|(_, variant)| public_name(derived, variant));
        quote!(const ROWS: __apifault::OnlyRows = __apifault::Some(&[#(#names),*]);)
    });
    let linked = Vec::from_iter(branches(derived).map(|branch| name_of(branch.variant)));
    let linked = (derived.model.is_enum() && !linked.is_empty())
        .then(|| quote!(const LINKED: &'static [&'static __apifault::str] = &[#(#linked),*];));
    declares(
        derived,
        &quote!(const PARTS: __apifault::Parts = (&__TABLE, &[#(#links),*]); #rows #linked),
    )
}

/// For a type with mistakes, so that a handler's list of its variants adds no error.
pub fn no_links(derived: &DerivedType<'_>) -> TokenStream {
    let table = quote!(__apifault::Table {
        name: "",
        id: 0,
        rows: &[],
        code_bits: 0,
        options: &__apifault::DEFAULT_TABLE_OPTIONS,
    });
    declares(derived, &quote!(const PARTS: __apifault::Parts = (&#table, &[]);))
}

fn declares(derived: &DerivedType<'_>, items: &TokenStream) -> TokenStream {
    let mut generics = derived.generics.clone();
    generics.params.push(parse_quote!(__Depth: __apifault::Depth));
    implement(&generics, &quote!(__apifault::Declares<__Depth>), &derived.self_type(), items)
}

/// An internal variant is sent as the one that its `public_as` names.
fn public_name(derived: &DerivedType<'_>, variant: &Variant<'_>) -> String {
    match variant.kind {
        Kind::Internal { target: Some(target), .. } => {
            name_of(derived.model.variants[target].ident)
        }
        _ => name_of(variant.ident),
    }
}

/// The end of the `const _` block, which fails to evaluate if the codes do not agree.
pub fn check(derived: &DerivedType<'_>) -> TokenStream {
    let count = branches(derived).count();
    if count == 0 || is_generic(derived.input) {
        return TokenStream::new();
    }
    let problems = problems(derived, count);
    if count == 1 {
        return assertions(derived, problems).collect();
    }
    // A const for each variant, so that each has its own error.
    let assertions = assertions(derived, quote!(*__PROBLEMS));
    quote! {
        const __PROBLEMS: &__apifault::Problems<#count> = &#problems;
        #(const _: () = #assertions;)*
    }
}

/// The call that runs the check.
fn problems(derived: &DerivedType<'_>, count: usize) -> TokenStream {
    let generics = &derived.input.generics;
    if !branches(derived).all(|branch| means_the_same_outside(derived.input, branch.ty)) {
        let own = with_static_lifetimes(derived.self_type(), generics);
        return quote!(__apifault::check::<#own, #count>());
    }
    // Quicker than going through `PARTS`: rustc looks through all that a constant points at.
    let links = branches(derived).map(|branch| {
        let ty = with_static_lifetimes(branch.ty.to_token_stream(), generics);
        link(&ty, &quote!(__apifault::MaxDepth))
    });
    quote!(__apifault::check_links(&__TABLE, [#(#links),*]))
}

/// A generic type's nested types are only known once its code is generated.
pub fn check_on_instantiation(derived: &DerivedType<'_>) -> Option<TokenStream> {
    let count = branches(derived).count();
    (count > 0 && is_generic(derived.input)).then(|| {
        let assertions = assertions(derived, quote!(__problems));
        quote!(const { let __problems = __apifault::check::<Self, #count>(); #(#assertions;)* };)
    })
}

/// One for each branch, placed on its type.
fn assertions(
    derived: &DerivedType<'_>,
    problems: TokenStream,
) -> impl Iterator<Item = TokenStream> {
    branches(derived).enumerate().map(move |(branch, Branch { ty, .. })| {
        located_at(ty, quote!(__apifault::assert_none_in(#problems, #branch)))
    })
}
