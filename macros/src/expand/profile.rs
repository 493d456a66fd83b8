//! The facts that rows share, each distinct set written once.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Expr, Path};

use super::has_attribute;
use super::tokens::{layout, optional};
use crate::attr::LogLevel;
use crate::docs::Doc;
use crate::model::{HeaderSource, Kind, Model, Public, RetryClass, Variant, Varying};

/// The runtime's `Profile`.
#[derive(PartialEq, Eq, Hash)]
pub struct Profile<'a> {
    retry: RetryClass,
    wait_ms: Option<u64>,
    doc: Option<&'a Expr>,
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
    body_fields: bool,
    param_field: bool,
    wait_field: bool,
    rate_limit_field: bool,
    deprecated: bool,
}

impl<'a> Profile<'a> {
    /// An internal variant is sent as `public`, but has none of its fields.
    pub fn new(model: &Model<'_>, variant: &'a Variant<'_>, public: &'a Public) -> Self {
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
            retry: public.retry,
            wait_ms: public.wait_ms,
            doc: match &public.doc {
                Doc::Expression(doc) => Some(doc),
                Doc::Text(_) => None,
            },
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
            param_field: has_fields && roles.param.is_some(),
            body_fields: has_fields && roles.has_body_fields(),
            wait_field: has_fields && roles.retry_after.is_some(),
            rate_limit_field: has_fields && roles.rate_limit.is_some(),
            deprecated: [variant.attrs, &model.input.attrs]
                .iter()
                .any(|attrs| has_attribute(attrs, "deprecated")),
        }
    }

    /// What it has that none of the runtime's usual ones has.
    fn unusual_fields(&self) -> Vec<TokenStream> {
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
            self.doc.map(|doc| quote!(doc: __apifault::Some(#doc))),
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
            self.wait_field.then(|| quote!(wait_field: true)),
            self.rate_limit_field.then(|| quote!(rate_limit_field: true)),
            self.deprecated.then(|| quote!(deprecated: true)),
        ];
        fields.into_iter().flatten().collect()
    }
}

/// How many the runtime has itself.
const USUAL: usize = 4;

/// A const costs rustc more than an expression does, and a long expression more than many consts.
const MAX_INLINE: usize = 12;

#[derive(Default)]
pub struct Profiles<'a> {
    positions: HashMap<Profile<'a>, usize>,
    own: Vec<TokenStream>,
}

impl<'a> Profiles<'a> {
    pub fn position_of(&mut self, profile: Profile<'a>) -> usize {
        if let Some(known) = self.positions.get(&profile) {
            return *known;
        }
        let (is_retryable, fields) =
            (profile.retry == RetryClass::Always, profile.unusual_fields());
        if fields.is_empty() {
            return usize::from(is_retryable) + 2 * usize::from(profile.body_fields);
        }
        let retry = is_retryable.then(|| quote!(retry: __apifault::RetryClass::Always,));
        let body_fields = profile.body_fields.then(|| quote!(body_fields: true,));
        let position = USUAL + self.own.len();
        self.own.push(quote!(&__apifault::Profile { #(#fields,)* #retry #body_fields ..__apifault::NO_FACTS }));
        self.positions.insert(profile, position);
        position
    }

    /// A slice of the type's own, if it has any.
    pub fn slice(&self) -> Option<TokenStream> {
        let own = &self.own;
        match own.len() {
            0 => None,
            1..=MAX_INLINE => Some(quote!(&[#(#own),*])),
            count => {
                let names: Vec<_> = (0..count).map(|at| format_ident!("__PROFILE{at}")).collect();
                Some(quote!({ #(const #names: &__apifault::Profile = #own;)* &[#(#names),*] }))
            }
        }
    }
}
