//! A variant with a response of its own: its status, retry class and message.

use proc_macro2::TokenStream;
use syn::Path;

use super::headers::{self, HeaderSource};
use super::variant::VariantInput;
use super::{Code, Field, Role, Roles};
use crate::attr::{CodeFormat, Expose, LogLevel, Status};
use crate::case::{name_of, sentence, snake_case};
use crate::docs::Doc;
use crate::errors::Errors;
use crate::template::{self, Piece};

pub struct Public {
    pub code: Code,
    pub error_type: String,
    pub status: u16,
    pub retry: RetryClass,
    pub condition: Condition,
    pub wait_ms: Option<u64>,
    /// Its first paragraph is the description.
    pub doc: Doc,
    pub message: MessageSource,
    pub grpc: Option<&'static str>,
    pub help: Option<String>,
    pub group: Option<String>,
    /// The level of this code, for a variant without one of its own.
    pub log: Option<LogLevel>,
    pub envelope: Option<Path>,
    pub docs_url: Option<String>,
    /// The position of the variant that declares the code, if that is another.
    pub same_as: Option<usize>,
    pub varying: Varying,
    pub roles: Roles,
}

/// What a field or a function can replace, in this variant or in one that is `same_as` it.
#[derive(Clone, Copy, Default)]
pub struct Varying {
    pub status: bool,
    pub code: bool,
    pub error_type: bool,
}

