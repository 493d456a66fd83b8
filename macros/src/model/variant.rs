//! One variant, or a struct: which of the three kinds it is.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Attribute, Ident};

use super::{Field, Public, Roles};
use crate::attr::{Keys, Place, Status};
use crate::case::{name_of, snake_case};
use crate::errors::Errors;

pub struct Variant<'a> {
    pub ident: &'a Ident,
    pub attrs: &'a [Attribute],
    pub fields: Vec<Field<'a>>,
    pub kind: Kind,
}

pub enum Kind {
    Public(Box<Public>),
    /// `target` is the position of the variant that `public_as` names, once that is resolved.
    Internal {
        code: Code,
        public_as: Ident,
        target: Option<usize>,
    },
    Transparent {
        field: usize,
        group: Option<String>,
    },
    /// Already reported.
    Broken,
}

pub struct Code {
    pub text: String,
    /// The literal, or the variant's name if the code is the default.
    pub tokens: TokenStream,
    pub is_default: bool,
    /// The default stands in for a `code` that did not parse.
    pub is_broken: bool,
}

pub struct Source<'a, 'k> {
    pub ident: &'a Ident,
    pub attrs: &'a [Attribute],
    pub keys: &'k Keys,
    pub defaults: &'k Keys,
}

/// The keys of a variant that describe its own response.
const RESPONSE_KEYS: [&str; 9] = [
    "status",
    "type",
    "message",
    "expose",
    "retryable",
    "retryable_if",
    "retry_after",
    "pending",
    "header",
];

impl<'a> Variant<'a> {
    pub fn new(source: &Source<'a, '_>, fields: &'a syn::Fields, errors: &mut Errors) -> Self {
        let field_keys: Vec<_> =
            fields.iter().map(|field| Keys::parse(&field.attrs, Place::Field, errors)).collect();
        let fields: Vec<_> =
            fields.iter().zip(fields.members()).map(|(f, member)| Field::new(f, member)).collect();
        let keys = source.keys;

        let kind = if keys.transparent.is_some()
            || field_keys.iter().any(|k| k.transparent.is_some())
        {
            let reason = "`transparent`, which takes everything from the inner error";
            refuse(keys, &field_keys, &["code", "public_as"], reason, errors);
            transparent(source, &field_keys, errors)
        } else if let Some(public_as) = &keys.public_as {
            let reason = "`public_as`, which sends only what the public variant declares";
            refuse(keys, &field_keys, &["group"], reason, errors);
            Kind::Internal { code: source.code(), public_as: Ident::clone(public_as), target: None }
        } else {
            let roles = Roles::new(&fields, &field_keys, errors);
            // A broken key may have been meant to make this another kind of variant.
            let is_unsure = keys.is_broken("transparent")
                || keys.is_broken("public_as")
                || field_keys.iter().any(|keys| keys.names_broken("transparent"));
            let public = Public::new(source, &fields, roles, is_unsure, errors);
            Kind::Public(Box::new(public))
        };
        Self { ident: source.ident, attrs: source.attrs, fields, kind }
    }
}

impl Source<'_, '_> {
    pub fn code(&self) -> Code {
        let given = self.keys.code.as_ref();
        Code {
            text: given.map_or_else(|| snake_case(&name_of(self.ident)), |code| code.0.clone()),
            tokens: given.map_or_else(|| self.ident.to_token_stream(), |code| code.tokens.clone()),
            is_default: given.is_none(),
            is_broken: given.is_none() && self.keys.is_broken("code"),
        }
    }
}

/// Reports the keys that mean nothing on a variant without a response of its own.
fn refuse(keys: &Keys, fields: &[Keys], also: &[&str], reason: &str, errors: &mut Errors) {
    let own = keys.given.iter().filter(|key| {
        let name = name_of(key);
        RESPONSE_KEYS.contains(&&*name) || also.contains(&&*name)
    });
    let of_fields = fields.iter().flat_map(|keys| &keys.given).filter(|key| *key != "transparent");
    for key in own.chain(of_fields) {
        errors.at(key, format!("`{}` contradicts {reason}; remove one of them", name_of(key)));
    }
}

fn transparent(source: &Source<'_, '_>, fields: &[Keys], errors: &mut Errors) -> Kind {
    let mut marked =
        fields.iter().enumerate().filter_map(|(at, k)| Some((at, k.transparent.as_ref()?)));
    let first = marked.next();
    for (_, key) in marked {
        errors
            .at(&key.key, "`transparent` is given to two fields; keep it on the one to forward to");
    }
    let field = match (first, fields.len(), &source.keys.transparent) {
        (Some((field, _)), ..) => field,
        (None, 1, _) => 0,
        (None, count, Some(key)) if !fields.iter().any(|keys| keys.is_broken("transparent")) => {
            let fix = match count {
                0 => "add a field that holds the inner error",
                _ => "mark the one to forward to with `#[api(transparent)]`",
            };
            errors.at(
                &key.key,
                format!("`transparent` needs one field but there are {count}; {fix}"),
            );
            return Kind::Broken;
        }
        _ => return Kind::Broken,
    };
    let group = source.keys.group.as_ref().or(source.defaults.group.as_ref());
    Kind::Transparent { field, group: group.map(|group| group.0.clone()) }
}

pub fn check_default_status(defaults: &Keys, errors: &mut Errors) {
    if let Some(status) = defaults.status.as_ref().filter(|status| status.0 == Status::PENDING) {
        errors.at(
            &status.tokens,
            "202 cannot be the default status; mark each variant that is unfinished work `pending`",
        );
    }
}
