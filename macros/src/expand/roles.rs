//! The trait's methods that read fields. Each is written only if some variant needs it.

use proc_macro2::TokenStream;
use quote::quote;

use super::match_some;
use super::table::public_of;
use super::tokens::{binding, json_escaped, on_field, optional, present};
use crate::model::{HeaderSource, Kind, Model, RetryClass, Role, Roles, Variant};

pub fn methods(model: &Model<'_>) -> TokenStream {
    let param =
        getter(model, quote!(param), quote!(__apifault::Option<&__apifault::str>), |r| &r.param);
    let providers =
        getter(model, quote!(provider_errors), quote!(&[__apifault::ProviderError]), |roles| {
            &roles.provider_errors
        });
    let rate_limit = getter(
        model,
        quote!(rate_limit),
        quote!(__apifault::Option<__apifault::RateLimit>),
        |roles| &roles.rate_limit,
    );
    [retry(model), param, providers, rate_limit, details(model), headers(model)]
        .into_iter()
        .flatten()
        .collect()
}

fn roles_of<'a>(variant: &'a Variant<'_>) -> Option<&'a Roles> {
    match &variant.kind {
        Kind::Public(public) => Some(&public.roles),
        _ => None,
    }
}

/// The trait's method, `Declared`'s and the function for the role all have the same `name`.
fn getter(
    model: &Model<'_>,
    name: TokenStream,
    output: TokenStream,
    role_of: fn(&Roles) -> &Option<Role>,
) -> Option<TokenStream> {
    let otherwise = quote!(__apifault::ApiError::__declared(self).#name());
    let body = match_some(model, &otherwise, |variant| {
        let field = role_of(roles_of(variant)?).as_ref()?.field;
        let value = present(&variant.fields, field);
        Some((vec![field], quote!(__apifault::#name(#value))))
    })?;
    Some(quote!(fn #name(&self) -> #output { #body }))
}

fn retry(model: &Model<'_>) -> Option<TokenStream> {
    let body = match_some(model, &quote!(__declared.retry()), |variant| {
        // An internal variant has its public one's condition, but none of its fields.
        let public = public_of(model, variant)?;
        let field_of =
            |role: &Option<Role>| roles_of(variant).and(role.as_ref()).map(|role| role.field);
        let (retryable, wait) =
            (field_of(&public.roles.retryable), field_of(&public.roles.retry_after));
        if public.retry != RetryClass::Conditional && wait.is_none() {
            return None;
        }
        let read = |function: TokenStream, field: Option<usize>| match field {
            Some(field) => {
                let value = present(&variant.fields, field);
                quote!(__apifault::#function(#value))
            }
            None => optional(None::<bool>),
        };
        let condition = match &public.condition.function {
            Some(function) => quote!(__apifault::retryable_if(self, #function)),
            None => read(quote!(retryable), retryable),
        };
        let (by_default, wait_value) = (public.condition.by_default, read(quote!(wait), wait));
        let body = quote!(__declared.retry_when(#condition, #by_default, #wait_value));
        Some((retryable.into_iter().chain(wait).collect(), body))
    })?;
    Some(quote! {
        fn retry(&self) -> __apifault::Retry {
            let __declared = __apifault::ApiError::__declared(self);
            #body
        }
    })
}

fn details(model: &Model<'_>) -> Option<TokenStream> {
    let otherwise = quote!(__apifault::ApiError::__declared(self).write_details(__out));
    let body = match_some(model, &otherwise, |variant| {
        let roles = roles_of(variant)?;
        if let Some(Role { field, .. }) = roles.details {
            let value = present(&variant.fields, field);
            return Some((vec![field], quote!(__apifault::details(__out, #value))));
        }
        let members = roles.detail.iter().map(|(key, field)| {
            let (key, value) =
                (format!("\"{}\"", json_escaped(key)), present(&variant.fields, *field));
            quote!(__apifault::detail(__out, #key, #value);)
        });
        let fields: Vec<_> = roles.detail.iter().map(|(_, field)| *field).collect();
        (!fields.is_empty()).then(|| (fields, quote!({ #(#members)* })))
    })?;
    Some(quote!(fn write_details(&self, __out: &mut __apifault::Details<'_>) { #body }))
}

fn headers(model: &Model<'_>) -> Option<TokenStream> {
    let body = match_some(model, &quote!({}), |variant| {
        let from_fields = roles_of(variant)?.headers.iter().filter_map(|(name, source)| {
            let HeaderSource::Field(field) = *source else { return None };
            let binding = binding(field);
            let value = on_field(
                &variant.fields[field],
                quote!(__apifault::MaybeHeaderValue(__apifault::Field(#binding).present()).sendable()),
            );
            Some((field, quote!(__apifault::header(__out, #name, #value);)))
        });
        let (fields, statements): (Vec<_>, TokenStream) = from_fields.unzip();
        (!fields.is_empty()).then(|| (fields, quote!({ #statements })))
    })?;
    Some(quote! {
        fn write_headers(&self, __out: &mut __apifault::Headers<'_>) {
            __apifault::ApiError::__declared(self).write_headers(__out);
            #body
        }
    })
}
