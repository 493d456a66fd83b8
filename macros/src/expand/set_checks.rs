//! What words the errors of sets that only the compiler can find. Each is written only for an enum that needs it.

use proc_macro2::TokenStream;
use quote::quote;

use super::derived_type::type_of;
use super::tokens::located_at;
use crate::model::{Model, SerdeInto};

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

/// The traits through which a held set is converted.
pub fn for_held_sets(model: &Model<'_>) -> Option<TokenStream> {
    model.sets.iter().find(|set| !set.held.is_empty())?;
    Some(quote! {
        #[diagnostic::on_unimplemented(
            message = "`{Self}` is no set of `{Whole}`",
            label = "name one of the sets that `{Whole}` declares, or the variant alone to hold all of it"
        )]
        trait __SetOf<Whole>: ::core::marker::Sized {
            fn widen(self) -> Whole;
            fn narrow(whole: Whole) -> __apifault::Result<Self, Whole>;
        }
        #[diagnostic::do_not_recommend]
        impl<Whole, Set: __apifault::Into<Whole> + __apifault::TryFrom<Whole, Error = Whole>> __SetOf<Whole> for Set {
            fn widen(self) -> Whole {
                self.into()
            }
            fn narrow(whole: Whole) -> __apifault::Result<Self, Whole> {
                Self::try_from(whole)
            }
        }

        #[diagnostic::on_unimplemented(
            message = "`{Self}` does not take in `{Other}`, which a set after `..` holds here",
            label = "name a set that takes it in with `..`, or the variant alone to hold the whole enum"
        )]
        trait __TakesIn<Other> {
            fn take_in(other: Other) -> Self;
        }
        #[diagnostic::do_not_recommend]
        impl<Other, Set: __apifault::From<Other>> __TakesIn<Other> for Set {
            fn take_in(other: Other) -> Self {
                Self::from(other)
            }
        }
    })
}

/// The stand-ins for `#[serde(into = "…")]`, which go beside the sets, and their impls and check.
pub fn for_serde_into(model: &Model<'_>) -> (TokenStream, TokenStream) {
    let sets =
        model.sets.iter().filter_map(|set| Some((&set.input.ident, set.serde_into.as_ref()?)));
    let Some((_, SerdeInto { target, key, .. })) = sets.clone().next() else {
        return Default::default();
    };
    let (sets, stand_ins): (Vec<_>, Vec<_>) = sets.map(|(set, into)| (set, &into.stand_in)).unzip();
    let message = "a set does not convert to the type in `into`; add `without = [Serialize, serde]` to `sets`, \
                   or write `From` for each set";
    let failure = located_at(key, quote!(::core::panic!(#message)));
    let impls = quote! {
        struct __Probe<Set>(Set);
        impl<Set: __apifault::Into<#target>> __Probe<Set> {
            const INTO: __apifault::Option<fn(Set) -> #target> = __apifault::Some(Set::into);
        }
        trait __Unconverted<Set> {
            const INTO: __apifault::Option<fn(Set) -> #target> = __apifault::None;
        }
        impl<Set> __Unconverted<Set> for __Probe<Set> {}
        const _: () = if #(__Probe::<#sets>::INTO.is_none())||* { #failure };
        #(
            impl __apifault::From<#sets> for #stand_ins {
                fn from(__set: #sets) -> Self {
                    Self(__Probe::<#sets>::INTO.map(|__into| __into(__set)))
                }
            }
            impl __apifault::Serialize for #stand_ins {
                fn serialize<__S: __apifault::Serializer>(&self, __out: __S) -> __apifault::Result<__S::Ok, __S::Error> {
                    match &self.0 {
                        __apifault::Some(__value) => __apifault::Serialize::serialize(__value, __out),
                        __apifault::None => __apifault::Serializer::serialize_unit(__out),
                    }
                }
            }
        )*
    };
    (quote!(#(struct #stand_ins(::core::option::Option<#target>);)*), impls)
}
