//! What ties an enum to its sets.

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

use super::derived_type::{implement, type_of};
use super::tokens::{binding, located_at};
use crate::model::{Model, Set};

pub fn conversions(model: &Model<'_>, set: &Set) -> TokenStream {
    let (whole, own) = (model.input, &set.input);
    let narrower = set.takes_in.iter().map(|position| widening(model, &model.sets[*position], own));
    let (whole_type, arms) = (type_of(whole), arms(model, set, whole, own));
    let arms = arms.map(|(pattern, value)| quote!(#pattern => __apifault::Result::Ok(#value),));
    let others = (set.variants.len() < model.variants.len())
        .then(|| quote!(__other => __apifault::Result::Err(__other),));
    let narrowing = implement(
        &whole.generics,
        &quote!(__apifault::TryFrom<#whole_type>),
        &type_of(own),
        &quote! {
            type Error = #whole_type;
            fn try_from(__error: #whole_type) -> __apifault::Result<Self, #whole_type> {
                match __error { #(#arms)* #others }
            }
        },
    );
    narrower.chain([widening(model, set, whole), narrowing]).collect()
}

fn widening(model: &Model<'_>, set: &Set, wider: &DeriveInput) -> TokenStream {
    let own = type_of(&set.input);
    let arms =
        arms(model, set, &set.input, wider).map(|(pattern, value)| quote!(#pattern => #value,));
    let from = quote!(fn from(__error: #own) -> Self { match __error { #(#arms)* } });
    implement(&wider.generics, &quote!(__apifault::From<#own>), &type_of(wider), &from)
}

/// For each variant of the set, a pattern for it in `from`, and the same value in `to`.
fn arms(
    model: &Model<'_>,
    set: &Set,
    from: &DeriveInput,
    to: &DeriveInput,
) -> impl Iterator<Item = (TokenStream, TokenStream)> {
    set.variants.iter().map(|position| {
        let variant = &model.variants[*position];
        let members = variant.fields.iter().map(|field| &field.member);
        let (name, bindings) = (variant.ident, (0..).map(binding));
        let (fields, from, to) = (quote!({ #(#members: #bindings,)* }), &from.ident, &to.ident);
        (quote!(#from::#name #fields), quote!(#to::#name #fields))
    })
}

/// The method through which `downcast` finds a set where it looks for the enum.
pub fn as_a_set(model: &Model<'_>) -> Option<TokenStream> {
    model.sets.first()?;
    let sets = model.sets.iter().map(|set| &set.input).filter(|set| set.generics.params.is_empty());
    let names = sets.map(|set| &set.ident);
    Some(quote! {
        #[inline]
        fn __as_a_set<'__error>(
            __error: &'__error (dyn __apifault::Error + 'static),
        ) -> __apifault::Option<&'__error dyn __apifault::ApiError> {
            use __apifault::NoCast as _;
            __apifault::first_cast(__error, &[#(__apifault::SetProbe::<#names>::CAST),*])
        }
    })
}

/// Fails if the enum has a hand-written `Display` or `Error` that a set lacks: its logs would differ.
pub fn check_for_lost_impls(model: &Model<'_>) -> Option<TokenStream> {
    model.sets.first()?;
    let whole = type_of(model.input);
    let (parameters, _, where_clause) = model.input.generics.split_for_impl();
    let sets = model.sets.iter().map(|set| located_at(&set.input.ident, type_of(&set.input)));
    Some(quote! {
        fn __sets_have_the_same_impls #parameters(__whole: __apifault::Whole<#whole>) #where_clause {
            use __apifault::{WithDisplay as _, WithNeither as _};
            let __impls = __whole.impls();
            #(__impls.are_in::<#sets>();)*
        }
    })
}
