//! The `where` clause: only what the generated code uses, and only on generic field types.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{GenericArgument, GenericParam, Generics, Ident, PathArguments, Type, parse_quote};

use super::message::exposed_by;
use super::tokens::mentions;
use crate::model::{HeaderSource, Kind, Model, Public, Role, Variant, Wording};
use crate::template::Piece;

/// Whether the type has type or const parameters.
pub fn is_generic(model: &Model<'_>) -> bool {
    model.input.generics.params.iter().any(|param| !matches!(param, GenericParam::Lifetime(_)))
}

pub fn uses_parameters(model: &Model<'_>, ty: &Type) -> bool {
    let generics = &model.input.generics;
    mentions(ty.to_token_stream(), &|ident| {
        generics.type_params().any(|param| param.ident == *ident)
            || generics.const_params().any(|param| param.ident == *ident)
    })
}

pub fn is_recursive(model: &Model<'_>, ty: &Type) -> bool {
    mentions(ty.to_token_stream(), &|ident: &Ident| ident == "Self" || *ident == model.input.ident)
}

pub fn without_fields(model: &Model<'_>) -> Generics {
    let mut generics = model.input.generics.clone();
    if is_generic(model) {
        let (ident, arguments) = (&model.input.ident, model.input.generics.split_for_impl().1);
        generics
            .make_where_clause()
            .predicates
            .push(parse_quote!(#ident #arguments: __apifault::Debug));
    }
    generics
}

pub fn generics(model: &Model<'_>) -> Generics {
    let mut generics = without_fields(model);
    let predicates = &mut generics.make_where_clause().predicates;
    if is_generic(model) && exposed_by(model).is_some() {
        let (ident, arguments) = (&model.input.ident, model.input.generics.split_for_impl().1);
        predicates.push(parse_quote!(#ident #arguments: __apifault::Display));
    }
    if let Some(bound) = &model.bound {
        predicates.extend(bound.iter().cloned());
    } else if is_generic(model) {
        let mut seen = HashSet::new();
        for (ty, bound) in model.variants.iter().flat_map(needs) {
            // A bound on the type itself would depend on itself.
            if uses_parameters(model, ty)
                && !is_recursive(model, ty)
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
fn needs<'a>(variant: &Variant<'a>) -> Vec<(&'a Type, TokenStream)> {
    let Public { roles, wording, .. } = match &variant.kind {
        Kind::Public(public) => &**public,
        Kind::Transparent { field, .. } => {
            return vec![(variant.fields[*field].ty, quote!(ApiError))];
        }
        Kind::Internal { .. } | Kind::Broken => return Vec::new(),
    };
    let field_of = |role: &Option<Role>| role.as_ref().map(|role| role.field);
    let mut in_roles = vec![
        (field_of(&roles.details), quote!(Serialize)),
        (field_of(&roles.param), quote!(ParamField)),
        (field_of(&roles.provider_errors), quote!(ProvidersField)),
        (field_of(&roles.retry_after), quote!(WaitField)),
        (field_of(&roles.rate_limit), quote!(RateLimitField)),
        (field_of(&roles.retryable), quote!(RetryField)),
    ];
    in_roles.extend(roles.detail.iter().map(|(_, field)| (Some(*field), quote!(Serialize))));
    in_roles.extend(roles.headers.iter().filter_map(|(_, source)| match source {
        HeaderSource::Field(field) => Some((Some(*field), quote!(Display))),
        HeaderSource::Fixed(_) => None,
    }));
    let mut needs: Vec<_> = in_roles
        .into_iter()
        .filter_map(|(field, bound)| Some((without_option(variant.fields[field?].ty), bound)))
        .collect();
    if let Wording::Template(pieces) = wording {
        needs.extend(pieces.iter().filter_map(|piece| {
            let Piece::Placeholder(hole) = piece else { return None };
            let format_trait = format_ident!("{}", hole.format_trait);
            Some((variant.fields[hole.field].ty, quote!(fmt::#format_trait)))
        }));
    }
    needs
}

fn without_option(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => without_option(&group.elem),
        Type::Paren(paren) => without_option(&paren.elem),
        Type::Path(path) => {
            if let Some(last) = path.path.segments.last().filter(|last| last.ident == "Option")
                && let PathArguments::AngleBracketed(arguments) = &last.arguments
                && let Some(GenericArgument::Type(inner)) = arguments.args.first()
            {
                inner
            } else {
                ty
            }
        }
        _ => ty,
    }
}
