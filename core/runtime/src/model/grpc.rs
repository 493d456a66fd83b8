//! gRPC's codes, and the reason that stands for one of ours.

use http::StatusCode;
use serde_json::Value;

/// google/rpc/code.proto: each name at its number, with the HTTP status that is given there.
#[cfg(feature = "tonic-server")]
pub(crate) const CODES: [(&str, u16); 17] = [
    ("OK", 200),
    ("CANCELLED", 499),
    ("UNKNOWN", 500),
    ("INVALID_ARGUMENT", 400),
    ("DEADLINE_EXCEEDED", 504),
    ("NOT_FOUND", 404),
    ("ALREADY_EXISTS", 409),
    ("PERMISSION_DENIED", 403),
    ("RESOURCE_EXHAUSTED", 429),
    ("FAILED_PRECONDITION", 400),
    ("ABORTED", 409),
    ("OUT_OF_RANGE", 400),
    ("UNIMPLEMENTED", 501),
    ("INTERNAL", 500),
    ("UNAVAILABLE", 503),
    ("DATA_LOSS", 500),
    ("UNAUTHENTICATED", 401),
];

#[cfg(feature = "tonic-server")]
pub(crate) fn name_of(code: tonic::Code) -> &'static str {
    CODES.get(code as usize).map_or("UNKNOWN", |(name, _)| name)
}

/// The name of the code in a response's `grpc-status` header.
#[cfg(feature = "tonic-server")]
pub(crate) fn code_in(headers: &http::HeaderMap) -> Option<&'static str> {
    Some(name_of(tonic::Code::from_bytes(headers.get("grpc-status")?.as_bytes())))
}

/// The `@type` of each standard detail starts with this.
pub(crate) const TYPE_PREFIX: &str = "type.googleapis.com/google.rpc.";

#[cfg(feature = "tonic-server")]
pub(crate) const PUSHBACK: &str = "grpc-retry-pushback-ms";

/// The codes that a client's retry policy may list. A pushback of -1 is worth sending only with these:
/// with any other it prevents no retry, and counts against the client's retry throttle all the same.
#[cfg(feature = "tonic-server")]
pub(crate) const RETRIED_CODES: [&str; 6] =
    ["ABORTED", "DEADLINE_EXCEEDED", "INTERNAL", "RESOURCE_EXHAUSTED", "UNAVAILABLE", "UNKNOWN"];

/// grpcio hangs on a wait of 0, and at times on one of a millisecond.
#[cfg(feature = "tonic-server")]
pub(crate) fn pushback_for(wait: std::time::Duration) -> i32 {
    wait.as_millis().try_into().unwrap_or(i32::MAX).max(10)
}

/// What an `ErrorInfo`'s metadata has besides the details, and each one's name in `Standard`.
pub(crate) const METADATA: [(&str, &str); 7] = [
    ("code", "code"),
    ("type", "type"),
    (HTTP_STATUS, "status"),
    ("retryable", "retryable"),
    ("param", "param"),
    ("details", "details"),
    ("providerErrors", "provider_errors"),
];
pub(crate) const HTTP_STATUS: &str = "httpStatus";

/// A detail in JSON, given the name of its type.
pub(crate) fn typed_detail((name, detail): (&str, Option<Value>)) -> Option<Value> {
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
