//! The trait's methods that read fields. Each is written only if some variant needs it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::method::Method;
use super::table::public_of;
use super::tokens::{binding, json_escaped, on_field, optional, present};
use crate::model::{HeaderSource, Kind, Model, RetryClass, Role, Roles, Variant};

pub fn methods(model: &Model<'_>) -> [Method; 6] {
    [
        retry(model),
        getter(model, "param", quote!(__apifault::Option<&__apifault::str>), |roles| &roles.param),
        getter(model, "provider_errors", quote!(&[__apifault::ProviderError]), |roles| {
            &roles.provider_errors
        }),
        getter(model, "rate_limit", quote!(__apifault::Option<__apifault::RateLimit>), |roles| {
            &roles.rate_limit
        }),
        details(model),
        headers(model),
    ]
}

fn roles_of<'a>(variant: &'a Variant<'_>) -> Option<&'a Roles> {
    match &variant.kind {
        Kind::Public(public) => Some(&public.roles),
        _ => None,
    }
}

/// The runtime's function for the role has the method's name.
fn getter(
    model: &Model<'_>,
    name: &'static str,
    output: TokenStream,
    role_of: fn(&Roles) -> &Option<Role>,
) -> Method {
    let function = format_ident!("{name}");
    Method::new(model, name, None, output, |variant| {
        let field = role_of(roles_of(variant)?).as_ref()?.field;
        let value = present(&variant.fields, field);
        Some((vec![field], quote!(__apifault::#function(#value))))
    })
}

fn retry(model: &Model<'_>) -> Method {
    Method::new(model, "retry", None, quote!(__apifault::Retry), |variant| {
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
        let body = quote!(__apifault::ApiError::__declared(self).retry_when(#condition, #by_default, #wait_value));
        Some((retryable.into_iter().chain(wait).collect(), body))
    })
}

fn details(model: &Model<'_>) -> Method {
    let out = quote!(&mut __apifault::Details<'_>);
    Method::new(model, "write_details", Some(out), quote!(()), |variant| {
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
    })
}

fn headers(model: &Model<'_>) -> Method {
    let out = quote!(&mut __apifault::Headers<'_>);
    let method = Method::new(model, "write_headers", Some(out), quote!(()), |variant| {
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
    });
    // The fixed headers come first, for a variant with an arm too.
    let fixed = &method.otherwise;
    Method { first: quote!(#fixed;), otherwise: quote!({}), ..method }
}
