//! Reads what follows `Invalid URL: ` in axum's rejection of a path.
//!
//! axum puts any type's own complaint there, and a handler may write the same words. Such a text counts
//! only if it is a well-known one, or if it quotes the path and so must stay out of the log.

use crate::server::layer::evidence::quotes_from_path;
use crate::server::layer::{Blame, Place};
use crate::validation::serde_error::known_code;

/// How the usual types of a parameter start their complaints.
const KNOWN_COMPLAINTS: [&str; 12] = [
    // uuid
    "UUID parsing failed",
    // chrono
    "input contains invalid characters",
    "input is out of range",
    "premature end of input",
    "trailing input",
    // The standard library
    "invalid IP address syntax",
    "invalid IPv4 address syntax",
    "invalid IPv6 address syntax",
    "invalid socket address syntax",
    "invalid digit found in string",
    "number too large to fit",
    // serde
    "data did not match any variant",
];

/// The pattern that matched, and the names of its parameters in order.
pub(super) struct Route<'a> {
    pub(super) pattern: &'a str,
    pub(super) names: Vec<String>,
}

/// `route` is `None` if the layer was not told it.
pub(super) fn blame(text: &str, path: &str, route: Option<Route<'_>>) -> Option<Blame> {
    let Some(Route { pattern, names }) = route else {
        let is_axums = ["Cannot parse `", "Cannot parse value at index ", "Invalid UTF-8 in `"]
            .iter()
            .any(|start| text.starts_with(start));
        return (is_axums || is_about_a_value(text, path, "")).then(|| in_path(None));
    };
    if let Some(name) = name_in(text, &names) {
        return Some(in_path(Some(name)));
    }
    match &*names {
        [] => None,
        [only] => (is_about_the_only_value(text) || is_about_a_value(text, path, pattern))
            .then(|| in_path(Some(only))),
        _ => is_about_a_value(text, path, pattern).then(|| in_path(None)),
    }
}

fn in_path(name: Option<&str>) -> Blame {
    Blame::parameter(Place::Path, name)
}

/// The parameter that axum's own words name, or give the position of.
fn name_in<'a>(text: &str, names: &'a [String]) -> Option<&'a String> {
    if let Some(rest) = text.strip_prefix("Cannot parse value at index ") {
        return names.get(rest.split_once(" with value ")?.0.parse::<usize>().ok()?);
    }
    names.iter().find(|name| {
        text.starts_with(&format!("Cannot parse `{name}` with value "))
            || text == format!("Invalid UTF-8 in `{name}`")
    })
}

fn is_about_the_only_value(text: &str) -> bool {
    text.starts_with("Cannot parse `") && text.contains("` to a `")
}

fn is_about_a_value(text: &str, path: &str, pattern: &str) -> bool {
    known_code(text).is_some()
        || KNOWN_COMPLAINTS.iter().any(|start| text.starts_with(start))
        || path
            .split('/')
            .any(|segment| values_in(segment, pattern).any(|value| quotes_from_path(text, value)))
}

/// What a parameter of `pattern` may have matched: the segment, or its part after a fixed start such as `img-`.
fn values_in<'a>(segment: &'a str, pattern: &'a str) -> impl Iterator<Item = &'a str> {
    let is_fixed = pattern.split('/').any(|fixed| fixed == segment);
    let starts = pattern.split('/').filter_map(|part| Some(part.split_once(['{', ':'])?.0));
    starts.chain([""]).filter(move |_| !is_fixed).filter_map(|start| segment.strip_prefix(start))
}
