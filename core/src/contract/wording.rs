//! What the reference and OpenAPI both say about a code.

use serde_json::Value;

use crate::model::catalog::Entry;

/// Such as "status and code may vary".
pub(super) fn varying_note(entry: &Entry) -> Option<String> {
    let parts: Vec<_> = entry.varying().collect();
    let (last, rest) = parts.split_last()?;
    let and = if rest.is_empty() { "" } else { " and " };
    Some(format!("{}{and}{last} may vary", rest.join(", ")))
}

pub(super) fn example_value(entry: &Entry) -> Option<Value> {
    let example = entry.example();
    if entry.layout.is_plain_text {
        Some(example.into())
    } else {
        serde_json::from_str(&example).ok()
    }
}
