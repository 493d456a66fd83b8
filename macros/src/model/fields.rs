//! The fields of a variant, and the role that each plays.

use syn::{Member, Path, Type};

use super::headers::{self, HeaderSource};
use crate::attr::{Key, Keys};
use crate::case::name_of;
use crate::errors::Errors;

pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
}

impl<'a> Field<'a> {
    pub fn new(field: &'a syn::Field, member: Member) -> Self {
        Self { member, ty: &field.ty }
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
}

pub struct Roles {
    /// Each member of `details`: its key and its field.
    pub detail: Vec<(String, usize)>,
    pub details: Option<Role>,
    pub param: Option<Role>,
    pub provider_errors: Option<Role>,
    pub retry_after: Option<Role>,
    pub rate_limit: Option<Role>,
    pub retryable: Option<Role>,
    pub headers: Vec<(String, HeaderSource)>,
    /// A `status` was put on a field, so the variant's lack of one is already reported.
    pub misplaced_status: bool,
}

impl Roles {
    pub fn new(fields: &[Field<'_>], keys: &[Keys], errors: &mut Errors) -> Self {
        let mut roles = Self {
            detail: Vec::new(),
            details: single(keys, "details", |keys| &keys.details, errors),
            param: single(keys, "param", |keys| &keys.param, errors),
            provider_errors: single(keys, "provider_errors", |keys| &keys.provider_errors, errors),
            retry_after: single(keys, "retry_after", |keys| &keys.retry_after, errors),
            rate_limit: single(keys, "rate_limit", |keys| &keys.rate_limit, errors),
            retryable: single(keys, "retryable", |keys| &keys.retryable, errors),
            headers: Vec::new(),
            misplaced_status: keys.iter().any(|keys| keys.names_broken("status")),
        };
        for (index, (field, keys)) in fields.iter().zip(keys).enumerate() {
            for header in &keys.header {
                let name = headers::checked_name(&header.name, errors);
                roles.headers.push((name, HeaderSource::Field(index)));
            }
            let Some(detail) = &keys.detail else { continue };
            let name = match (&**detail, &field.member) {
                (Some(name), _) => name.0.clone(),
                (None, Member::Named(_)) => field.name(),
                (None, Member::Unnamed(_)) => {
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
        if let Some(details) = roles.details.as_ref().filter(|_| !roles.detail.is_empty()) {
            errors.at(
                &details.key,
                "`details` is the whole value, so it contradicts `detail`; make this field a \
                 `detail` too, or remove the others",
            );
        }
        roles
    }

    pub fn has_body_fields(&self) -> bool {
        !self.detail.is_empty()
            || self.details.is_some()
            || self.param.is_some()
            || self.provider_errors.is_some()
    }
}

fn single<T>(
    fields: &[Keys],
    name: &str,
    key_of: fn(&Keys) -> &Option<Key<T>>,
    errors: &mut Errors,
) -> Option<Role> {
    let mut marked = fields.iter().enumerate().filter_map(|(field, keys)| {
        key_of(keys).as_ref().map(|key| Role { field, key: key.key.clone() })
    });
    let first = marked.next();
    for extra in marked {
        errors.at(extra.key, format!("`{name}` is given to two fields; keep it on one"));
    }
    first
}
