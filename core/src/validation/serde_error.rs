//! From serde's complaint about a JSON body to a violation.

use apifault_runtime::Pointer;

use super::position::{Position, read_up_to, without_comma};
use super::{Violation, Violations};

/// The message where nothing more can be said without quoting the request.
pub(crate) const NOT_VALID: &str = "is not valid";

/// How serde's own messages start, and the code of each. Most go on to quote the rejected value.
const COMPLAINTS: [(&str, &str); 7] = [
    ("invalid type: ", "invalid_type"),
    ("invalid value: ", "invalid_value"),
    ("invalid length ", "invalid_length"),
    ("unknown variant `", "invalid_value"),
    ("unknown field `", "unknown_field"),
    ("missing field `", "required"),
    ("duplicate field `", "duplicate_field"),
];

impl Violations {
    /// The place in `body` at which deserializing it gave `error`, and what was expected there.
    ///
    /// serde reports a fault inside a tagged enum, a flattened struct or a `try_from` type late,
    /// so there the pointer can be a level or more too high.
    ///
    /// ```
    /// use apifault::validation::Violations;
    ///
    /// let body = br#"[[1], [2, "three"]]"#;
    /// let error = serde_json::from_slice::<Vec<Vec<u8>>>(body).unwrap_err();
    /// assert_eq!(Violations::from_json_error(&error, body).to_string(), "/1/1: expected u8");
    /// ```
    #[must_use]
    pub fn from_json_error(error: &serde_json::Error, body: &[u8]) -> Self {
        let complaint = error.to_string();
        let read = read_up_to(body, error.line(), error.column());
        if !error.is_data() {
            let pointer = read.map(|read| Position::after(read).pointer());
            return Self(vec![Violation::new(pointer.unwrap_or_default(), "syntax", complaint)]);
        }
        // An item that is refused once it is whole gets the position after its comma.
        let is_past_the_value = !complaint.starts_with("invalid type: ");
        let position = read.map(|read| {
            Position::after(if is_past_the_value { without_comma(read) } else { read })
        });
        Self(vec![match position {
            Some(position) if complaint.starts_with("missing field `") => match position
                .object_that_ended()
            {
                Some(object) => violation(Some(object), &complaint),
                None => Violation { pointer: position.pointer(), ..violation(None, &complaint) },
            },
            position => violation(position.map(|position| position.pointer()), &complaint),
        }])
    }
}

/// The violation's code, if this is one of serde's own messages.
pub(crate) fn known_code(complaint: &str) -> Option<&'static str> {
    COMPLAINTS.iter().find(|known| complaint.starts_with(known.0)).map(|known| known.1)
}

/// Takes serde_json's line and column off the end of a message.
pub(crate) fn split_position(text: &str) -> (&str, Option<(usize, usize)>) {
    let split = || {
        let (text, position) = text.rsplit_once(" at line ")?;
        let (line, column) = position.split_once(" column ")?;
        Some((text, Some((line.parse().ok()?, column.parse().ok()?))))
    };
    split().unwrap_or((text, None))
}

/// Keeps only the parts of `complaint` that come from the type, never from the request.
pub(crate) fn violation(pointer: Option<Pointer>, complaint: &str) -> Violation {
    let text = split_position(complaint).0;
    let Some(code) = known_code(text) else {
        return Violation::new(pointer.unwrap_or_default(), "invalid", NOT_VALID);
    };
    let field = text.split_once('`').map_or("", |(_, field)| field.trim_end_matches('`'));
    let (pointer, message) = match (code, pointer) {
        ("required", Some(parent)) => (Some(parent.join(field)), "is required".to_owned()),
        ("required", None) => (None, format!("lacks the field `{field}`")),
        ("duplicate_field", pointer) => (pointer, format!("`{field}` is given twice")),
        ("unknown_field", pointer) => (pointer, "is not a known field".to_owned()),
        (_, pointer) => match text.rsplit_once(", expected ") {
            Some((_, expected)) if !text.ends_with("there are no variants") => {
                (pointer, format!("expected {expected}"))
            }
            _ => (pointer, NOT_VALID.to_owned()),
        },
    };
    Violation::new(pointer.unwrap_or_default(), code, message)
}
