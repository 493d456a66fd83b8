//! The trait's methods that read fields. Each is written only if some variant needs it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::message;
use super::method::{Arm, Declared, Method, Tokens};
use super::table::public_of;
use super::tokens::{binding, json_escaped, on_field, present};
use crate::model::{HeaderSource, Kind, Model, RetryClass, Role, Roles, Variant};

pub fn methods(model: &Model<'_>) -> [Method; 10] {
    let text = || quote!(&__apifault::str);
    [
        replacement(model, "code", text, "text", |roles| &roles.code),
        replacement(
            model,
            "status",
            || quote!(__apifault::StatusCode),
            "status",
            |roles| &roles.status,
        ),
        replacement(model, "error_type", text, "text", |roles| &roles.error_type),
        getter(
            model,
            "__wait",
            || quote!(__apifault::Option<__apifault::Wait>),
            |roles| &roles.retry_after,
        ),
        retry(model),
        getter(
            model,
            "param",
            || quote!(__apifault::Option<&__apifault::str>),
            |roles| &roles.param,
        ),
        getter(
            model,
            "provider_errors",
            || quote!(&[__apifault::ProviderError]),
            |roles| &roles.provider_errors,
        ),
        getter(
            model,
            "rate_limit",
            || quote!(__apifault::Option<__apifault::RateLimit>),
            |roles| &roles.rate_limit,
        ),
        fields(model),
        headers(model),
    ]
}

/// A field that replaces a declared value, unless the runtime's `function` finds none in it.
fn replacement(
    model: &Model<'_>,
    name: &'static str,
    output: Tokens,
    function: &str,
    role_of: fn(&Roles) -> &Option<Role>,
) -> Method {
    let method = Method::new(model, name, None, Some(output), |variant| {
        let field = role_of(variant.roles()?).as_ref()?.field;
        let value = present(&variant.fields, field);
        let (declared, function) = (format_ident!("{name}"), format_ident!("{function}"));
        let own = quote!(__apifault::ApiError::__declared(self).#declared());
        Some((vec![field], quote!(__apifault::#function(#value).unwrap_or(#own))))
    });
    Method { is_required: name != "error_type", ..method }
}

/// The runtime's function for the role has the method's name.
fn getter(
    model: &Model<'_>,
    name: &'static str,
    output: Tokens,
    role_of: fn(&Roles) -> &Option<Role>,
) -> Method {
    Method::new(model, name, None, Some(output), |variant| {
        let field = role_of(variant.roles()?).as_ref()?.field;
        let value = present(&variant.fields, field);
        let function = format_ident!("{}", name.trim_start_matches('_'));
        Some((vec![field], quote!(__apifault::#function(#value))))
    })
}

fn retry(model: &Model<'_>) -> Method {
    Method::new(model, "retry", None, Some(|| quote!(__apifault::Retry)), |variant| {
        // An internal variant has its public one's condition, but none of its fields.
        let public = public_of(model, variant)?;
        let field_of =
            |role: &Option<Role>| variant.roles().and(role.as_ref()).map(|role| role.field);
        let (retryable, wait) =
            (field_of(&public.roles.retryable), field_of(&public.roles.retry_after));
        if public.retry != RetryClass::Conditional && wait.is_none() {
            return None;
        }
        let condition = match (&public.condition.function, retryable) {
            (Some(function), _) => quote!(__apifault::retryable_if(self, #function)),
            (None, Some(field)) => {
                let value = present(&variant.fields, field);
                quote!(__apifault::retryable(#value))
            }
            (None, None) => quote!(__apifault::None),
        };
        let by_default = public.condition.by_default;
        let body = quote! {
            __apifault::ApiError::__declared(self).retry_when(#condition, #by_default, __apifault::ApiError::__wait(self))
        };
        Some((retryable.into_iter().collect(), body))
    })
}

/// The message and the details.
fn fields(model: &Model<'_>) -> Method {
    let out = || quote!(&mut __apifault::FieldWriter<'_, '_>);
    let expose_key = message::exposed_by(model);
    let method = Method::new(model, "__write_fields", Some(out), None, |variant| {
        let arms = [message::statements(variant, expose_key), details(variant)];
        let (fields, statements): (Vec<_>, Vec<_>) = arms.into_iter().flatten().unzip();
        (!statements.is_empty()).then(|| (fields.concat(), quote!({ #(#statements)* })))
    });
    Method { declared: Declared::IsNotAsked, ..method }
}

fn details(variant: &Variant<'_>) -> Option<Arm> {
    let roles = variant.roles()?;
    if let Some(Role { field, .. }) = roles.details {
        let value = present(&variant.fields, field);
        return Some((vec![field], quote!(__apifault::details(__out, #value);)));
    }
    let is_added = matches!(variant.kind, Kind::Transparent { .. });
    let members = roles.detail.iter().map(|(key, field)| {
        let value = present(&variant.fields, *field);
        if is_added {
            return quote!(__apifault::added_detail(__out, #key, #value););
        }
        let key = format!("\"{}\"", json_escaped(key));
        quote!(__apifault::detail(__out, #key, #value);)
    });
    let fields: Vec<_> = roles.detail.iter().map(|(_, field)| *field).collect();
    (!fields.is_empty()).then(|| (fields, members.collect()))
}

fn headers(model: &Model<'_>) -> Method {
    let out = || quote!(&mut __apifault::Headers<'_>);
    let method = Method::new(model, "write_headers", Some(out), None, |variant| {
        let from_fields = variant.roles()?.headers.iter().filter_map(|(name, source)| {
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
    Method { declared: Declared::ComesFirst, ..method }
}
