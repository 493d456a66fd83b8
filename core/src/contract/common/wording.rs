//! What the reference and OpenAPI both say about a code.

use serde_json::Value;

use crate::model::Catalog;
use crate::model::catalog::{Detail, Entry};

/// Such as "status and code may vary".
pub(crate) fn varying_note(entry: &Entry) -> Option<String> {
    let parts: Vec<_> = entry.varying().collect();
    let (last, rest) = parts.split_last()?;
    let and = if rest.is_empty() { "" } else { " and " };
    Some(format!("{}{and}{last} may vary", rest.join(", ")))
}

pub(crate) fn example_value(entry: &Entry) -> Option<Value> {
    let example = entry.example();
    if entry.layout.is_plain_text {
        Some(example.into())
    } else {
        serde_json::from_str(&example).ok()
    }
}

/// The details of `code`, over all the types that declare it.
pub(crate) fn details_of(catalog: &Catalog, code: &str) -> Vec<Detail> {
    Detail::of_all(catalog.declarations_of(code).map(Entry::details))
}
