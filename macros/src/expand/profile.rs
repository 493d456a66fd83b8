//! The facts that rows share, each distinct set written once.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::has_attribute;
use super::tokens::optional;
use crate::model::{HeaderSource, Kind, Public, RetryClass, Variant, Wording};

/// The runtime's `Profile`.
#[derive(PartialEq, Eq, Hash)]
pub struct Profile<'a> {
    status: u16,
    retry: RetryClass,
    wait_ms: Option<u64>,
    fixed_message: Option<&'a str>,
    is_written: bool,
    group: Option<&'a str>,
    pub internal_code: Option<&'a str>,
    headers: Vec<(&'a str, Option<&'a str>)>,
    body_fields: bool,
    wait_field: bool,
    rate_limit_field: bool,
    deprecated: bool,
}

impl<'a> Profile<'a> {
    /// An internal variant is sent as `public`, but has none of its fields.
    pub fn new(variant: &'a Variant<'_>, public: &'a Public) -> Self {
        let internal_code = match &variant.kind {
            Kind::Internal { code, .. } => Some(&*code.text),
            _ => None,
        };
        let (has_fields, roles) = (internal_code.is_none(), &public.roles);
        let headers = roles.headers.iter().map(|(name, source)| match source {
            HeaderSource::Fixed(value) => (&**name, Some(&**value)),
            HeaderSource::Field(_) => (&**name, None),
        });
        Self {
            status: public.status,
            retry: public.retry,
            wait_ms: public.wait_ms,
            fixed_message: match &public.wording {
                Wording::Fixed(text) => Some(text),
                _ => None,
            },
            is_written: has_fields
                && matches!(public.wording, Wording::Template(_) | Wording::Exposed(_)),
            group: public.group.as_deref(),
            internal_code,
            headers: headers.collect(),
            body_fields: has_fields && roles.has_body_fields(),
            wait_field: has_fields && roles.retry_after.is_some(),
            rate_limit_field: has_fields && roles.rate_limit.is_some(),
            deprecated: has_attribute(variant.attrs, "deprecated"),
        }
    }

    fn expression(&self) -> TokenStream {
        let status = self.status;
        let headers = self.headers.iter().map(|(name, value)| {
            let value = optional(*value);
            quote!((#name, #value))
        });
        let fields = [
            match self.retry {
                RetryClass::Never => None,
                RetryClass::Always => Some(quote!(retry: __apifault::RetryClass::Always)),
                RetryClass::Conditional => Some(quote!(retry: __apifault::RetryClass::Conditional)),
                RetryClass::Pending => Some(quote!(retry: __apifault::RetryClass::Pending)),
            },
            self.wait_ms.map(|wait| quote!(wait_ms: __apifault::Some(#wait))),
            self.fixed_message.map(|text| quote!(wording: __apifault::Wording::Fixed(#text))),
            self.is_written.then(|| quote!(wording: __apifault::Wording::Written)),
            self.group.map(|group| quote!(group: __apifault::Some(#group))),
            self.internal_code.map(|code| quote!(internal_code: __apifault::Some(#code))),
            (!self.headers.is_empty()).then(|| quote!(headers: &[#(#headers),*])),
            self.body_fields.then(|| quote!(body_fields: true)),
            self.wait_field.then(|| quote!(wait_field: true)),
            self.rate_limit_field.then(|| quote!(rate_limit_field: true)),
            self.deprecated.then(|| quote!(deprecated: true)),
        ];
        let fields = fields.into_iter().flatten();
        quote!(__apifault::Profile { status: #status, #(#fields,)* ..__apifault::Profile::PLAIN })
    }
}

#[derive(Default)]
pub struct Profiles<'a> {
    names: HashMap<Profile<'a>, Ident>,
    pub statics: TokenStream,
}

impl<'a> Profiles<'a> {
    /// The name of a static that holds `profile`.
    pub fn name_of(&mut self, profile: Profile<'a>) -> &Ident {
        let number = self.names.len();
        self.names.entry(profile).or_insert_with_key(|profile| {
            let (name, expression) = (format_ident!("__PROFILE{number}"), profile.expression());
            self.statics.extend(quote!(static #name: __apifault::Profile = #expression;));
            name
        })
    }
}
