//! The calls that offer a variant's fields to the runtime, one for each role.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Path;

use super::message;
use super::tokens::{binding, located_at, on_field, present};
use crate::model::{Chooser, HeaderSource, Kind, Model, Role, Roles, Variant};

#[derive(Default)]
pub struct Calls {
    /// The positions of the fields that `statements` read.
    pub fields: Vec<usize>,
    pub statements: TokenStream,
}

pub fn calls(model: &Model<'_>, variant: &Variant<'_>, expose_key: Option<&Path>) -> Calls {
    let mut calls = message::call(variant, expose_key).unwrap_or_default();
    // An internal variant has its public one's condition, but none of its fields.
    if let Some(function) = model.sent_as(variant).and_then(|sent| sent.condition.function.as_ref())
    {
        calls.function("retryable_if", function);
    }
    if let Some(roles) = variant.roles() {
        calls.single_roles(variant, roles);
        calls.details(variant, roles);
        calls.headers(variant, roles);
        // Once a coded error is found in it, the variant's own fields no longer count.
        if roles.downcast.is_some() && !calls.statements.is_empty() {
            let own = &calls.statements;
            calls.statements = quote!(if self.__declared().inner().is_none() { #own });
        }
    }
    if let Some(field) = variant.location {
        calls.field("location", variant, field);
    }
    calls
}

impl Calls {
    fn single_roles(&mut self, variant: &Variant<'_>, roles: &Roles) {
        let choosers =
            [("code", &roles.code), ("status", &roles.status), ("error_type", &roles.error_type)];
        for (name, chooser) in choosers {
            match chooser {
                Some(Chooser::Field(Role { field, function: Some(function), .. })) => {
                    self.function_of_a_field(&format!("{name}_with"), function, *field);
                }
                Some(Chooser::Field(role)) => self.field(name, variant, role.field),
                Some(Chooser::Function { path, .. }) => {
                    self.function(&format!("{name}_with"), path)
                }
                None => {}
            }
        }
        let others = [
            ("wait", &roles.retry_after),
            ("retryable", &roles.retryable),
            ("param", &roles.param),
            ("provider_errors", &roles.provider_errors),
            ("rate_limit", &roles.rate_limit),
        ];
        for (name, role) in others {
            match role {
                Some(Role { field, function: Some(function), .. }) => {
                    self.function_of_a_field(&format!("{name}_if"), function, *field);
                }
                Some(role) => self.field(name, variant, role.field),
                None => {}
            }
        }
    }

    fn details(&mut self, variant: &Variant<'_>, roles: &Roles) {
        for (key, field) in roles.all_details() {
            let value = present(&variant.fields, field);
            self.fields.push(field);
            self.statements.extend(match (key, &variant.kind) {
                (None, _) => quote!(__apifault::details(__slot, #value);),
                (Some(key), Kind::Transparent { .. }) => {
                    quote!(__apifault::added_detail(__slot, #key, #value);)
                }
                (Some(key), _) => quote!(__apifault::detail(__slot, #key, #value);),
            });
        }
    }

    fn headers(&mut self, variant: &Variant<'_>, roles: &Roles) {
        for (name, source) in &roles.headers {
            let HeaderSource::Field(field) = *source else { continue };
            let binding = binding(field);
            let value = on_field(
                &variant.fields[field],
                quote!(__apifault::MaybeHeaderValue(__apifault::Field(#binding).present()).sendable()),
            );
            self.fields.push(field);
            self.statements.extend(quote!(__apifault::header(__slot, #name, #value);));
        }
    }

    /// Hands a field to the runtime's function `name`.
    fn field(&mut self, name: &str, variant: &Variant<'_>, field: usize) {
        let (name, value) = (format_ident!("{name}"), present(&variant.fields, field));
        self.fields.push(field);
        self.statements.extend(quote!(__apifault::#name(__slot, #value);));
    }

    /// Hands it a field and one of the user's functions. Through the closure, a function of `&str` takes a `String`.
    pub fn function_of_a_field(&mut self, name: &str, function: &Path, field: usize) {
        let (name, binding) = (format_ident!("{name}"), binding(field));
        let argument = located_at(function, quote!(__value));
        let call = located_at(function, quote!(__apifault::#name));
        self.fields.push(field);
        self.statements.extend(quote!(#call(__slot, #binding, |__value| #function(#argument));));
    }

    /// Hands it the error and one of the user's functions.
    fn function(&mut self, name: &str, function: &Path) {
        let name = format_ident!("{name}");
        self.statements.extend(quote!(__apifault::#name(__slot, self, #function);));
    }
}
