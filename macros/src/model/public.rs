//! A variant with a response of its own: its status, retry class and wording.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Path;

use super::headers::{self, HeaderSource};
use super::variant::Source;
use super::{Code, Field, Roles};
use crate::attr::Status;
use crate::case::{name_of, sentence, snake_case};
use crate::errors::Errors;
use crate::template::{self, Piece};

pub struct Public {
    pub code: Code,
    pub error_type: String,
    pub status: u16,
    pub retry: RetryClass,
    pub condition: Condition,
    pub wait_ms: Option<u64>,
    /// A string expression whose first paragraph is the description.
    pub doc: TokenStream,
    pub wording: Wording,
    pub group: Option<String>,
    pub roles: Roles,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum RetryClass {
    Never,
    Always,
    Conditional,
    Pending,
}

/// How a value decides whether it is retryable, besides a `retryable` field.
pub struct Condition {
    pub function: Option<Path>,
    /// The answer when there is no function, and no field or a `None` in it.
    pub by_default: bool,
}

pub enum Wording {
    Description,
    Fixed(String),
    Template(Vec<Piece>),
    /// `Display`; the path is the `expose` key.
    Exposed(Path),
}

impl Public {
    pub fn new(
        source: &Source<'_, '_>,
        fields: &[Field<'_>],
        mut roles: Roles,
        is_unsure: bool,
        errors: &mut Errors,
    ) -> Self {
        let Source { keys, defaults, .. } = source;
        let name = name_of(source.ident);
        let status = status(source, is_unsure || roles.misplaced_status, errors);
        let wording = wording(source, fields, status, errors);
        check_retry_keys(source, &roles, errors);

        let has_wait = keys.retry_after.is_some() || roles.retry_after.is_some();
        let declared = keys.retryable.as_ref().or(defaults.retryable.as_ref());
        let by_default = has_wait || declared.is_some_and(|retryable| **retryable);
        let retry = if keys.pending.is_some() {
            RetryClass::Pending
        } else if keys.retryable_if.is_some() || roles.retryable.is_some() {
            RetryClass::Conditional
        } else if by_default {
            RetryClass::Always
        } else {
            RetryClass::Never
        };

        let fixed_headers = keys.header.iter().map(|header| {
            let name = headers::checked_name(&header.name, errors);
            let value = header.value.as_ref().map(|value| headers::checked_value(value, errors));
            (name, HeaderSource::Fixed(value.unwrap_or_default()))
        });
        roles.headers.splice(..0, fixed_headers.collect::<Vec<_>>());

        Self {
            code: source.code(),
            error_type: keys.error_type.as_ref().map_or_else(|| snake_case(&name), |t| t.0.clone()),
            status,
            retry,
            condition: Condition { function: keys.retryable_if.as_deref().cloned(), by_default },
            wait_ms: keys.retry_after.as_ref().and_then(|wait| wait.map(|wait| wait.0)),
            doc: crate::docs::text(source.attrs).unwrap_or_else(|| match &wording {
                Wording::Fixed(text) => text.to_token_stream(),
                _ => sentence(&name).to_token_stream(),
            }),
            wording,
            group: keys.group.as_ref().or(defaults.group.as_ref()).map(|group| group.0.clone()),
            roles,
        }
    }
}

fn status(source: &Source<'_, '_>, is_unsure: bool, errors: &mut Errors) -> u16 {
    let Source { keys, defaults, ident, .. } = source;
    let is_unsure = is_unsure || keys.is_broken("pending");
    match (&keys.status, &keys.pending) {
        (Some(status), Some(_)) if status.0 != Status::PENDING => {
            errors.at(&status.key, "`pending` is always status 202; remove `status` or `pending`");
        }
        (_, Some(_)) => {}
        (Some(status), None) if status.0 == Status::PENDING && !is_unsure => errors.at(
            &status.tokens,
            "202 is not an error status; add `pending` for unfinished work, or use one from 400 to 599",
        ),
        (Some(status), None) => return status.0,
        (None, None) => match &defaults.status {
            Some(status) => return status.0,
            None if is_unsure || keys.is_broken("status") || defaults.is_broken("status") => {}
            None => errors.at(
                ident,
                format!("`{ident}` has no status; add `#[api(status = …)]` with one from 400 to 599"),
            ),
        },
    }
    Status::PENDING
}

fn wording(
    source: &Source<'_, '_>,
    fields: &[Field<'_>],
    status: u16,
    errors: &mut Errors,
) -> Wording {
    let Source { keys, defaults, .. } = source;
    let Some(message) = &keys.message else {
        // A type's `expose` stops at 5xx, whose `Display` tends to hold the internal cause.
        let default = defaults.expose.as_ref().filter(|_| (400..500).contains(&status));
        return match keys.expose.as_ref().or(default) {
            Some(expose) if **expose => Wording::Exposed(expose.key.clone()),
            _ => Wording::Description,
        };
    };
    if let Some(expose) = keys.expose.as_ref().filter(|expose| ***expose) {
        errors
            .at(&expose.key, "`expose` and `message` both set the public text; remove one of them");
    }
    let names: Vec<_> = fields.iter().map(Field::name).collect();
    let pieces = template::parse(&message.0, &names).unwrap_or_else(|mistakes| {
        mistakes.into_iter().for_each(|mistake| errors.at(&message.tokens, mistake));
        Vec::new()
    });
    match &*pieces {
        [] => Wording::Fixed(String::new()),
        [Piece::Text(text)] => Wording::Fixed(text.clone()),
        _ => Wording::Template(pieces),
    }
}

fn check_retry_keys(source: &Source<'_, '_>, roles: &Roles, errors: &mut Errors) {
    let keys = source.keys;
    let is_declared =
        |answer| keys.retryable.as_ref().filter(|key| ***key == answer).map(|key| &key.key);
    let never = ("`retryable = false`", is_declared(false));
    let always = ("`retryable`", is_declared(true));
    let function = ("`retryable_if`", keys.retryable_if.as_ref().map(|key| &key.key));
    let pending = ("`pending`", keys.pending.as_ref().map(|key| &key.key));
    let wait = ("`retry_after`", keys.retry_after.as_ref().map(|key| &key.key));
    let wait_field = ("a `retry_after` field", roles.retry_after.as_ref().map(|role| &role.key));
    let field = ("a `retryable` field", roles.retryable.as_ref().map(|role| &role.key));
    let contradictions = [
        (never, &[wait, wait_field, pending, function, field][..]),
        (function, &[always, pending, field]),
        (pending, &[field]),
    ];
    for ((name, key), others) in contradictions {
        if let Some(key) = key
            && let Some((other, _)) = others.iter().find(|other| other.1.is_some())
        {
            return errors.at(key, format!("{name} contradicts {other}; remove one of them"));
        }
    }
}
