use std::io;
use std::time::Duration;

use apifault::Pointer;
use apifault::validation::Violation;

use super::Error::{self, *};

/// One error for each code. Two of them are internal ones, which look just like their public one.
pub fn all() -> Vec<Error> {
    let field = |name| Pointer::root().join(name);
    let content = field("messages").join(0).join("content");
    vec![
        Unauthorized,
        InvalidApiKey,
        ApiKeyRegionMismatch { region: "eu" },
        TenantDisabled(7),
        Forbidden,
        EmailSendFailed(io::ErrorKind::ConnectionReset.into()),
        InsufficientBalance,
        LedgerDeadlock(7),
        InvalidRequest(
            [Violation::new(content.clone(), "length", "length must be at least 1")]
                .into_iter()
                .collect(),
        ),
        UnsupportedCapability(field("tools")),
        UnsupportedModel { model: "beatra-0".into(), at: field("model") },
        UnsupportedOption { first: field("seed"), unsupported_fields: vec!["seed".into()] },
        SafetyRejected { at: content, policy_category: "violence" },
        ContentFiltered,
        NotFound,
        Malformed("The body is not JSON.".into()),
        IdempotencyConflict,
        RequestInProgress,
        StreamingNotYetImplemented,
        RateLimited(Duration::from_secs(1)),
        ModelUnavailable,
        ModelRequestFailed("replica 3 crashed".into()),
        ModelTimeout,
        ModelRateLimited(None),
        PoolExhausted(32),
    ]
}
