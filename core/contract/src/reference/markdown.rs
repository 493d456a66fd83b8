use std::fmt::Write;

use super::{Reference, joined, retry_label};
use crate::common::code_facts::varying_note;
use crate::common::markdown::{name, text};

pub(super) fn page(reference: &Reference) -> String {
    let mut page = format!("# {}\n", text(&reference.title));
    if let Some((status, body)) = reference.example() {
        // A JSON string has no line break, so nothing in it can close the fence.
        let _ = write!(
            page,
            "\nAn error with status {status} looks like this:\n\n```json\n{body}\n```\n"
        );
    }
    for (group, entries) in reference.groups() {
        let _ = write!(page, "\n## {}\n\n", text(group));
        page.push_str(
            "| Code | Type | Status | Retryable | Description |\n|---|---|---|---|---|\n",
        );
        for entry in entries {
            let descriptions: Vec<_> =
                reference.descriptions(&entry).into_iter().map(text).collect();
            let varying = varying_note(&entry).map(|note| format!(" (The {note}.)"));
            let lists = reference.lists(&entry).into_iter().map(|(heading, items)| {
                format!("<br>**{heading}:** {}", joined(&items, name, text))
            });
            let _ = writeln!(
                page,
                "| {} | {} | {} | {} | {}{}{}{} |",
                name(entry.code()),
                name(entry.error_type()),
                entry.status().as_u16(),
                retry_label(&entry),
                if entry.is_deprecated() { "**Deprecated.** " } else { "" },
                descriptions.join("<br>"),
                varying.unwrap_or_default(),
                lists.collect::<String>(),
            );
        }
    }
    page
}
