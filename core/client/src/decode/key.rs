//! The members of an error body that mean something.

/// What a member is for. `known::members` has the names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Key {
    Code,
    /// A code with a namespace.
    QualifiedCode,
    Type,
    OtherType,
    /// A code, or more often the id of a record or of one failure.
    Id,
    /// A code or a sentence.
    Reason,
    Message,
    /// A message whose `error` is a code.
    Description,
    /// A message, failing all others.
    Remark,
    /// The words of a message that is an object.
    Text,
    Detail,
    Title,
    Status,
    Retryable,
    RetryAfter,
    RetryAfterMs,
    RetryDelay,
    Violations,
    /// The name of a quota.
    Quota,
    HelpUrl,
    Param,
    RequestId,
    TraceId,
    Details,
    DetailType,
    Extensions,
    Errors,
    ProviderErrors,
    Provider,
    Success,
    Ok,
    Data,
    Response,
    /// Where in a query it failed.
    Path,
    Locations,
    /// What kind of object this is.
    Kind,
    RpcVersion,
    RpcResult,
    FromProxy,
    OtherError,
    Error,
}
