//! Reads axum's rejections, of which a layer gets only the text.

use std::fmt::Write;

use apifault_runtime::Pointer;
use http::Request;

use super::router::Dialect;
use crate::server::layer::json_copy::JsonCopy;
use crate::server::layer::{Blame, Place, suspect};
use crate::validation::position::{Position, Segment, read_up_to, without_comma};
use crate::validation::serde_error::{known_code, split_position};

const JSON: &str = "Failed to deserialize the JSON body into the target type: ";
const FORM: &str = "Failed to deserialize form body: ";
/// The second is a form that is sent with GET.
const QUERY: [&str; 2] = ["Failed to deserialize query string: ", "Failed to deserialize form: "];
const PATH: &str = "Invalid URL: ";

/// A text this long may have been cut short inside the rejected value.
const MAX_COMPLAINT_BYTES: usize = 16 * 1024;

/// What is kept of a request, to check a rejection's text against.
pub(super) struct RequestInputs {
    query: Option<Box<str>>,
    body: Option<JsonCopy>,
    dialect: Dialect,
}

impl RequestInputs {
    pub(super) fn of<B>(request: &Request<B>, dialect: Dialect) -> Self {
        Self {
            query: request.uri().query().map(Into::into),
            body: request.extensions().get().cloned(),
            dialect,
        }
    }

    pub(super) fn blame(&self, text: &str, route: Option<&str>) -> Option<Blame> {
        if let Some(rest) = QUERY.iter().find_map(|start| text.strip_prefix(start)) {
            return Some(self.in_query(rest));
        }
        if let Some(rest) = text.strip_prefix(PATH) {
            let names = route.map(self.dialect.parameters_of).unwrap_or_default();
            return Some(Blame::parameter(Place::Path, name_in_path(rest, &names)));
        }
        let (pointer, complaint) = match text.strip_prefix(JSON) {
            Some(rest) => self.in_json(rest),
            None => self.in_form(text.strip_prefix(FORM)?),
        };
        Some(Blame::body(pointer, if text.len() < MAX_COMPLAINT_BYTES { complaint } else { "" }))
    }

    fn in_query(&self, text: &str) -> Blame {
        let query = self.query.as_deref().unwrap_or_default();
        if !self.dialect.names_the_field {
            return Blame::parameter(Place::Query, suspect::in_query(text, query).as_deref());
        }
        let pairs = form_urlencoded::parse(query.as_bytes());
        let starts_text =
            |name: &str| text.strip_prefix(name).is_some_and(|rest| rest.starts_with(": "));
        let name = pairs
            .map(|(name, _)| name)
            .filter(|name| starts_text(name))
            .max_by_key(|name| name.len());
        Blame::parameter(Place::Query, name.as_deref().or_else(|| Blame::name_in(text)))
    }

    fn in_form<'a>(&self, text: &'a str) -> (Pointer, &'a str) {
        if self.dialect.names_the_field { by_text_alone(text) } else { (Pointer::root(), text) }
    }

    /// `text` is `path.to[0].field: complaint at line 1 column 9`, without a path at the root.
    fn in_json<'a>(&self, text: &'a str) -> (Pointer, &'a str) {
        let body = self.body.as_ref().map(JsonCopy::take).unwrap_or_default();
        match split_position(text).1 {
            // Only a fault that is found after the whole document has no position.
            None if text.len() + JSON.len() < MAX_COMPLAINT_BYTES => (Pointer::root(), text),
            position => match position.and_then(|(line, column)| read_up_to(&body, line, column)) {
                Some(read) if !body.is_empty() => {
                    let [past, at] =
                        [without_comma(read), read].map(|read| along(&Position::after(read), text));
                    if past.1.len() < at.1.len() { past } else { at }
                }
                _ => by_text_alone(text),
            },
        }
    }
}

/// The longest part of the way to `position` that `text` starts with, and the complaint after it.
fn along<'a>(position: &Position<'_>, text: &'a str) -> (Pointer, &'a str) {
    let (mut path, mut pointer, mut found) =
        (String::new(), Pointer::root(), (Pointer::root(), text));
    for (depth, segment) in position.segments().enumerate() {
        let _ = match &segment {
            Segment::Index(index) => write!(path, "[{index}]"),
            Segment::Key(key) => write!(path, "{}{key}", if depth == 0 { "" } else { "." }),
        };
        pointer = pointer.join(segment);
        let Some(rest) = text.strip_prefix(&path) else { break };
        if let Some(complaint) = rest.strip_prefix(": ") {
            found = (pointer.clone(), complaint);
        }
    }
    found
}

/// A path ends at the first colon: all after that may be a type's own words, with the value in them.
fn by_text_alone(text: &str) -> (Pointer, &str) {
    let split = text.split_once(": ").filter(|_| known_code(text).is_none());
    let Some((path, complaint)) = split else { return (Pointer::root(), text) };
    // A key that has a colon in it, or words that quote serde's: only the parent is certain.
    if !is_surely_serdes(complaint)
        && complaint.match_indices(": ").any(|(at, _)| is_surely_serdes(&complaint[at + 2..]))
    {
        return (
            path.rsplit_once('.')
                .filter(|_| starts_with_a_name(path))
                .map_or_else(Pointer::root, |(parent, _)| segments(parent).collect()),
            "",
        );
    }
    // At the root there is no path, so the type's own words come first.
    if starts_with_a_name(path) || is_surely_serdes(complaint) {
        (segments(path).collect(), complaint)
    } else {
        (Pointer::root(), "")
    }
}

fn starts_with_a_name(path: &str) -> bool {
    let first = path.trim_start_matches(['@', '$']).split(['.', '[']).next().unwrap_or_default();
    !first.starts_with(char::is_numeric)
        && first.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
}

/// Many a type says "invalid length" in words of its own.
fn is_surely_serdes(complaint: &str) -> bool {
    known_code(complaint).is_some_and(|code| code != "invalid_length")
        && (complaint.contains(", expected ") || complaint.contains(" field `"))
}

/// Only a path that starts with an index has no name before it; any other empty name is a key.
fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split('.').flat_map(with_indices).skip(usize::from(path.starts_with('[')))
}

/// `rows[1][2]` as three segments.
fn with_indices(mut name: &str) -> impl Iterator<Item = &str> {
    let mut segments = Vec::new();
    while let Some((rest, index)) = name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
        if index.parse::<usize>().is_err() {
            break;
        }
        segments.push(index);
        name = rest;
    }
    segments.push(name);
    segments.into_iter().rev()
}

/// `names` are those of the route's parameters.
fn name_in_path<'a>(text: &str, names: &'a [String]) -> Option<&'a str> {
    let is_named = |name: &&String| {
        text.starts_with(&format!("Cannot parse `{name}` with value "))
            || text == format!("Invalid UTF-8 in `{name}`")
    };
    let name = match (text.strip_prefix("Cannot parse value at index "), names) {
        (_, [only]) => only,
        (Some(rest), _) => names.get(rest.split(' ').next()?.parse::<usize>().ok()?)?,
        (None, _) => names.iter().find(is_named)?,
    };
    Some(name)
}
