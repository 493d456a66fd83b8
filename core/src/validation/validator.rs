//! A report of validator as violations. Each version of that crate compiles this file.

use apifault_runtime::Pointer;

use super::validator::{ValidationError, ValidationErrors, ValidationErrorsKind};
use crate::validation::{Violation, Violations, field_name};

/// Stand for the value itself: the first for a rule on a whole struct, the second for a list.
const NOT_FIELDS: [&str; 2] = ["__all__", "_tmp_validator"];

/// Sorted by field name. Of a rule's parameters only the bounds are used.
impl From<ValidationErrors> for Violations {
    fn from(report: ValidationErrors) -> Self {
        let mut violations = Vec::new();
        collect(&report, &Pointer::root(), &mut violations);
        Self(violations)
    }
}

fn collect(report: &ValidationErrors, parent: &Pointer, violations: &mut Vec<Violation>) {
    let mut fields: Vec<_> = report.errors().iter().collect();
    fields.sort_by_key(|(name, _)| *name);
    for (name, kind) in fields {
        let is_field = !NOT_FIELDS.contains(&&**name);
        let pointer = if is_field { parent.clone().join(field_name(name)) } else { parent.clone() };
        match kind {
            ValidationErrorsKind::Field(errors) => violations.extend(
                errors
                    .iter()
                    .map(|error| Violation::new(pointer.clone(), &*error.code, message(error))),
            ),
            ValidationErrorsKind::Struct(inner) => collect(inner, &pointer, violations),
            ValidationErrorsKind::List(items) => {
                for (index, inner) in items {
                    collect(inner, &pointer.clone().join(index), violations);
                }
            }
        }
    }
}

fn message(error: &ValidationError) -> String {
    const BOUNDS: [(&str, &str); 5] = [
        ("equal", "exactly"),
        ("min", "at least"),
        ("exclusive_min", "above"),
        ("max", "at most"),
        ("exclusive_max", "below"),
    ];
    if let Some(message) = &error.message {
        return message.to_string();
    }
    let bounds = BOUNDS
        .iter()
        .filter_map(|(name, words)| Some(format!("{words} {}", error.params.get(*name)?)))
        .collect::<Vec<_>>()
        .join(" and ");
    match &*error.code {
        "length" if !bounds.is_empty() => format!("length must be {bounds}"),
        "range" if !bounds.is_empty() => format!("must be {bounds}"),
        "required" => "is required".to_owned(),
        "email" => "must be an email address".to_owned(),
        "url" => "must be a URL".to_owned(),
        rule => format!("breaks the rule `{rule}`"),
    }
}
