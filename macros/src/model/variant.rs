//! One variant, or a struct: which of the three kinds it is.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Attribute, Ident, Path};

use super::{Field, Public, Roles};
use crate::attr::{CodeFormat, FieldKeys, Keys, LogLevel, Place, Status};
use crate::case::name_of;
use crate::errors::Errors;

pub struct Variant<'a> {
    pub ident: &'a Ident,
    pub attrs: &'a [Attribute],
    pub fields: Vec<Field<'a>>,
    pub kind: Kind,
    /// The variant's own level.
    pub log: Option<LogLevel>,
    /// The field that says where the error was raised.
    pub location: Option<usize>,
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
        envelope: Option<Path>,
        /// Only `detail` and `header`.
        roles: Box<Roles>,
    },
    /// Already reported.
    Broken,
}

#[derive(Clone)]
pub struct Code {
    pub text: String,
    /// The literal, or the variant's name if the code is the default.
    pub tokens: TokenStream,
    pub is_default: bool,
    /// The default stands in for a `code` that did not parse.
    pub is_broken: bool,
}

/// A variant as it is written, with its own keys and those of its enum.
pub struct VariantInput<'a, 'k> {
    pub ident: &'a Ident,
    pub attrs: &'a [Attribute],
    pub keys: &'k Keys,
    pub defaults: &'k Keys,
    /// A struct's `envelope` and `docs_url` are those of a type.
    pub is_struct: bool,
}

/// The keys of a variant that describe its own response.
const RESPONSE_KEYS: [&str; 14] = [
    "status_with",
    "code_with",
    "message_with",
    "grpc",
    "help",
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

/// The keys that would give a shared code a second meaning, or a second entry.
const CODE_KEYS: [&str; 10] = [
    "grpc",
    "help",
    "code",
    "status",
    "type",
    "retryable",
    "retryable_if",
    "pending",
    "group",
    "docs_url",
];

impl<'a> Variant<'a> {
    /// `same_as` is the variant that the key of that name leads to, and its position.
    pub fn new(
        source: &VariantInput<'a, '_>,
        fields: &'a syn::Fields,
        same_as: Option<(usize, &Public)>,
        errors: &mut Errors,
    ) -> Self {
        let field_keys: Vec<_> =
            fields.iter().map(|field| FieldKeys::new(&field.attrs, Place::Field, errors)).collect();
        let fields: Vec<_> =
            fields.iter().zip(fields.members()).map(|(f, member)| Field::new(f, member)).collect();
        let keys = source.keys;
        let own = |names: &[&[&str]]| -> Vec<_> {
            let is_the_types =
                |name: &str| source.is_struct && matches!(name, "envelope" | "docs_url");
            let is_named = |name: String| {
                names.iter().any(|names| names.contains(&&*name)) && !is_the_types(&name)
            };
            keys.given.iter().filter(|key| is_named(name_of(key))).collect()
        };
        let of_fields =
            || field_keys.iter().flat_map(|keys| &keys.given).filter(|key| *key != "location");

        let kind = if keys.transparent.is_some()
            || field_keys.iter().any(|k| k.transparent.is_some())
        {
            let own = own(&[&RESPONSE_KEYS, &["code", "public_as", "same_as", "docs_url", "log"]]);
            let roles = of_fields()
                .filter(|key| !["transparent", "detail", "header"].iter().any(|name| *key == name));
            let reason = "`transparent`, which takes everything from the inner error";
            refuse(own.into_iter().chain(roles), reason, errors);
            transparent(source, &fields, &field_keys, errors)
        } else if let Some(public_as) = &keys.public_as {
            let own = own(&[&RESPONSE_KEYS, &["group", "same_as", "envelope", "docs_url"]]);
            let reason = "`public_as`, which sends only what the public variant declares";
            refuse(own.into_iter().chain(of_fields()), reason, errors);
            // An internal code is not sent, so it need not follow the format.
            let code = source.code(&CodeFormat::Snake);
            Kind::Internal { code, public_as: Ident::clone(public_as), target: None }
        } else if keys.same_as.is_some() {
            let reason = "`same_as`, which takes it from the other variant";
            refuse(own(&[&CODE_KEYS]).into_iter(), reason, errors);
            let roles = Roles::new(&fields, &field_keys, keys, errors);
            same_as.map_or(Kind::Broken, |(position, other)| {
                Kind::Public(Box::new(other.shared_with(position, source, &fields, roles, errors)))
            })
        } else {
            let roles = Roles::new(&fields, &field_keys, keys, errors);
            // A broken key may have been meant to make this another kind of variant.
            let is_unsure =
                ["transparent", "public_as", "same_as"].iter().any(|key| keys.is_broken(key))
                    || field_keys.iter().any(|keys| keys.names_broken("transparent"));
            let public = Public::new(source, &fields, roles, is_unsure, errors);
            Kind::Public(Box::new(public))
        };
        Self {
            ident: source.ident,
            attrs: source.attrs,
            fields,
            kind,
            log: keys.log.as_deref().copied(),
            location: super::fields::location(&field_keys, errors),
        }
    }

    pub fn roles(&self) -> Option<&Roles> {
        match &self.kind {
            Kind::Public(public) => Some(&public.roles),
            Kind::Transparent { roles, .. } => Some(roles),
            Kind::Internal { .. } | Kind::Broken => None,
        }
    }
}

impl VariantInput<'_, '_> {
    pub fn code(&self, format: &CodeFormat) -> Code {
        let given = self.keys.code.as_ref();
        Code {
            text: given
                .map_or_else(|| format.default_code(&name_of(self.ident)), |code| code.0.clone()),
            tokens: given.map_or_else(|| self.ident.to_token_stream(), |code| code.tokens.clone()),
            is_default: given.is_none(),
            is_broken: given.is_none() && self.keys.is_broken("code"),
        }
    }

    /// The variant's own.
    pub fn envelope(&self) -> Option<Path> {
        self.keys.envelope.as_ref().filter(|_| !self.is_struct).map(|envelope| envelope.0.clone())
    }

    /// The code's own.
    pub fn docs_url(&self) -> Option<String> {
        let url = self.keys.docs_url.as_ref().filter(|url| !(self.is_struct && url.is_pattern()));
        url.map(|url| url.0.clone())
    }
}

fn refuse<'k>(keys: impl Iterator<Item = &'k Ident>, reason: &str, errors: &mut Errors) {
    for key in keys {
        errors.at(key, format!("`{}` contradicts {reason}; remove one of them", name_of(key)));
    }
}

fn transparent(
    source: &VariantInput<'_, '_>,
    all: &[Field<'_>],
    fields: &[FieldKeys],
    errors: &mut Errors,
) -> Kind {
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
    let group = group.map(|group| group.0.clone());
    let roles = Box::new(Roles::added(all, fields, errors));
    Kind::Transparent { field, group, envelope: source.envelope(), roles }
}

pub fn check_default_status(defaults: &Keys, errors: &mut Errors) {
    if let Some(status) = defaults.status.as_ref().filter(|status| status.0 == Status::PENDING) {
        errors.at(
            &status.tokens,
            "202 cannot be the default status; mark each variant that is unfinished work `pending`",
        );
    }
}
