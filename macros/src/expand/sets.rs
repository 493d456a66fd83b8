//! What ties an enum to its sets.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{DeriveInput, Ident, Type};

use super::derived_type::{implement, type_of};
use super::tokens::{binding, located_at};
use crate::model::{Conversion, Kind, Model, Set, Way};
use crate::names::as_written;

pub fn conversions(model: &Model<'_>, set: &Set) -> TokenStream {
    let narrower = set.takes_in.iter().map(|position| taking_in(model, set, *position));
    let others = set.conversions.iter().map(|conversion| from_another_type(model, set, conversion));
    narrower.chain(others).chain([widening(model, set, None), narrowing(model, set)]).collect()
}

fn from(source: &TokenStream, target: &DeriveInput, value: &TokenStream) -> TokenStream {
    let function = quote!(fn from(__error: #source) -> Self { #value });
    implement(&target.generics, &quote!(__apifault::From<#source>), &type_of(target), &function)
}

/// `value` as a `Self`, by way of `set`.
fn through(set: &Set, value: &TokenStream) -> TokenStream {
    let set = type_of(&set.input);
    quote!(<Self as __apifault::From<#set>>::from(#value))
}

/// Only a set that is named gets a `match`. One for each pair of a chain would grow with the cube of its length.
fn taking_in(model: &Model<'_>, wider: &Set, position: usize) -> TokenStream {
    let narrower = &model.sets[position];
    let mut named = wider.takes_in_directly.iter().map(|named| &model.sets[*named]);
    match named.find(|named| named.takes_in.contains(&position)) {
        Some(between) if !wider.takes_in_directly.contains(&position) => {
            let value = through(between, &quote!(__apifault::From::from(__error)));
            from(&type_of(&narrower.input), &wider.input, &value)
        }
        _ => widening(model, narrower, Some(wider)),
    }
}

fn from_another_type(
    model: &Model<'_>,
    set: &Set,
    Conversion { source, way }: &Conversion,
) -> TokenStream {
    let value = match *way {
        Way::Through(position) => {
            let first = &model.sets[position];
            let first_type = type_of(&first.input);
            let convert =
                located_at(source, quote!(<#first_type as __apifault::From<#source>>::from));
            through(first, &quote!(#convert(__error)))
        }
        Way::Holds(position) => {
            let variant = &model.variants[position];
            let (name, member) = (variant.ident, variant.fields.iter().map(|field| &field.member));
            quote!(Self::#name { #(#member: __error)* })
        }
    };
    // A user's own impl may record where it is called.
    let function = quote!(#[track_caller] fn from(__error: #source) -> Self { #value });
    implement(
        &set.input.generics,
        &quote!(__apifault::From<#source>),
        &type_of(&set.input),
        &function,
    )
}

/// `None` stands for the whole enum.
fn widening(model: &Model<'_>, set: &Set, wider: Option<&Set>) -> TokenStream {
    let target = wider.map_or(model.input, |wider| &wider.input);
    let arms = set.variants.iter().map(|&position| {
        let pattern = with_its_fields(model, position, &set.input);
        let value = with_its_fields(model, position, target);
        let Some((binding, whole)) = nested(model, position) else {
            return quote!(#pattern => #value,);
        };
        let conversion =
            match (set.held.get(&position), wider.and_then(|wider| wider.held.get(&position))) {
                (Some(held), None) => as_a_set_of(held, whole, "widen"),
                (held, Some(wider)) if held.map(as_written) != Some(as_written(wider)) => {
                    let held = held.unwrap_or(whole);
                    located_at(wider, quote!(<#wider as __TakesIn<#held>>::take_in))
                }
                _ => return quote!(#pattern => #value,),
            };
        quote!(#pattern => { let #binding = #conversion(#binding); #value })
    });
    from(&type_of(&set.input), target, &quote!(match __error { #(#arms)* }))
}

fn narrowing(model: &Model<'_>, set: &Set) -> TokenStream {
    let arms = set.variants.iter().map(|&position| {
        let [whole, own] =
            [model.input, &set.input].map(|owner| with_its_fields(model, position, owner));
        let Some((held, (binding, nested))) = set.held.get(&position).zip(nested(model, position))
        else {
            return quote!(#whole => __apifault::Result::Ok(#own),);
        };
        let narrow = as_a_set_of(held, nested, "narrow");
        quote! {
            #whole => match #narrow(#binding) {
                __apifault::Result::Ok(#binding) => __apifault::Result::Ok(#own),
                __apifault::Result::Err(#binding) => __apifault::Result::Err(#whole),
            },
        }
    });
    let whole_type = type_of(model.input);
    let others = (set.variants.len() < model.variants.len())
        .then(|| quote!(__other => __apifault::Result::Err(__other),));
    implement(
        &model.input.generics,
        &quote!(__apifault::TryFrom<#whole_type>),
        &type_of(&set.input),
        &quote! {
            type Error = #whole_type;
            fn try_from(__error: #whole_type) -> __apifault::Result<Self, #whole_type> {
                match __error { #(#arms)* #others }
            }
        },
    )
}

/// The variant in `owner`, with a binding for each field. It is both a pattern and a value.
fn with_its_fields(model: &Model<'_>, position: usize, owner: &DeriveInput) -> TokenStream {
    let (variant, owner) = (&model.variants[position], &owner.ident);
    let members = variant.fields.iter().map(|field| &field.member);
    let (name, bindings) = (variant.ident, (0..).map(binding));
    quote!(#owner::#name { #(#members: #bindings,)* })
}

/// The binding and the type of a `transparent` variant's error.
fn nested<'a>(model: &Model<'a>, position: usize) -> Option<(Ident, &'a Type)> {
    let variant = &model.variants[position];
    let Kind::Transparent { field, .. } = variant.kind else { return None };
    Some((binding(field), variant.fields[field].ty))
}

/// Each use is placed on `held`, so that rustc reports a type that is no such set once.
fn as_a_set_of(held: &Type, whole: &Type, function: &str) -> TokenStream {
    let function = format_ident!("{function}");
    located_at(held, quote!(<#held as __SetOf<#whole>>::#function))
}

/// The method through which `downcast` finds a set where it looks for the enum.
pub fn as_candidates(model: &Model<'_>) -> Option<TokenStream> {
    model.sets.first()?;
    let sets = model.sets.iter().map(|set| &set.input).filter(|set| set.generics.params.is_empty());
    let names = sets.map(|set| &set.ident);
    Some(quote! {
        #[inline]
        fn __sets<__Holder: __apifault::Holder>() -> &'static [__apifault::Finders<__Holder>] {
            use __apifault::NoCast as _;
            const { &[#((__apifault::SetProbe::<#names, __Holder>::CAST, __apifault::SetProbe::<#names, __Holder>::HELD)),*] }
        }
    })
}
