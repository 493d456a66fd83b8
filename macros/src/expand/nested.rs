//! What leads from a type to those in its `transparent` fields: for the catalog at run time, and
//! for the check across types at compile time.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Ident, Type};

use super::Target;
use super::bounds::{is_generic, means_the_same_outside};
use super::table::wrapping_name;
use super::tokens::{call_at, located_at, optional, with_static_lifetimes};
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

/// Naming the type would have rustc word a lint that it then drops, and index every crate for that.
pub fn method() -> TokenStream {
    quote! {
        fn __tree<__Depth: __apifault::Depth>() -> impl __apifault::Tree {
            __apifault::TreeOf::<Self, __Depth>::Derived
        }
    }
}

/// The second is an expression that fails to evaluate if the codes do not agree.
pub fn items_and_check(target: &Target<'_>) -> (TokenStream, TokenStream) {
    let (model, all): (_, Vec<_>) = (target.model, branches(target.model).collect());
    let links = all.iter().map(|Branch { ty, group, wrapping }| {
        let link = link(ty, &quote!(__Depth));
        if group.is_none() && wrapping.is_none() {
            return link;
        }
        let wrapping = optional(wrapping.as_ref().map(|name| quote!(&#name)));
        let group = optional(*group);
        quote!(#link.through(#group, #wrapping))
    });
    let parts = target.implement_with(
        &quote!(__Depth: __apifault::Depth),
        &quote!(__apifault::Declares<__Depth>),
        &quote!(const PARTS: __apifault::Parts = (&__TABLE, &[#(#links),*]);),
    );
    if all.is_empty() || is_generic(model) {
        return (parts, TokenStream::new());
    }
    // Quicker than going through `PARTS`: rustc looks through all that a constant points at.
    let links = all.iter().map(|Branch { ty, .. }| {
        let named = || with_static_lifetimes(ty.to_token_stream(), &model.input.generics);
        means_the_same_outside(model, ty).then(|| link(&named(), &quote!(__apifault::MaxDepth)))
    });
    let count = all.len();
    let report = match links.collect::<Option<Vec<_>>>().as_deref() {
        Some([link]) => {
            let function = quote!(__apifault::check_single);
            return (parts, call_at(all[0].ty, function, quote!(&__TABLE, #link)));
        }
        Some(links) => quote!(__apifault::check(&__TABLE, &[#(#links),*])),
        None => {
            let own = with_static_lifetimes(target.self_type(), &model.input.generics);
            quote!(__apifault::check_parts::<#own, #count>())
        }
    };
    // A const for each variant, so that each has its own error.
    let verdicts = verdicts(model, quote!(*__REPORT));
    let items = quote! {
        #parts
        const __REPORT: &__apifault::Report<#count> = &#report;
        #(const _: () = #verdicts;)*
    };
    (items, TokenStream::new())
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

fn verdicts(model: &Model<'_>, report: TokenStream) -> impl Iterator<Item = TokenStream> {
    branches(model).enumerate().map(move |(branch, Branch { ty, .. })| {
        located_at(ty, quote!(__apifault::Report::verdict(#report, #branch)))
    })
}