impl Varying {
    pub fn with(self, roles: &Roles) -> Self {
        Self {
            status: self.status || roles.status.is_some(),
            code: self.code || roles.code.is_some(),
            error_type: self.error_type || roles.error_type.is_some(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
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

/// Where the public message comes from.
pub enum MessageSource {
    Description,
    Fixed(String),
    /// The tokens are the literal.
    Template(Vec<Piece>, TokenStream),
    /// `Display`; the path is the `expose` key.
    Exposed(Path),
    /// What `message_with` names.
    Function(Path),
    /// The same on the field at this position.
    FunctionOfAField(Path, usize),
}

impl Public {
    pub fn new(
        source: &VariantInput<'_, '_>,
        fields: &[Field<'_>],
        mut roles: Roles,
        is_unsure: bool,
        errors: &mut Errors,
    ) -> Self {
        let VariantInput { keys, defaults, .. } = source;
        let name = name_of(source.ident);
        let status = status(source, fields, &roles, is_unsure, errors);
        let message = message_source(source, fields, &roles, status, errors);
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

        roles.headers.splice(..0, fixed_headers(source, errors));
        let format = keys.code_format.as_ref().or(defaults.code_format.as_ref());
        let error_type = keys.error_type.as_ref().or(defaults.error_type.as_ref());

        Self {
            code: source.code(format.map_or(&CodeFormat::Snake, |format| format)),
            error_type: error_type.map_or_else(|| snake_case(&name), |t| t.0.clone()),
            status,
            retry,
            condition: Condition { function: keys.retryable_if.as_deref().cloned(), by_default },
            wait_ms: fixed_wait(source),
            doc: crate::docs::text(source.attrs).unwrap_or_else(|| match &message {
                MessageSource::Fixed(text) => Doc::Text(text.clone()),
                _ => Doc::Text(sentence(&name)),
            }),
            message,
            grpc: keys.grpc.as_ref().map(|code| code.0),
            help: keys.help.as_ref().map(|help| help.0.clone()),
            group: keys.group.as_ref().or(defaults.group.as_ref()).map(|group| group.0.clone()),
            log: keys.log.as_deref().or(defaults.log.as_deref()).copied(),
            envelope: source.envelope(),
            docs_url: source.docs_url(),
            same_as: None,
            varying: Varying::default().with(&roles),
            roles,
        }
    }
}

pub fn fixed_headers(
    source: &VariantInput<'_, '_>,
    errors: &mut Errors,
) -> Vec<(String, HeaderSource)> {
    let headers = source.keys.header.iter().map(|header| {
        let name = headers::checked_name(&header.name, errors);
        (name, HeaderSource::Fixed(headers::checked_value(&header.value, errors)))
    });
    headers.collect()
}

pub fn fixed_wait(source: &VariantInput<'_, '_>) -> Option<u64> {
    source.keys.retry_after.as_ref().map(|wait| wait.0)
}

fn status(
    source: &VariantInput<'_, '_>,
    fields: &[Field<'_>],
    roles: &Roles,
    is_unsure: bool,
    errors: &mut Errors,
) -> u16 {
    let VariantInput { keys, defaults, ident, .. } = source;
    let is_unsure = is_unsure || roles.misplaced_status || keys.is_broken("pending");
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
            None => {
                let more = match fields {
                    _ if roles.status.is_some() => ", for the catalog and for when no other is chosen",
                    [_] => ", or `#[api(transparent)]` if its field is an `ApiError`",
                    _ => "",
                };
                let fix = "add `#[api(status = …)]` with one from 400 to 599";
                errors.at(ident, format!("`{ident}` has no status; {fix}{more}"));
            }
        },
    }
    Status::PENDING
}

pub fn message_source(
    source: &VariantInput<'_, '_>,
    fields: &[Field<'_>],
    roles: &Roles,
    status: u16,
    errors: &mut Errors,
) -> MessageSource {
    let VariantInput { keys, defaults, .. } = source;
    let exposed = keys.expose.as_ref().filter(|expose| ***expose != Expose::No);
    let setters = [
        ("expose", exposed.map(|key| &key.key)),
        ("message_with", keys.message_with.as_ref().map(|key| &key.key)),
        ("message_with", roles.message.as_ref().map(|role| &role.key)),
        ("message", keys.message.as_ref().map(|key| &key.key)),
    ];
    let mut given = setters.into_iter().filter_map(|(name, key)| Some((name, key?)));
    if let (Some((first, key)), Some((second, _))) = (given.next(), given.next()) {
        errors.at(
            key,
            format!("`{first}` and `{second}` both set the public text; remove one of them"),
        );
    }
    if let Some(function) = &keys.message_with {
        return MessageSource::Function(Path::clone(function));
    }
    if let Some(Role { field, function: Some(function), .. }) = &roles.message {
        return MessageSource::FunctionOfAField(function.clone(), *field);
    }
    let Some(message) = &keys.message else {
        // A type's plain `expose` stops at 5xx, whose `Display` tends to hold the internal cause.
        let default = (defaults.expose.as_ref())
            .filter(|expose| (400..500).contains(&status) || ***expose == Expose::All);
        return match keys.expose.as_ref().or(default) {
            Some(expose) if **expose != Expose::No => MessageSource::Exposed(expose.key.clone()),
            _ => MessageSource::Description,
        };
    };
    let names: Vec<_> = fields.iter().map(Field::name).collect();
    let pieces = template::parse(message, &names).unwrap_or_else(|mistakes| {
        mistakes.into_iter().for_each(|mistake| errors.at(&message.tokens, mistake));
        Vec::new()
    });
    match &*pieces {
        [] => MessageSource::Fixed(String::new()),
        [Piece::Text(text)] => MessageSource::Fixed(text.clone()),
        _ => MessageSource::Template(pieces, message.tokens.clone()),
    }
}

fn check_retry_keys(source: &VariantInput<'_, '_>, roles: &Roles, errors: &mut Errors) {
    let keys = source.keys;
    let is_declared =
        |answer| keys.retryable.as_ref().filter(|key| ***key == answer).map(|key| &key.key);
    let never = ("`retryable = false`", is_declared(false));
    let always = ("`retryable`", is_declared(true));
    let function = ("`retryable_if`", keys.retryable_if.as_ref().map(|key| &key.key));
    let pending = ("`pending`", keys.pending.as_ref().map(|key| &key.key));
    let wait = ("`retry_after`", keys.retry_after.as_ref().map(|key| &key.key));
    let wait_field = ("a `retry_after` field", roles.retry_after.as_ref().map(|role| &role.key));
    let field = roles.retry_chooser();
    let contradictions = [
        (never, &[wait, wait_field, pending, function, field][..]),
        (function, &[always, pending, field]),
        (pending, &[field, roles.status_chooser()]),
    ];
    for ((name, key), others) in contradictions {
        let present = others.iter().find(|other| other.1.is_some());
        if let (Some(key), Some((other, _))) = (key, present) {
            return errors.at(key, format!("{name} contradicts {other}; remove one of them"));
        }
    }
}
