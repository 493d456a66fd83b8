//! Whether a framework can have written a text about this request.
//!
//! A handler's own text may start as a rejection does, and must keep its words. But a real rejection can
//! quote a password, and a service may send it with any status. So a text counts unless the request
//! rules it out.

use super::head::media_type;
use crate::validation::serde_error::split_position;

/// A text this long may have been cut short inside the rejected value.
pub(crate) const MAX_COMPLAINT_BYTES: usize = 16 * 1024;

/// A value this long is not part of another word by chance.
const DISTINCTIVE_BYTES: usize = 8;

/// What a request says of its body.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BodyKind {
    /// A GET or HEAD without a content type.
    Absent,
    Json,
    Form,
    Other,
}

impl BodyKind {
    pub(crate) fn of(method: &str, content_type: Option<&[u8]>) -> Self {
        let Some(media_type) = content_type.map(media_type) else {
            return if matches!(method, "GET" | "HEAD") { Self::Absent } else { Self::Other };
        };
        if media_type.last_chunk().is_some_and(|end: &[u8; 4]| end.eq_ignore_ascii_case(b"json")) {
            Self::Json
        } else if media_type.starts_with(b"application/x-www-form-urlencoded") {
            Self::Form
        } else {
            Self::Other
        }
    }

    /// An extractor can be told to ignore the content type. Then serde_json's line and column must show.
    pub(crate) fn can_cause_json_complaint(self, complaint: &str) -> bool {
        match self {
            Self::Absent => false,
            Self::Json => true,
            Self::Form | Self::Other => {
                split_position(complaint).1.is_some() || complaint.len() >= MAX_COMPLAINT_BYTES
            }
        }
    }
}

/// Whether `text` repeats a value from the path, which is given as it was sent.
pub(crate) fn quotes_from_path(text: &str, encoded: &str) -> bool {
    let value = percent_encoding::percent_decode_str(encoded).decode_utf8_lossy();
    let stands_alone = |at: usize| {
        !text[..at].ends_with(char::is_alphanumeric)
            && !text[at + value.len()..].starts_with(char::is_alphanumeric)
    };
    !value.is_empty()
        && text
            .match_indices(&*value)
            .any(|(at, _)| value.len() >= DISTINCTIVE_BYTES || stands_alone(at))
}
