//! How an error is put in Google's standard details, for gRPC and for the `Google` envelope.

use http::StatusCode;
use serde_json::Value;

/// The `@type` of each standard detail starts with this.
pub const TYPE_PREFIX: &str = "type.googleapis.com/google.rpc.";

/// What an `ErrorInfo`'s metadata has besides the details, and each one's name in `Standard`.
pub const METADATA: [(&str, &str); 7] = [
    ("code", "code"),
    ("type", "type"),
    (HTTP_STATUS, "status"),
    ("retryable", "retryable"),
    ("param", "param"),
    ("details", "details"),
    ("providerErrors", "provider_errors"),
];

/// The key of the metadata that has the HTTP status.
pub const HTTP_STATUS: &str = "httpStatus";

/// A detail in JSON, given the name of its type.
pub fn typed_detail((name, detail): (&str, Option<Value>)) -> Option<Value> {
    let mut detail = detail?;
    detail["@type"] = format!("{TYPE_PREFIX}{name}").into();
    Some(detail)
}

pub(crate) fn default_code(status: StatusCode, is_retryable: bool) -> &'static str {
    match (status.as_u16(), is_retryable) {
        (400 | 413 | 415 | 422, _) => "INVALID_ARGUMENT",
        (401, _) => "UNAUTHENTICATED",
        (403, _) => "PERMISSION_DENIED",
        (404 | 410, _) => "NOT_FOUND",
        (405 | 501, _) => "UNIMPLEMENTED",
        (408 | 504, _) => "DEADLINE_EXCEEDED",
        (409, true) => "ABORTED",
        (409, false) => "ALREADY_EXISTS",
        (416, _) => "OUT_OF_RANGE",
        (429, _) => "RESOURCE_EXHAUSTED",
        (499, _) => "CANCELLED",
        (400..500, _) => "FAILED_PRECONDITION",
        (202 | 502 | 503, _) | (500.., true) => "UNAVAILABLE",
        (500.., false) => "INTERNAL",
        _ => "UNKNOWN",
    }
}

/// AIP-193's form of `code`: its words in capitals. Where that cannot be done without loss, or does
/// not fit, a hash of the code keeps it apart from all others.
pub(crate) fn reason(code: &str) -> String {
    const MAX_LENGTH: usize = 63;
    let (mut words, mut last) = (String::new(), '_');
    for character in code.chars() {
        let starts_word = !last.is_ascii_alphanumeric()
            || last.is_ascii_lowercase() && character.is_ascii_uppercase();
        if character.is_ascii_alphanumeric() {
            words.extend((starts_word && !words.is_empty()).then_some('_'));
            words.push(character.to_ascii_uppercase());
        }
        last = character;
    }
    let starts_well = words.starts_with(|first: char| first.is_ascii_alphabetic());
    if starts_well && code.is_ascii() && (3..=MAX_LENGTH).contains(&words.len()) {
        return words;
    }
    // FNV-1a, which must stay as it is: callers compare reasons.
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = code.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    words.truncate(40);
    format!("{}{words}_{hash:016X}", if starts_well { "" } else { "CODE_" })
}

/// Whether two codes differ only in case and punctuation, and so could have one reason.
pub(crate) const fn may_share_a_reason(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    loop {
        match (a, b) {
            ([first, rest @ ..], _) if is_ignored(*first) => a = rest,
            (_, [first, rest @ ..]) if is_ignored(*first) => b = rest,
            ([x, xs @ ..], [y, ys @ ..]) if x.eq_ignore_ascii_case(y) => (a, b) = (xs, ys),
            _ => return a.is_empty() && b.is_empty(),
        }
    }
}

const fn is_ignored(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric()
}
