use apifault_runtime::Pointer;

use super::{Violation, Violations, field_name};

/// In the report's order. garde does not name its rules, so every code is `invalid`.
impl From<garde::Report> for Violations {
    fn from(report: garde::Report) -> Self {
        report
            .iter()
            .map(|(path, error)| Violation::new(pointer(path), "invalid", error.message()))
            .collect()
    }
}

/// A path shows its segments only by serializing: its `Display` cannot tell a dot in a key.
fn pointer(path: &garde::Path) -> Pointer {
    let segments: Vec<(String, String)> =
        serde_json::to_value(path).and_then(serde_json::from_value).unwrap_or_default();
    segments.iter().filter(|(kind, _)| kind != "none").map(|(_, name)| field_name(name)).collect()
}
