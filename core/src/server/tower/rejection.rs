//! Reads axum's rejections, of which a layer gets only the text.

use std::fmt::Write;

use apifault_runtime::Pointer;
use http::header::CONTENT_TYPE;
use http::uri::PathAndQuery;
use http::{HeaderValue, Method, Request};

use super::path_rejection::{self, Route};
use super::router::{Dialect, original_uri};
use crate::server::layer::evidence::{BodyKind, MAX_COMPLAINT_BYTES};
use crate::server::layer::json_copy::JsonCopy;
use crate::server::layer::{Blame, Place, RequestId, suspect};
use crate::validation::position::{Position, Segment, read_up_to, without_comma};
use crate::validation::serde_error::{known_code, split_position};

const JSON: &str = "Failed to deserialize the JSON body into the target type: ";
const FORM: &str = "Failed to deserialize form body: ";
const FORM_IN_QUERY: &str = "Failed to deserialize form: ";
const QUERY: &str = "Failed to deserialize query string: ";
const PATH: &str = "Invalid URL: ";

/// All that serde can say of a query that is not there.
const OF_NO_QUERY: [&str; 4] =
    ["missing field `", "data did not match any variant", "no variant of enum ", "invalid type: "];

/// What is kept of a request, to check a rejection's text against.
pub(super) struct RequestInputs {
    /// `None` if the request has neither a query nor a route with parameters.
    uris: Option<Box<Uris>>,
    body_kind: BodyKind,
    body: Option<JsonCopy>,
    dialect: &'static Dialect,
}

struct Uris {
    own: Option<PathAndQuery>,
    /// With the prefix of a nested router.
    whole: Option<PathAndQuery>,
}

impl RequestInputs {
    pub(super) fn of<B>(
        request: &Request<B>,
        route: Option<&str>,
        dialect: &'static Dialect,
    ) -> Self {
        let has_parameters =
            route.is_none_or(|route| route.bytes().any(|byte| matches!(byte, b'{' | b':' | b'*')));
        let uris = (has_parameters || request.uri().query().is_some()).then(|| {
            let whole = original_uri(request.extensions()).unwrap_or(request.uri());
            Box::new(Uris {
                own: request.uri().path_and_query().cloned(),
                whole: whole.path_and_query().cloned(),
            })
        });
        let content_type = request.headers().get(CONTENT_TYPE).map(HeaderValue::as_bytes);
        let body_kind = BodyKind::of(request.method().as_str(), content_type);
        let body =
            (body_kind == BodyKind::Json).then(|| request.extensions().get().cloned()).flatten();
        Self { uris, body_kind, body, dialect }
    }

    /// `None` unless axum can have said `text` about this request.
    pub(super) fn blame(&self, text: &str, request: &RequestId) -> Option<Blame> {
        let has_form_in_query = matches!(*request.method(), Method::GET | Method::HEAD);
        let of_a_form = || text.strip_prefix(FORM_IN_QUERY).filter(|_| has_form_in_query);
        if let Some(rest) = text.strip_prefix(QUERY).or_else(of_a_form) {
            return self.in_query(rest);
        }
        if let Some(rest) = text.strip_prefix(PATH) {
            let route = |pattern| Route { pattern, names: (self.dialect.parameters_of)(pattern) };
            let path = self
                .uris
                .as_ref()
                .and_then(|uris| uris.whole.as_ref())
                .map_or("", PathAndQuery::path);
            return path_rejection::blame(rest, path, request.route().map(route));
        }
        let (pointer, complaint) = match text.strip_prefix(JSON) {
            Some(rest) if self.body_kind.can_cause_json_complaint(rest) => self.in_json(rest),
            // axum-extra 0.9 has the one wording for a form in the query and in the body.
            _ if self.body_kind == BodyKind::Form => {
                self.in_form(text.strip_prefix(FORM).or(text.strip_prefix(FORM_IN_QUERY))?)
            }
            _ => return None,
        };
        Some(Blame::body(pointer, if text.len() < MAX_COMPLAINT_BYTES { complaint } else { "" }))
    }

    fn in_query(&self, text: &str) -> Option<Blame> {
        let query =
            self.uris.as_ref().and_then(|uris| uris.own.as_ref()?.query()).unwrap_or_default();
        if query.is_empty() && !OF_NO_QUERY.iter().any(|start| text.starts_with(start)) {
            return None;
        }
        if !self.dialect.names_the_field {
            return Some(Blame::parameter(Place::Query, suspect::in_query(text, query).as_deref()));
        }
        let names = form_urlencoded::parse(query.as_bytes()).map(|(name, _)| name);
        let name = names.filter(|name| starts_with_field(text, name)).max_by_key(|name| name.len());
        Some(Blame::parameter(Place::Query, name.as_deref().or_else(|| Blame::name_in(text))))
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

/// Whether `text` starts with `name: `, or with `name[1]: ` for an item of a list.
fn starts_with_field(text: &str, name: &str) -> bool {
    let is_an_index = |text: &str| {
        let digits = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        digits.is_some_and(|digits| digits.parse::<usize>().is_ok())
    };
    let between = text.strip_prefix(name).and_then(|rest| rest.split_once(": "));
    between.is_some_and(|(between, _)| between.is_empty() || is_an_index(between))
}
