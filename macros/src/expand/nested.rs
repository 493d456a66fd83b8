//! What leads from a type to those in its `transparent` fields: for the catalog at run time, and
//! for the check across types at compile time.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Ident, Type, parse_quote};

use super::bounds::{is_generic, means_the_same_outside};
use super::table::wrapping_name;
use super::tokens::{located_at, optional, with_static_lifetimes};
use super::{Target, implement};
use crate::model::{Kind, Model};

/// A type whose codes this one can send: a `transparent` field's, or one that `downcast` lists.
struct Branch<'a> {
    ty: &'a Type,
    group: Option<&'a String>,
    wrapping: Option<Ident>,
}

fn branches<'a>(model: &'a Model<'_>) -> impl Iterator<Item = Branch<'a>> {
    let is_other = |ty: &&Type| !matches!(ty, Type::Path(ty) if ty.path.is_ident("Self") || ty.path.is_ident(&model.input.ident));
    model.variants.iter().enumerate().flat_map(move |(position, variant)| match &variant.kind {
        Kind::Transparent { field, group, .. } => {
            let wrapping = wrapping_name(position, variant);
            vec![Branch { ty: variant.fields[*field].ty, group: group.as_ref(), wrapping }]
        }
        Kind::Public(public) => {
            let types = public.roles.downcast_to.iter().filter(is_other);
            types.map(|ty| Branch { ty, group: None, wrapping: None }).collect()
        }
        Kind::Internal { .. } | Kind::Broken => Vec::new(),
    })
}

/// The way to `ty`, with `depth` levels left.
pub fn link(ty: &impl ToTokens, depth: &TokenStream) -> TokenStream {
    quote!(__apifault::link(__apifault::Behind::<#ty, #depth>::LINK, __apifault::Direct::<#ty, #depth>::LINK))
}

pub fn method(model: &Model<'_>) -> TokenStream {
    // Naming the type is quicker to check, but rustc then misses the bounds that parameters imply.
    let tree = match model.input.generics.params.is_empty() {
        true => quote!(__apifault::TreeOf<Self, __Depth>),
        false => quote!(impl __apifault::Tree),
    };
    quote!(fn __tree<__Depth: __apifault::Depth>() -> #tree { __apifault::TreeOf::<Self, __Depth>::NEW })
}

pub fn items(target: &Target<'_>) -> TokenStream {
    let model = target.model;
    let mut generics = target.generics.clone();
    generics.params.push(parse_quote!(__Depth: __apifault::Depth));
    let all = branches(model).map(|Branch { ty, group, wrapping }| {
        let (group, wrapping) = (optional(group), optional(wrapping.map(|name| quote!(&#name))));
        let link = link(ty, &quote!(__Depth));
        quote!((#group, #wrapping, #link))
    });
    let mut items = implement(
        &generics,
        &quote!(__apifault::Declares<__Depth>),
        &target.self_type(),
        &quote!(const PARTS: __apifault::Parts = (&__TABLE, &[#(#all),*]);),
    );
    let count = branches(model).count();
    if count == 0 || is_generic(model) {
        return items;
    }
    let report = match branches(model).all(|branch| means_the_same_outside(model, branch.ty)) {
        true => report_on_links(model),
        false => {
            let own = with_static_lifetimes(target.self_type(), &model.input.generics);
            quote!(__apifault::check_parts::<#own, #count>())
        }
    };
    let verdicts = verdicts(model, if count == 1 { report.clone() } else { quote!(*__REPORT) });
    let shared =
        (count > 1).then(|| quote!(const __REPORT: &__apifault::Report<#count> = &#report;));
    // A const for each variant, so that each has its own error.
    items.extend(quote!(#shared #(const _: () = #verdicts;)*));
    items
}

/// A generic type's nested types are only known once its code is generated.
pub fn check_on_instantiation(model: &Model<'_>) -> Option<TokenStream> {
    let count = branches(model).count();
    (count > 0 && is_generic(model)).then(|| {
        let (report, verdicts) =
            (quote!(__apifault::check_parts::<Self, #count>()), verdicts(model, quote!(__report)));
        quote!(const { let __report = #report; #(#verdicts;)* };)
    })
}

/// Quicker than going through `PARTS`: rustc looks through all that a constant points at.
fn report_on_links(model: &Model<'_>) -> TokenStream {
    let links = branches(model).map(|Branch { ty, .. }| {
        let ty = with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
        link(&ty, &quote!(__apifault::MaxDepth))
    });
    quote!(__apifault::check_links(&__TABLE, [#(#links),*]))
}

fn verdicts(model: &Model<'_>, report: TokenStream) -> impl Iterator<Item = TokenStream> {
    branches(model).enumerate().map(move |(branch, Branch { ty, .. })| {
        located_at(ty, quote!(__apifault::Report::verdict(#report, #branch)))
    })
}
