//! The one method that writes fields to the response: its message, its details and its headers.

use proc_macro2::TokenStream;
use quote::quote;

use super::derived_type::DerivedType;
use super::message;
use super::method::{Arm, Method, arms};
use super::tokens::{binding, on_field, present};
use crate::model::{HeaderSource, Kind, Variant};

pub const NAME: &str = "__write_fields";

pub fn method(derived: &DerivedType<'_>) -> Method {
    let expose_key = derived.model.expose_key();
    let arms = arms(derived, |variant| {
        let calls = message::call(variant, expose_key).into_iter();
        let (mut fields, mut statements) = (Vec::new(), TokenStream::new());
        for call in calls.chain(details(variant)).chain(headers(variant)) {
            let body = call.body;
            fields.extend(call.fields);
            statements.extend(quote!(#body;));
        }
        (!statements.is_empty()).then(|| Arm { fields, body: quote!({ #statements }) })
    });
    Method { name: NAME, output: None, arms }
}

fn details(variant: &Variant<'_>) -> impl Iterator<Item = Arm> {
    let all = variant.roles().into_iter().flat_map(|roles| roles.all_details());
    all.map(|(key, field)| {
        let value = present(&variant.fields, field);
        let body = match (key, &variant.kind) {
            (None, _) => quote!(__apifault::details(__out, #value)),
            (Some(key), Kind::Transparent { .. }) => {
                quote!(__apifault::added_detail(__out, #key, #value))
            }
            (Some(key), _) => quote!(__apifault::detail(__out, #key, #value)),
        };
        Arm { fields: vec![field], body }
    })
}

fn headers(variant: &Variant<'_>) -> impl Iterator<Item = Arm> {
    variant.roles().into_iter().flat_map(|roles| &roles.headers).filter_map(|(name, source)| {
        let HeaderSource::Field(field) = *source else { return None };
        let binding = binding(field);
        let value = on_field(
            &variant.fields[field],
            quote!(__apifault::MaybeHeaderValue(__apifault::Field(#binding).present()).sendable()),
        );
        Some(Arm { fields: vec![field], body: quote!(__apifault::header(__out, #name, #value)) })
    })
}
