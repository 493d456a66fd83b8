//! The `where` clause: only what the generated code uses, and only on generic field types.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Generics, Type, parse_quote};

use super::derived_type::DerivedType;
use super::types::{
    inside, is_generic, is_recursive, uses_parameters, without_option, without_references,
};
use crate::model::{Chooser, HeaderSource, Kind, MessageSource, Variant};
use crate::template::{Argument, Piece};

pub fn without_fields(derived: &DerivedType<'_>) -> Generics {
    let mut generics = derived.input.generics.clone();
    if is_generic(derived.input) {
        let self_type = derived.self_type();
        generics.make_where_clause().predicates.push(parse_quote!(#self_type: __apifault::Debug));
    }
    generics
}

pub fn generics(derived: &DerivedType<'_>) -> Generics {
    let mut generics = without_fields(derived);
    let predicates = &mut generics.make_where_clause().predicates;
    if is_generic(derived.input) && derived.model.expose_key().is_some() {
        let self_type = derived.self_type();
        predicates.push(parse_quote!(#self_type: __apifault::Display));
    }
    if let Some(bound) = derived.set.map_or(&derived.model.bound, |set| &set.bound) {
        predicates.extend(bound.iter().cloned());
    } else if is_generic(derived.input) {
        let mut seen = HashSet::new();
        for (ty, bound) in derived.variants().flat_map(|(_, variant)| needs(variant)) {
            // A bound on the type itself would depend on itself.
            if uses_parameters(derived.input, ty)
                && !is_recursive(derived.input, ty)
                && seen.insert(quote!(#ty: #bound).to_string())
            {
                // The parentheses keep `fn() -> T` and `for<'a> …` in one piece.
                let ty = if matches!(ty, Type::Path(_)) { quote!(#ty) } else { quote!((#ty)) };
                predicates
                    .extend(syn::parse2::<syn::WherePredicate>(quote!(#ty: __apifault::#bound)));
            }
        }
    }
    generics
}

/// Each type that the variant's code uses, and the trait it uses it through.
fn needs<'a>(variant: &'a Variant<'_>) -> Vec<(&'a Type, TokenStream)> {
    let type_of = |field: usize| without_option(variant.fields[field].ty);
    let location =
        variant.location.map(|field| (without_references(type_of(field)), quote!(Display)));
    let Some(roles) = variant.roles() else { return Vec::from_iter(location) };
    let single_roles = [
        (&roles.param, quote!(ParamField)),
        (&roles.provider_errors, quote!(ProvidersField)),
        (&roles.retry_after, quote!(WaitField)),
        (&roles.rate_limit, quote!(RateLimitField)),
        (&roles.retryable, quote!(RetryField)),
        (&roles.downcast, quote!(DowncastField)),
    ];
    let choosers = [
        (&roles.status, quote!(StatusField)),
        (&roles.code, quote!(TextField)),
        (&roles.error_type, quote!(TextField)),
    ];
    let choosing_fields =
        choosers.map(|(chooser, bound)| (chooser.as_ref().and_then(Chooser::field), bound));
    let mut needs: Vec<_> = single_roles
        .into_iter()
        .map(|(role, bound)| (role.as_ref(), bound))
        .chain(choosing_fields)
        .filter_map(|(role, bound)| {
            Some((type_of(role.filter(|role| role.function.is_none())?.field), bound))
        })
        .chain(location)
        .collect();
    let details = roles
        .detail
        .iter()
        .map(|(_, field)| *field)
        .chain(roles.details.as_ref().map(|role| role.field));
    needs.extend(details.map(|field| (without_references(type_of(field)), quote!(Serialize))));
    needs.extend(roles.headers.iter().filter_map(|(_, source)| match source {
        HeaderSource::Field(field) => Some((without_references(type_of(*field)), quote!(Display))),
        HeaderSource::Fixed(_) => None,
    }));
    if let Kind::Transparent { field, .. } = variant.kind {
        // The catalog needs the bound on the type behind the pointer.
        let ty = variant.fields[field].ty;
        needs.push((inside(ty, &["&", "Box", "Arc", "Rc"]).unwrap_or(ty), quote!(ApiError)));
    }
    needs.extend(
        roles.downcast_to.iter().flat_map(|ty| [(ty, quote!(Findable)), (ty, quote!(ApiError))]),
    );
    let Kind::Public(public) = &variant.kind else { return needs };
    if let MessageSource::Template(pieces, _) = &public.message {
        needs.extend(pieces.iter().filter_map(|piece| {
            let Piece::Placeholder(hole) = piece else { return None };
            let format_trait = format_ident!("{}", hole.format_trait);
            // The type of a field's own field is not known here.
            let (Argument::Field(field), []) = (&hole.value, &*hole.members) else { return None };
            let field = *field;
            let ty = variant.fields[field].ty;
            let ty = if format_trait == "Pointer" { ty } else { without_references(ty) };
            Some((ty, quote!(fmt::#format_trait)))
        }));
    }
    needs
}
