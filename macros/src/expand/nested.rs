//! What leads from a type to those in its `transparent` fields: for the catalog at run time, and
//! for the check across types at compile time.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::parse_quote;

use super::bounds::is_generic;
use super::tokens::{located_at, optional, with_static_lifetimes};
use super::{Target, implement};
use crate::model::{Field, Kind, Model};

/// Each `transparent` variant's field and group.
fn branches<'a>(model: &'a Model<'_>) -> impl Iterator<Item = (&'a Field<'a>, Option<&'a String>)> {
    model.variants.iter().filter_map(|variant| match &variant.kind {
        Kind::Transparent { field, group } => Some((&variant.fields[*field], group.as_ref())),
        _ => None,
    })
}

pub fn methods(model: &Model<'_>) -> TokenStream {
    let branches = branches(model).map(|(Field { ty, .. }, group)| {
        let group = optional(group);
        quote!((#group, |__collector| __apifault::Nested::<#ty>::NEW.gather(__collector)))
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
    let children = branches(model).map(|(Field { ty, .. }, _)| {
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
    branches(model).enumerate().map(|(branch, (field, _))| {
        let panic = located_at(field.ty, quote!(__apifault::panic!("{}", __text.as_str())));
        quote!(if let __apifault::Some(__text) = __REPORT.message(#branch) { #panic })
    })
}
