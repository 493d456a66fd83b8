//! What the headers of error responses are called, from each API's documentation or SDK.

use apifault_runtime::interop::headers::{REQUEST_ID, RETRY_AFTER_MS, SHOULD_RETRY};

use crate::decode::hints::Hint;

pub(crate) fn named(name: &str) -> Option<Hint> {
    Some(match name {
        "date" => Hint::Date,
        "retry-after" => Hint::RetryAfter,
        // OpenAI's and Anthropic's SDKs.
        SHOULD_RETRY => Hint::ShouldRetry,
        RETRY_AFTER_MS => Hint::RetryAfterMs,
        "stripe-should-retry" => Hint::OtherShouldRetry,
        // Azure's SDKs, and botocore's `retries/standard.py`.
        "x-ms-retry-after-ms" | "x-amz-retry-after" => Hint::OtherRetryAfterMs,
        // botocore's `parsers.py`. The first is `code;fault`, and both beat the body.
        "x-amzn-query-error" => Hint::LegacyCode,
        "x-amzn-errortype" => Hint::QualifiedCode,
        // Azure Storage and S3, whose answer to a HEAD has no body.
        "x-ms-error-code" | "x-amz-error-code" => Hint::Code,
        // Cloudflare's id, and not the origin's.
        "cf-ray" => Hint::ProxyId,
        _ => return None,
    })
}

/// Any header with such an ending is a request id. Those in [`PREFERRED_IDS`] come first.
pub(crate) const ID_ENDINGS: [&str; 3] = ["request-id", "requestid", "correlation-id"];

/// These come last, since the caller may have chosen them.
pub(crate) const CALLERS_IDS: [&str; 2] = ["client-request-id", "correlation-id"];

pub(crate) const PREFERRED_IDS: [&str; 5] =
    [REQUEST_ID, "request-id", "x-amzn-requestid", "x-amz-request-id", "x-github-request-id"];

/// What comes before `limit`, `remaining` and `reset`: GitHub's spelling, X's, that of the IETF
/// drafts up to 6, and Anthropic's. OpenAI names what is counted after those words, as in
/// `remaining-tokens`, and Anthropic before them.
pub(crate) const ALLOWANCE_PREFIXES: [&str; 4] =
    ["x-ratelimit-", "x-rate-limit-", "ratelimit-", "anthropic-ratelimit-"];

/// The one header of draft-ietf-httpapi-ratelimit-headers, and its names for what remains and for
/// the reset: in draft 7, and from draft 8.
pub(crate) const ALLOWANCE: &str = "ratelimit";
pub(crate) const ALLOWANCE_PARAMETERS: [(&str, &str); 2] = [("remaining", "reset"), ("r", "t")];
