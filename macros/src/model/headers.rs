//! Checks on the headers that a variant declares.

use syn::LitStr;

use crate::errors::Errors;

#[derive(Clone)]
pub enum HeaderSource {
    Fixed(String),
    Field(usize),
}

/// The runtime drops a longer one.
const MAX_BYTES: usize = 8 * 1024;

/// The name in lower case.
pub fn checked_name(literal: &LitStr, errors: &mut Errors) -> String {
    let name = literal.value().to_ascii_lowercase();
    let is_token = |byte: u8| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte);
    if name.is_empty() || name.len() > MAX_BYTES || !name.bytes().all(is_token) {
        errors.at(literal, "this is not a header name; use letters, digits and `-`");
    } else if let Some(fix) = instead_of(&name) {
        errors.at(literal, format!("apifault owns the header `{name}`; {fix}"));
    }
    name
}

pub fn checked_value(literal: &LitStr, errors: &mut Errors) -> String {
    let value = literal.value();
    let is_sendable = |byte: u8| byte.is_ascii_graphic() || byte == b' ' || byte == b'\t';
    if value.len() > MAX_BYTES || !value.bytes().all(is_sendable) {
        errors
            .at(literal, "this is not a header value; use up to 8 KiB of visible ASCII and spaces");
    }
    value.trim().to_owned()
}

fn instead_of(name: &str) -> Option<&'static str> {
    Some(match name {
        "content-type" => "set it in the `Envelope`",
        "content-length" | "content-encoding" | "transfer-encoding" => "remove it",
        "retry-after" | "retry-after-ms" => "use `retry_after`",
        "x-should-retry" => "use `retryable`",
        "x-request-id" => "use `ErrorLayer` or `Reply::request_id`",
        "x-ratelimit-limit" | "x-ratelimit-remaining" | "x-ratelimit-reset" => {
            "use a `rate_limit` field"
        }
        _ => return None,
    })
}
