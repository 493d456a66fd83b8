use super::Error::{self, *};

/// One error for each code.
pub fn all() -> Vec<Error> {
    vec![
        AuthenticationRequired,
        InvalidApiKey,
        InvalidToken,
        TokenExpired,
        PermissionDenied,
        InsufficientScope("It needs completions:write.".into()),
        ResourceForbidden,
        InvalidRequest("The body is not JSON.".into()),
        MissingParameter("/prompt: is required".into()),
        InvalidParameter("/max_tokens: lower than 1".into()),
        UnsupportedParameter("/seed: is not a known field".into()),
        InvalidContentType,
        ResourceNotFound,
        ModelNotFound("moth".into()),
        ResourceConflict,
        ResourceExists,
        RateLimitExceeded,
        QuotaExceeded,
        Server,
        ServiceUnavailable,
        ModelOverloaded(Some("The queue is full.".into())),
        ModelFailed,
        ContentFiltered,
        MaxTokensExceeded { limit: 4096 },
        UnsafeContent,
    ]
}
