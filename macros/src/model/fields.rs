//! The fields of a variant, and the role that each plays.

use darling::util::Override;
use quote::ToTokens;
use syn::{Member, Path, Type};

use super::headers::{self, HeaderSource};
use crate::attr::{FieldKeys, Key, Keys};
use crate::case::name_of;
use crate::errors::Errors;

pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
    pub has_keys: bool,
}

impl<'a> Field<'a> {
    pub fn new(field: &'a syn::Field, member: Member) -> Self {
        let has_keys = field.attrs.iter().any(|attr| attr.path().is_ident("api"));
        Self { member, ty: &field.ty, has_keys }
    }

    /// How a placeholder names it.
    pub fn name(&self) -> String {
        match &self.member {
            Member::Named(ident) => name_of(ident),
            Member::Unnamed(index) => index.index.to_string(),
        }
    }
}

/// The field that has a role, and the key that gave it.
pub struct Role {
    pub field: usize,
    pub key: Path,
    /// What turns the field into the role's value, as with `status_with` on a field.
    pub function: Option<Path>,
}

/// What replaces a declared value at run time.
pub enum Chooser {
    Field(Role),
    /// From a key such as `status_with`.
    Function {
        path: Path,
        key: Path,
    },
}

impl Chooser {
    fn new(field: Option<Role>, function: Option<&Key<Path>>, errors: &mut Errors) -> Option<Self> {
        let Some(function) = function else { return field.map(Self::Field) };
        if let Some(field) = field {
            contradicts(&function.key, &field, errors);
        }
        Some(Self::Function { path: Path::clone(function), key: function.key.clone() })
    }

    pub fn field(&self) -> Option<&Role> {
        match self {
            Self::Field(role) => Some(role),
            Self::Function { .. } => None,
        }
    }
}

#[derive(Default)]
pub struct Roles {
    /// Each member of `details`: its key and its field.
    pub detail: Vec<(String, usize)>,
    pub details: Option<Role>,
    pub param: Option<Role>,
    pub provider_errors: Option<Role>,
    pub retry_after: Option<Role>,
    pub rate_limit: Option<Role>,
    pub retryable: Option<Role>,
    /// It always has a function.
    pub message: Option<Role>,
    pub status: Option<Chooser>,
    pub code: Option<Chooser>,
    pub error_type: Option<Chooser>,
    pub downcast: Option<Role>,
    /// The types that the `downcast` field may hold.
    pub downcast_to: Vec<Type>,
    pub headers: Vec<(String, HeaderSource)>,
    /// A `status` with a value was put on a field, so the variant's lack of one is already reported.
    pub misplaced_status: bool,
}

