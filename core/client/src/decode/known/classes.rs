//! What well-known codes and messages mean for a retry.

use std::time::Duration;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// Refused before any work was done, so any request may be sent again.
    Throttled,
    /// Trying again can help, but the work may have been done.
    Transient,
    /// As `Transient`, where there is no status to go by.
    TransientInStream,
    /// Waiting does not help, but another provider can.
    Exhausted,
}

pub(crate) const BY_CODE: [(Class, &[&str]); 11] = [
    // botocore's standard mode, in `retries/standard.py`.
    (
        Class::Throttled,
        &[
            "BandwidthLimitExceeded",
            "EC2ThrottledException",
            "LimitExceededException",
            "PriorRequestNotComplete",
            "ProvisionedThroughputExceededException",
            "RequestLimitExceeded",
            "RequestThrottled",
            "RequestThrottledException",
            "SlowDown",
            "ThrottledException",
            "Throttling",
            "ThrottlingException",
            "TooManyRequestsException",
            "TransactionInProgressException",
        ],
    ),
    // The same, and `retries/special.py`.
    (Class::Transient, &["RequestTimeout", "RequestTimeoutException", "IDPCommunicationError"]),
    // Google's APIs send these with a 403.
    (Class::Throttled, &["rateLimitExceeded", "userRateLimitExceeded", "RATE_LIMIT_EXCEEDED"]),
    // Slack's `error`, and the `type` in GitHub's GraphQL API or the code in Shopify's, all in a 200.
    (Class::Throttled, &["ratelimited", "rate_limited", "RATE_LIMITED", "THROTTLED"]),
    // OpenAI sends the first with a 429, and Google's APIs the second with a 403.
    (Class::Exhausted, &["insufficient_quota", "dailyLimitExceeded"]),
    // google/rpc/code.proto calls it unrecoverable, though its status is 500.
    (Class::Exhausted, &["DATA_LOSS"]),
    // Anthropic's and OpenAI's codes for a 429 or a 5xx.
    (
        Class::TransientInStream,
        &[
            "api_error",
            "overloaded_error",
            "rate_limit_error",
            "timeout_error",
            "rate_limit_exceeded",
            "server_error",
            "server_is_overloaded",
            "service_unavailable_error",
        ],
    ),
    // Bedrock's stream events, and Apollo Server's code.
    (
        Class::TransientInStream,
        &[
            "throttlingException",
            "serviceUnavailableException",
            "internalServerException",
            "ServiceUnavailableException",
            "InternalServerException",
            "INTERNAL_SERVER_ERROR",
        ],
    ),
    // S3's codes for a 5xx, which a copy or a multipart upload can send in a 200.
    (Class::TransientInStream, &["InternalError", "ServiceUnavailable"]),
    // google/rpc/code.proto.
    (
        Class::TransientInStream,
        &["DEADLINE_EXCEEDED", "INTERNAL", "RESOURCE_EXHAUSTED", "UNAVAILABLE"],
    ),
    // The names of 429 and of the retryable 5xx, as our layer and many others write them.
    (
        Class::TransientInStream,
        &[
            "bad_gateway",
            "gateway_timeout",
            "internal_error",
            "internal_server_error",
            "overloaded",
            "service_unavailable",
            "too_many_requests",
        ],
    ),
];

/// Words in the message of a 403 or 429 that mean it is throttled, and the wait if it states none.
/// GitHub's REST documentation asks for a minute.
pub(crate) const BY_MESSAGE: [(&str, Duration); 2] = [
    ("secondary rate limit", Duration::from_secs(60)),
    ("abuse detection", Duration::from_secs(60)),
];

/// Words in the name of a quota that is not renewed soon, whatever wait comes with it. Google's
/// APIs have names such as `GenerateRequestsPerDayPerProjectPerModel`.
pub(crate) const LONG_QUOTAS: [&str; 1] = ["PerDay"];

/// These blame the request itself. Beside rate-limit headers, a wait in their headers only tells when
/// the window ends: Linode sends `Retry-After` with every response.
pub(crate) const LASTING_STATUSES: [u16; 16] =
    [400, 401, 402, 404, 405, 406, 410, 411, 412, 413, 414, 415, 416, 422, 501, 505];

/// With a proxy's id, these are Cloudflare's own answers about an origin.
pub(crate) const PROXY_STATUSES: [u16; 9] = [520, 521, 522, 523, 524, 525, 526, 527, 530];
