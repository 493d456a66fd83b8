//! The generic parameters of a set.

use std::collections::BTreeSet;

use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{GenericParam, Generics, Ident, Type, TypeParamBound, WherePredicate};

use super::Model;
use crate::names::mentions;

/// The enum's parameters that no field of a set has, and which Rust therefore forbids it.
pub struct Unused(Vec<Ident>);

impl Unused {
    pub fn by(model: &Model<'_>, positions: &BTreeSet<usize>) -> Self {
        let is_unused = |name: &&Ident| {
            !field_types(model, positions)
                .any(|ty| mentions(ty.to_token_stream(), &|own| own == *name))
        };
        Self(
            model
                .input
                .generics
                .params
                .iter()
                .map(name_of_parameter)
                .filter(is_unused)
                .cloned()
                .collect(),
        )
    }

    pub fn spares(&self, syntax: &impl ToTokens) -> bool {
        self.first_in(syntax).is_none()
    }

    fn first_in(&self, syntax: &impl ToTokens) -> Option<&Ident> {
        self.0.iter().find(|name| mentions(syntax.to_token_stream(), &|own| own == *name))
    }

    /// One that the set cannot do without: `downcast` lists it, or `T::Item` may need a bound that has it.
    pub fn needed(&self, model: &Model<'_>, positions: &BTreeSet<usize>) -> Option<&Ident> {
        let roles = positions.iter().filter_map(|position| model.variants[*position].roles());
        let listed = roles.flat_map(|roles| &roles.downcast_to).find_map(|ty| self.first_in(ty));
        let generics = &model.input.generics;
        let is_projected = |name: &Ident| {
            field_types(model, positions)
                .any(|ty| format!(" {}", ty.to_token_stream()).contains(&format!(" {name} ::")))
        };
        let projected = generics.type_params().filter(|own| is_projected(&own.ident));
        let mut bounds = projected
            .flat_map(|own| own.bounds.iter().chain(bounds_in_where(generics, &own.ident)));
        listed.or_else(|| {
            bounds.find_map(|bound| {
                self.first_in(bound).filter(|_| matches!(bound, TypeParamBound::Trait(_)))
            })
        })
    }

    pub fn removed_from(&self, generics: &Generics) -> Generics {
        let mut kept = Generics::default();
        for parameter in generics.params.iter().filter(|own| self.spares(name_of_parameter(own))) {
            let mut parameter = parameter.clone();
            match &mut parameter {
                GenericParam::Type(own) => {
                    own.bounds = self.only_spared(&own.bounds);
                    own.default.take_if(|(_, default)| !self.spares(default));
                }
                GenericParam::Lifetime(own) => own.bounds = self.only_spared(&own.bounds),
                GenericParam::Const(_) => {}
            }
            kept.params.push(parameter);
        }
        for mut predicate in
            generics.where_clause.iter().flat_map(|clause| clause.predicates.clone())
        {
            if let WherePredicate::Type(own) = &mut predicate {
                own.bounds = self.only_spared(&own.bounds);
            }
            if self.spares(&predicate) {
                kept.make_where_clause().predicates.push(predicate);
            }
        }
        kept
    }

    fn only_spared<T: ToTokens + Clone, P: Default>(
        &self,
        list: &Punctuated<T, P>,
    ) -> Punctuated<T, P> {
        list.iter().filter(|item| self.spares(item)).cloned().collect()
    }
}

fn field_types<'a>(
    model: &'a Model<'_>,
    positions: &'a BTreeSet<usize>,
) -> impl Iterator<Item = &'a Type> {
    positions.iter().flat_map(|position| &model.variants[*position].fields).map(|field| field.ty)
}

fn bounds_in_where<'a>(
    generics: &'a Generics,
    name: &'a Ident,
) -> impl Iterator<Item = &'a TypeParamBound> {
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let own = predicates.filter_map(move |predicate| match predicate {
        WherePredicate::Type(own) if *name == own.bounded_ty.to_token_stream().to_string() => {
            Some(&own.bounds)
        }
        _ => None,
    });
    own.flatten()
}

pub fn name_of_parameter(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Type(own) => &own.ident,
        GenericParam::Lifetime(own) => &own.lifetime.ident,
        GenericParam::Const(own) => &own.ident,
    }
}
