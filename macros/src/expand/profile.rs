//! The facts that rows share, each distinct set written once.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Path};

use super::has_attribute;
use super::shapes::{self, DetailRows};
use super::tokens::{layout, optional};
use crate::attr::LogLevel;
use crate::model::{HeaderSource, Kind, Model, Public, RetryClass, Variant, Varying, Wording};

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
    /// A row's position.
    same_as: Option<usize>,
    envelope: Option<&'a Path>,
    docs_url: Option<&'a str>,
    log: Option<LogLevel>,
    varying: Varying,
    headers: Vec<(&'a str, Option<&'a str>)>,
    grpc: Option<&'static str>,
    help: Option<&'a str>,
    details: DetailRows<'a>,
    body_fields: bool,
    param_field: bool,
    wait_field: bool,
    rate_limit_field: bool,
    deprecated: bool,
}

impl<'a> Profile<'a> {
    /// An internal variant is sent as `public`, but has none of its fields.
    pub fn new(
        model: &Model<'_>,
        variant: &'a Variant<'_>,
        public: &'a Public,
        details: DetailRows<'a>,
    ) -> Self {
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
                && matches!(public.wording, Wording::Template(..) | Wording::Exposed(_)),
            group: public.group.as_deref(),
            internal_code,
            same_as: public.same_as.map(|position| {
                let before = model.variants[..position].iter();
                before.filter(|other| !matches!(other.kind, Kind::Transparent { .. })).count()
            }),
            envelope: public.envelope.as_ref(),
            docs_url: public.docs_url.as_deref(),
            log: variant.log.or(public.log),
            varying: if has_fields { public.varying } else { Varying::default() },
            headers: headers.collect(),
            grpc: public.grpc,
            help: public.help.as_deref(),
            details,
            param_field: has_fields && roles.param.is_some(),
            body_fields: has_fields && roles.has_body_fields(),
            wait_field: has_fields && roles.retry_after.is_some(),
            rate_limit_field: has_fields && roles.rate_limit.is_some(),
            deprecated: [variant.attrs, &model.input.attrs]
                .iter()
                .any(|attrs| has_attribute(attrs, "deprecated")),
        }
    }

    /// A reference to it.
    fn expression(&self) -> TokenStream {
        let status = self.status;
        let headers = self.headers.iter().map(|(name, value)| {
            let value = optional(*value);
            quote!((#name, #value))
        });
        let fields = [
            match self.retry {
                RetryClass::Never | RetryClass::Always => None,
                RetryClass::Conditional => Some(quote!(retry: __apifault::RetryClass::Conditional)),
                RetryClass::Pending => Some(quote!(retry: __apifault::RetryClass::Pending)),
            },
            self.wait_ms.map(|wait| quote!(wait_ms: __apifault::Some(#wait))),
            self.fixed_message.map(|text| quote!(wording: __apifault::Wording::Fixed(#text))),
            self.group.map(|group| quote!(group: __apifault::Some(#group))),
            self.internal_code.map(|code| quote!(internal_code: __apifault::Some(#code))),
            self.same_as.map(|row| quote!(same_as: __apifault::Some(#row))),
            self.envelope.map(layout).map(|layout| quote!(layout: __apifault::Some(#layout))),
            self.docs_url.map(|url| quote!(docs_url: __apifault::Some(#url))),
            self.log
                .map(|level| format_ident!("{}", level.0))
                .map(|level| quote!(log: __apifault::Some(__apifault::LogLevel::#level))),
            self.varying.status.then(|| quote!(status_field: true)),
            self.varying.code.then(|| quote!(code_field: true)),
            self.varying.error_type.then(|| quote!(type_field: true)),
            (!self.headers.is_empty()).then(|| quote!(headers: &[#(#headers),*])),
            self.grpc.map(|name| quote!(grpc: __apifault::Some(#name))),
            self.help.map(|help| quote!(help: __apifault::Some(#help))),
            self.param_field.then(|| quote!(param_field: true)),
            (self.body_fields && self.details.is_empty()).then(|| quote!(body_fields: true)),
            self.wait_field.then(|| quote!(wait_field: true)),
            self.rate_limit_field.then(|| quote!(rate_limit_field: true)),
            self.deprecated.then(|| quote!(deprecated: true)),
        ];
        let (is_retryable, is_written) = (self.retry == RetryClass::Always, self.is_written);
        let mut profile = quote!(__apifault::Plain::<#status, #is_retryable, #is_written>::PROFILE);
        let fields: Vec<_> = fields.into_iter().flatten().collect();
        if !fields.is_empty() {
            profile = quote!(&__apifault::Profile { #(#fields,)* ..*#profile });
        }
        if !self.details.is_empty() {
            let rows = shapes::slice(&self.details);
            profile = quote!(&__apifault::Profile::with_details(#profile, #rows));
        }
        profile
    }
}

/// A constant costs rustc more than a few repeated profiles do, and a long table more than many constants.
const MAX_INLINE_ROWS: usize = 12;

pub struct Profiles<'a> {
    is_inline: bool,
    names: HashMap<Profile<'a>, Ident>,
    pub constants: TokenStream,
}

impl<'a> Profiles<'a> {
    pub fn new(model: &Model<'_>) -> Self {
        let is_inline = model.variants.len() <= MAX_INLINE_ROWS;
        Self { is_inline, names: HashMap::new(), constants: TokenStream::new() }
    }

    /// `profile` itself, or the name of a constant that holds it.
    pub fn place(&mut self, profile: Profile<'a>) -> TokenStream {
        if self.is_inline {
            return profile.expression();
        }
        let number = self.names.len();
        let name = self.names.entry(profile).or_insert_with_key(|profile| {
            let (name, expression) = (format_ident!("__PROFILE{number}"), profile.expression());
            self.constants.extend(quote!(const #name: &__apifault::Profile = #expression;));
            name
        });
        quote!(#name)
    }
}
