//! What leads from a type to those in its `transparent` fields: for the catalog at run time, and
//! for the check across types at compile time.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{Ident, Type, parse_quote};

use super::bounds::is_generic;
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

pub fn methods(model: &Model<'_>) -> TokenStream {
    let branches = branches(model).map(|Branch { ty, group, wrapping }| {
        let (group, wrapping) = (optional(group), optional(wrapping.map(|name| quote!(&#name))));
        quote!((#group, #wrapping, |__collector| __apifault::Nested::<#ty>::NEW.gather(__collector)))
    });
    quote! {
        fn catalog() -> __apifault::Catalog {
            __apifault::Collector::run(<Self as __apifault::ApiError>::__collect)
        }
        fn __tree<__Depth: __apifault::Depth>() -> impl __apifault::Tree {
            __apifault::TreeOf::<Self, __Depth>::NEW
        }
        fn __collect(__collector: &mut __apifault::Collector) {
            __collector.visit::<Self>(&__TABLE, &[#(#branches),*]);
        }
    }
}

pub fn items(target: &Target<'_>) -> TokenStream {
    let model = target.model;
    let mut generics = target.generics.clone();
    generics.params.push(parse_quote!(__Depth: __apifault::Depth));
    let children = branches(model).map(|Branch { ty, .. }| {
        quote!(__apifault::node(&|| __apifault::Nested::<#ty>::NEW.tree::<__Depth>()))
    });
    let mut items = implement(
        &generics,
        &quote!(__apifault::Declares<__Depth>),
        &target.self_type(),
        &quote! {
            const NODE: &'static __apifault::Node = &__apifault::Node::new(&__TABLE, &[#(#children),*]);
        },
    );
    let count = Literal::usize_unsuffixed(branches(model).count());
    if branches(model).next().is_some() && !is_generic(model) {
        let report = report(&with_static_lifetimes(target.self_type(), &model.input.generics));
        // A const for each variant, so that each has its own error.
        let verdicts = verdicts(model);
        items.extend(quote! {
            const __REPORT: &__apifault::Report<#count> = &#report;
            #(const _: () = { #verdicts };)*
        });
    }
    items
}

/// A generic type's nested types are only known once its code is generated.
pub fn check_on_instantiation(model: &Model<'_>) -> Option<TokenStream> {
    let count = branches(model).count();
    let (report, verdicts) = (report(&quote!(Self)), verdicts(model));
    (count > 0 && is_generic(model)).then(|| {
        quote!(const {
            let __REPORT: __apifault::Report<#count> = #report;
            #(#verdicts)*
        };)
    })
}

fn report(self_type: &TokenStream) -> TokenStream {
    quote! {
        __apifault::check(__apifault::node(
            &<#self_type as __apifault::ApiError>::__tree::<__apifault::MaxDepth>,
        ))
    }
}

fn verdicts(model: &Model<'_>) -> impl Iterator<Item = TokenStream> {
    branches(model).enumerate().map(|(branch, Branch { ty, .. })| {
        let panic = located_at(ty, quote!(__apifault::panic!("{}", __text.as_str())));
        quote!(if let __apifault::Some(__text) = __REPORT.message(#branch) { #panic })
    })
}
