//! From serde's complaint about a JSON body to a violation.

use super::{Violation, Violations};
use crate::model::Pointer;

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
        let lines =
            body.split_inclusive(|byte| *byte == b'\n').take(error.line().saturating_sub(1));
        let offset = lines.map(<[u8]>::len).sum::<usize>() + error.column();
        let complaint = error.to_string();
        let pointer = body.get(..offset).filter(|_| error.line() > 0).map(|read| {
            // An item that is refused once it is whole gets the position after its comma.
            let is_past_the_value = error.is_data() && !complaint.starts_with("invalid type: ");
            let without_comma =
                read.trim_ascii_end().strip_suffix(b",").filter(|_| is_past_the_value);
            pointer_at_end(without_comma.unwrap_or(read))
        });
        let violation = if error.is_data() {
            violation(pointer, &complaint)
        } else {
            Violation::new(pointer.unwrap_or_default(), "syntax", complaint)
        };
        Self(vec![violation])
    }

    /// Reads `path.to[0].field: complaint`, which is all that a framework's rejection may leave.
    #[cfg(any(feature = "tower", feature = "actix"))]
    pub(crate) fn from_path_and_complaint(text: &str) -> Self {
        let is_complaint = |text: &str| COMPLAINTS.iter().any(|known| text.starts_with(known.0));
        let mut splits = text.match_indices(": ").map(|(at, _)| (&text[..at], &text[at + 2..]));
        let first = splits.clone().next();
        let (path, complaint) = match splits.find(|(_, rest)| is_complaint(rest)) {
            _ if is_complaint(text) => ("", text),
            // Before a complaint of the user's own, only a single word can be taken for a path.
            split => split.or(first.filter(|(path, _)| !path.contains(' '))).unwrap_or(("", text)),
        };
        let segments = path.split('.').filter(|_| !path.is_empty()).flat_map(|mut name| {
            let mut segments = Vec::new();
            while let Some((rest, index)) = name.strip_suffix(']').and_then(|n| n.rsplit_once('['))
                && index.parse::<usize>().is_ok()
            {
                segments.push(index);
                name = rest;
            }
            if !name.is_empty() || segments.is_empty() {
                segments.push(name);
            }
            segments.into_iter().rev()
        });
        // A text this long may have been cut short inside the rejected value.
        let complaint = if text.len() < 16 * 1024 { complaint } else { "" };
        Self(vec![violation(Some(segments.collect()), complaint)])
    }
}

/// Keeps only the parts of `complaint` that come from the type, never from the request.
fn violation(pointer: Option<Pointer>, complaint: &str) -> Violation {
    let known = COMPLAINTS.iter().find(|known| complaint.starts_with(known.0));
    let is_position =
        |text: &str| text.rsplit_once(" column ").is_some_and(|(_, at)| at.parse::<u64>().is_ok());
    let text = complaint
        .rsplit_once(" at line ")
        .filter(|split| is_position(split.1))
        .map_or(complaint, |split| split.0);
    let Some(&(start, code)) = known else {
        return Violation::new(pointer.unwrap_or_default(), "invalid", "is not valid");
    };
    let field = text.get(start.len()..).unwrap_or_default().trim_end_matches('`');
    let (pointer, message) = match (code, pointer) {
        ("required", Some(parent)) => (Some(parent.join(field)), "is required".to_owned()),
        ("required", None) => (None, format!("lacks the field `{field}`")),
        ("duplicate_field", pointer) => (pointer, format!("`{field}` is given twice")),
        ("unknown_field", pointer) => (pointer, "is not a known field".to_owned()),
        (_, pointer) => match text.rsplit_once(", expected ") {
            Some((_, expected)) if !text.ends_with("there are no variants") => {
                (pointer, format!("expected {expected}"))
            }
            _ => (pointer, "is not valid".to_owned()),
        },
    };
    Violation::new(pointer.unwrap_or_default(), code, message)
}

enum Container<'a> {
    Array { index: usize },
    Object { quoted_key: Option<&'a [u8]> },
}

/// The pointer to the value that a parser is at, having read `json`.
fn pointer_at_end(json: &[u8]) -> Pointer {
    let mut open = Vec::new();
    let mut at = 0;
    while let Some(byte) = json.get(at) {
        let start = at;
        at += 1;
        if *byte == b'"' {
            while json.get(at).is_some_and(|byte| *byte != b'"') {
                at += if json[at] == b'\\' { 2 } else { 1 };
            }
            at += 1;
        }
        match (byte, open.last_mut()) {
            (b'[', _) => open.push(Container::Array { index: 0 }),
            (b'{', _) => open.push(Container::Object { quoted_key: None }),
            (b']' | b'}', _) => drop(open.pop()),
            (b',', Some(Container::Array { index })) => *index += 1,
            (b',', Some(Container::Object { quoted_key })) => *quoted_key = None,
            (b'"', Some(Container::Object { quoted_key: key @ None })) => {
                *key = json.get(start..at)
            }
            _ => {}
        }
    }
    let segments = open.into_iter().map_while(|container| match container {
        Container::Array { index } => Some(index.to_string()),
        Container::Object { quoted_key } => serde_json::from_slice(quoted_key?).ok(),
    });
    segments.collect()
}
