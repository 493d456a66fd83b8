//! Codes whose status or code is chosen at run time, as a spec shows them.
//!
//! A route gets its responses from several calls and from its author. So such a code is found again by the
//! note in its line of a response's description.

use serde_json::Value;

use super::responses::{ByStatus, Status};
use crate::common::code_facts::MAY_VARY;
use crate::common::markdown;

/// The line of `code` in a response's description.
pub(super) fn line_of<'a>(code: &str, description: &'a str) -> Option<&'a str> {
    let start = format!("- {}", markdown::name(code));
    let is_its = |rest: &str| rest.starts_with([':', ' ']);
    description.lines().find(|line| line.strip_prefix(&start).is_some_and(is_its))
}

/// Whether `line` is that of a code whose `part` may vary, as in ``- `a` (status may vary): …``.
pub(super) fn varies(line: &str, part: &str) -> bool {
    let note =
        || line.strip_prefix("- ")?.split_once(&format!(" {MAY_VARY}): "))?.0.rsplit_once('(');
    note().is_some_and(|(_, parts)| parts.split([' ', ',']).any(|one| one == part))
}

/// What each exact status among `keys` must gain. In OpenAPI it hides `4XX` or `5XX`, where the codes with a
/// varying status are listed. `response` gives one of the operation's responses by its key.
pub fn hidden_in(
    keys: impl Iterator<Item = String>,
    response: impl Fn(&str) -> Option<Value>,
) -> ByStatus {
    let classes = ["4XX", "5XX"].map(|key| varying_part(response(key)?));
    let of_its_class = |key: String| {
        let status: u16 = key.parse().ok()?;
        let class = classes.get(usize::from(status / 100).checked_sub(4)?)?;
        Some((Status::Exact(status), class.clone()?))
    };
    keys.filter_map(of_its_class).collect()
}

/// A class's response without the lines, examples and media types that its author has written.
fn varying_part(mut class: Value) -> Option<Value> {
    let lines = class["description"].as_str()?.lines().filter(|line| varies(line, "status"));
    let description = Some(Vec::from_iter(lines).join("\n")).filter(|text| !text.is_empty())?;
    if let Some(Value::Object(content)) = class.get_mut("content") {
        content.retain(|_, media| {
            let Some(Value::Object(examples)) = media.get_mut("examples") else { return false };
            examples.retain(|code, _| line_of(code, &description).is_some());
            !examples.is_empty()
        });
    }
    class["description"] = description.into();
    Some(class)
}