impl Roles {
    pub fn new(
        fields: &[Field<'_>],
        keys: &[FieldKeys],
        of_variant: &Keys,
        errors: &mut Errors,
    ) -> Self {
        let status = single(keys, "status", |keys| &keys.status, errors);
        let status = or_a_function(status, keys, "status_with", |keys| &keys.status_with, errors);
        let code = single(keys, "code", |keys| &keys.code, errors);
        let code = or_a_function(code, keys, "code_with", |keys| &keys.code_with, errors);
        let retryable = single(keys, "retryable", |keys| &keys.retryable, errors);
        let roles = Self {
            details: single(keys, "details", |keys| &keys.details, errors),
            param: single(keys, "param", |keys| &keys.param, errors),
            provider_errors: single(keys, "provider_errors", |keys| &keys.provider_errors, errors),
            retry_after: single(keys, "retry_after", |keys| &keys.retry_after, errors),
            rate_limit: single(keys, "rate_limit", |keys| &keys.rate_limit, errors),
            retryable: or_a_function(
                retryable,
                keys,
                "retryable_if",
                |keys| &keys.retryable_if,
                errors,
            ),
            message: or_a_function(None, keys, "message_with", |keys| &keys.message_with, errors),
            status: Chooser::new(status, of_variant.status_with.as_ref(), errors),
            code: Chooser::new(code, of_variant.code_with.as_ref(), errors),
            error_type: single(keys, "type", |keys| &keys.error_type, errors).map(Chooser::Field),
            downcast: single(keys, "downcast", |keys| &keys.downcast, errors),
            downcast_to: keys
                .iter()
                .find_map(|keys| Some(keys.downcast.as_ref()?.0.clone()))
                .unwrap_or_default(),
            misplaced_status: keys.iter().any(|keys| keys.names_broken("status")),
            ..Self::added(fields, keys, errors)
        };
        if let Some(details) = roles.details.as_ref().filter(|_| !roles.detail.is_empty()) {
            errors.at(
                &details.key,
                "`details` is the whole value, so it contradicts `detail`; make this field a \
                 `detail` too, or remove the others",
            );
        }
        roles
    }

    /// The roles that any number of fields can have, and so can be added to an inner error's.
    pub fn added(fields: &[Field<'_>], keys: &[FieldKeys], errors: &mut Errors) -> Self {
        let mut roles = Self::default();
        for (index, (field, keys)) in fields.iter().zip(keys).enumerate() {
            for header in &keys.header {
                let name = headers::checked_name(header, errors);
                roles.headers.push((name, HeaderSource::Field(index)));
            }
            let Some(detail) = &keys.detail else { continue };
            let name = match (&**detail, &field.member) {
                (Override::Explicit(name), _) => name.0.clone(),
                (Override::Inherit, Member::Named(_)) => field.name(),
                (Override::Inherit, Member::Unnamed(_)) => {
                    let message =
                        "a tuple field has no name to use as its key; write `detail = \"key\"`";
                    errors.at(&detail.key, message);
                    continue;
                }
            };
            if roles.detail.iter().any(|(known, _)| *known == name) {
                let message = format!("two fields are the detail {name:?}; give one another key");
                errors.at(&detail.key, message);
            }
            roles.detail.push((name, index));
        }
        roles
    }

    /// What chooses the status, in words, and its key.
    pub fn status_chooser(&self) -> (&'static str, Option<&Path>) {
        match &self.status {
            Some(
                Chooser::Function { key, .. } | Chooser::Field(Role { key, function: Some(_), .. }),
            ) => ("`status_with`", Some(key)),
            other => ("a `status` field", other.as_ref().and_then(|own| Some(&own.field()?.key))),
        }
    }

    /// The field that says whether to retry, in words, and its key.
    pub fn retry_chooser(&self) -> (&'static str, Option<&Path>) {
        match &self.retryable {
            Some(Role { key, function: Some(_), .. }) => ("a `retryable_if` field", Some(key)),
            other => ("a `retryable` field", other.as_ref().map(|role| &role.key)),
        }
    }

    /// Each key and its field. A `details` field has no key.
    pub fn all_details(&self) -> impl Iterator<Item = (Option<&str>, usize)> {
        let whole = self.details.iter().map(|role| (None, role.field));
        whole.chain(self.detail.iter().map(|(key, field)| (Some(&**key), *field)))
    }
}

/// Apart from [`Roles`], since it is never sent and so suits every kind of variant.
pub fn location(fields: &[FieldKeys], errors: &mut Errors) -> Option<usize> {
    single(fields, "location", |keys| &keys.location, errors).map(|role| role.field)
}

/// `plain`, or the field that has the same role through the function that the key `name` gives.
fn or_a_function(
    plain: Option<Role>,
    fields: &[FieldKeys],
    name: &str,
    key_of: fn(&FieldKeys) -> &Option<Key<Path>>,
    errors: &mut Errors,
) -> Option<Role> {
    let Some(role) = single(fields, name, key_of, errors) else { return plain };
    if let Some(plain) = &plain {
        contradicts(&role.key, plain, errors);
    }
    Some(Role { function: key_of(&fields[role.field]).as_deref().cloned(), ..role })
}

fn contradicts(key: &Path, field: &Role, errors: &mut Errors) {
    let [name, of_the_field] = [key, &field.key].map(ToTokens::to_token_stream);
    errors.at(key, format!("`{name}` contradicts a `{of_the_field}` field; remove one of them"));
}

fn single<T>(
    fields: &[FieldKeys],
    name: &str,
    key_of: fn(&FieldKeys) -> &Option<Key<T>>,
    errors: &mut Errors,
) -> Option<Role> {
    let mut marked = fields.iter().enumerate().filter_map(|(field, keys)| {
        key_of(keys).as_ref().map(|key| Role { field, key: key.key.clone(), function: None })
    });
    let first = marked.next();
    for extra in marked {
        errors.at(extra.key, format!("`{name}` is given to two fields; keep it on one"));
    }
    first
}
