use crate::model::ApiError;

/// The members of a JSON object: each one's key, and what it holds. [`Member`] has an example.
pub type Members = &'static [(&'static str, Member)];

/// What one member of an envelope holds. Optional ones are left out when there is no value.
///
/// ```
/// use apifault::ApiError;
/// use apifault::envelope::{Envelope, Member, Members};
///
/// struct Listed;
///
/// impl Envelope for Listed {
///     const BODY: Members = &[
///         ("ok", Member::Bool(false)),
///         ("errors", Member::ObjectInArray(&[("id", Member::Code), ("data", Member::OrNull(&Member::Details))])),
///     ];
/// }
///
/// #[derive(Debug, ApiError)]
/// #[api(envelope = Listed, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(SoldOut.to_response().body(), r#"{"ok":false,"errors":[{"id":"sold_out","data":null}]}"#);
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Member {
    /// The code.
    Code,
    /// The type.
    Type,
    /// The public message.
    Message,
    /// Whether the error is retryable, as a boolean.
    Retryable,
    /// The status, as a number.
    Status,
    /// Optional: the pointer to the request field at fault.
    Param,
    /// Optional: the details.
    Details,
    /// Optional: the upstreams' failures, as an array.
    ProviderErrors,
    /// Optional: the request id.
    RequestId,
    /// Optional: the code's `docs_url`.
    DocsUrl,
    /// RFC 9457's `type`: the code's `docs_url`, else `about:blank`.
    ProblemType,
    /// RFC 9457's `title`: the code's description if it has a `docs_url`, else the status's
    /// reason phrase.
    ProblemTitle,
    /// A constant string.
    Text(&'static str),
    /// A constant boolean.
    Bool(bool),
    /// A nested object.
    Object(Members),
    /// An array that holds one object, as in `{"errors":[{…}]}`.
    ObjectInArray(Members),
    /// Optional: any other value, such as a timestamp. The function runs for each response,
    /// and can read the details with [`Details::of`](crate::Details::of).
    Computed(fn(&dyn ApiError) -> Option<serde_json::Value>),
    /// A constant `null`.
    Null,
    /// A constant number.
    Number(i64),
    /// An optional member, as `null` when it is absent.
    OrNull(&'static Member),
    /// An array of those members that are present, in order.
    Array(&'static [Member]),
    /// Optional: an object that is left out when it is empty.
    OptionalObject(Members),
    /// The status as a string, such as `"404"`.
    StatusText,
    /// The code: a number if it is only digits, with no zero in front, and else a string.
    CodeNumber,
    /// Optional: the wait in milliseconds, rounded up.
    RetryAfterMs,
    /// Optional: [`Param`](Self::Param) as a dotted path, such as `messages[0].role`.
    ParamPath,
    /// Optional: the detail with this key.
    Detail(&'static str),
    /// The details' members, in this place of the object. Its own key is ignored, and a detail
    /// that has another member's key is left out and logged.
    FlatDetails,
    /// The name of the gRPC code, such as `"NOT_FOUND"`.
    GrpcCode,
    /// The array of standard details that gRPC would send, as AIP-193 writes them in JSON.
    GrpcDetails,
    /// Optional: the name of the query parameter that the layer has found at fault, as in `page`. In an
    /// envelope that has this, such as [`JsonApi`](super::JsonApi), the layer sends a `Param` only for the body.
    QueryParameter,
}
