use std::marker::PhantomData;

use super::Member::{
    Bool, Code, Details, DocsUrl, FlatDetails, GrpcCode, GrpcDetails, Message, Object,
    ObjectInArray, OptionalObject, OrNull, Param, ParamPath, ProblemTitle, ProblemType,
    ProviderErrors, QueryParameter, RequestId, Retryable, Status, StatusText, Text, Type,
};
use super::{Envelope, Members, RetryAfter};

/// The default: `{"error":{code,type,message,retryable,param?,details?,provider_errors?,request_id?}}`.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::Standard, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"error":{"code":"sold_out","type":"sold_out","message":"Sold out","retryable":false}}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Standard;

impl Envelope for Standard {
    const BODY: Members = &[(
        "error",
        Object(&[
            ("code", Code),
            ("type", Type),
            ("message", Message),
            ("retryable", Retryable),
            ("param", Param),
            ("details", Details),
            ("provider_errors", ProviderErrors),
            ("request_id", RequestId),
        ]),
    )];
}

/// `{"status":"error",request_id?,"error":{code,type,message,retryable,details?,provider_errors?}}`.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::BabySea, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"status":"error","error":{"code":"sold_out","type":"sold_out","message":"Sold out","retryable":false}}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct BabySea;

impl Envelope for BabySea {
    const BODY: Members = &[
        ("status", Text("error")),
        ("request_id", RequestId),
        (
            "error",
            Object(&[
                ("code", Code),
                ("type", Type),
                ("message", Message),
                ("retryable", Retryable),
                ("details", Details),
                ("provider_errors", ProviderErrors),
            ]),
        ),
    ];
}

/// `{"error":{code,message,retryable,request_id?,param?,details?}}`.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::Beatra, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"error":{"code":"sold_out","message":"Sold out","retryable":false}}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Beatra;

impl Envelope for Beatra {
    const BODY: Members = &[(
        "error",
        Object(&[
            ("code", Code),
            ("message", Message),
            ("retryable", Retryable),
            ("request_id", RequestId),
            ("param", Param),
            ("details", Details),
        ]),
    )];
}

/// `{"error":{code,message,details?,request_id?}}`.
///
/// That API's `details` is a string: to match it, put `#[api(details)]` on a `String`.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::Bluefly, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"error":{"code":"sold_out","message":"Sold out"}}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Bluefly;

impl Envelope for Bluefly {
    const BODY: Members = &[(
        "error",
        Object(&[
            ("code", Code),
            ("message", Message),
            ("details", Details),
            ("request_id", RequestId),
        ]),
    )];
}

/// `{"success":false,"error":"<message>",data?}`, where `data` is the details.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::SuccessFlag, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"success":false,"error":"Sold out"}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct SuccessFlag;

impl Envelope for SuccessFlag {
    const BODY: Members = &[("success", Bool(false)), ("error", Message), ("data", Details)];
}

/// RFC 9457: `{type,title,status,detail,code,retryable,param?,details?,provider_errors?,request_id?}`.
///
/// It is sent as `application/problem+json`. With a `docs_url`, that is the `type`, and the code's
/// description is the `title`. Without one they are `about:blank` and the status's reason phrase.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::Problem, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"type":"about:blank","title":"Conflict","status":409,"detail":"Sold out","code":"sold_out","retryable":false}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Problem;

impl Envelope for Problem {
    const CONTENT_TYPE: &'static str = "application/problem+json";
    const BODY: Members = &[
        ("type", ProblemType),
        ("title", ProblemTitle),
        ("status", Status),
        ("detail", Message),
        ("code", Code),
        ("retryable", Retryable),
        ("param", Param),
        ("details", Details),
        ("provider_errors", ProviderErrors),
        ("request_id", RequestId),
    ];
}

/// OpenAI's: `{"error":{message,type,param,code}}`, where `param` is a dotted path or null.
///
/// In a stream its event has no name.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::OpenAi, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"error":{"message":"Sold out","type":"sold_out","param":null,"code":"sold_out"}}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct OpenAi;

impl Envelope for OpenAi {
    const EVENT_NAME: Option<&'static str> = None;
    const BODY: Members = &[(
        "error",
        Object(&[
            ("message", Message),
            ("type", Type),
            ("param", OrNull(&ParamPath)),
            ("code", Code),
        ]),
    )];
}

/// Anthropic's: `{"type":"error","error":{type,message},request_id?}`, with a `request-id` header.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::Anthropic, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"type":"error","error":{"type":"sold_out","message":"Sold out"}}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Anthropic;

impl Envelope for Anthropic {
    const REQUEST_ID_HEADER: Option<&'static str> = Some("request-id");
    const BODY: Members = &[
        ("type", Text("error")),
        ("error", Object(&[("type", Type), ("message", Message)])),
        ("request_id", RequestId),
    ];
}

/// RFC 6749, section 5.2: `{error,error_description,error_uri?}`.
///
/// The RFC allows only ASCII without `"` and `\` in a description. That is up to your messages.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::OAuth, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"error":"sold_out","error_description":"Sold out"}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct OAuth;

impl Envelope for OAuth {
    const BODY: Members =
        &[("error", Code), ("error_description", Message), ("error_uri", DocsUrl)];
}

/// JSON:API: `{"errors":[{status,code,detail,source?,meta?}]}`, where `meta` is the details.
///
/// Details are sent only if they are an object. `source` has a `pointer`, or the query `parameter` that
/// the layer has found at fault.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::JsonApi, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(
///     SoldOut.to_response().body(),
///     r#"{"errors":[{"status":"409","code":"sold_out","detail":"Sold out"}]}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
pub struct JsonApi;

impl Envelope for JsonApi {
    const CONTENT_TYPE: &'static str = "application/vnd.api+json";
    const BODY: Members = &[(
        "errors",
        ObjectInArray(&[
            ("status", StatusText),
            ("code", Code),
            ("detail", Message),
            ("source", OptionalObject(&[("pointer", Param), ("parameter", QueryParameter)])),
            // The format allows only an object here.
            ("meta", OptionalObject(&[("", FlatDetails)])),
        ]),
    )];
}

/// Google's AIP-193: `{"error":{code,message,status,details:[…]}}`, which is the gRPC error as JSON.
///
/// ```
/// # use apifault::ApiError;
/// #[derive(Debug, ApiError)]
/// #[api(envelope = apifault::envelope::Google, status = 409, domain = "shop.example")]
/// struct SoldOut;
///
/// let body: serde_json::Value = serde_json::from_slice(SoldOut.to_response().body())?;
/// assert_eq!(body["error"]["status"], "ALREADY_EXISTS");
/// assert_eq!(body["error"]["details"][0]["reason"], "SOLD_OUT");
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Google;

impl Envelope for Google {
    const BODY: Members = &[(
        "error",
        Object(&[
            ("code", Status),
            ("message", Message),
            ("status", GrpcCode),
            ("details", GrpcDetails),
        ]),
    )];
}

/// The bare message, as `text/plain; charset=utf-8`, without `x-should-retry`.
///
/// In a stream the error is `{message}`.
///
/// ```
/// use apifault::{ApiError, envelope::PlainText};
///
/// #[derive(Debug, ApiError)]
/// #[api(envelope = PlainText, status = 404, message = "No such page.")]
/// struct NotFound;
///
/// assert_eq!(NotFound.to_response().body(), "No such page.");
/// ```
#[derive(Debug, Clone, Copy)]
pub struct PlainText;

impl Envelope for PlainText {
    const BODY: Members = &[("message", Message)];
    const PLAIN_TEXT: bool = true;
    const SHOULD_RETRY_HEADER: bool = false;
}

/// No body, no content type and no `x-should-retry`: the status says it all.
///
/// In a stream the error is `{}`.
///
/// ```
/// use apifault::{ApiError, envelope::Empty};
///
/// #[derive(Debug, ApiError)]
/// #[api(envelope = Empty, status = 404)]
/// struct NotFound;
///
/// let response = NotFound.to_response();
/// assert!(response.body().is_empty() && response.headers().is_empty());
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Empty;

impl Envelope for Empty {
    const BODY: Members = &[];
    const SHOULD_RETRY_HEADER: bool = false;
    const __EMPTY: bool = true;
}

/// The envelope `E` without the `x-should-retry` header.
///
/// ```
/// use apifault::ApiError;
/// use apifault::envelope::{Standard, WithoutRetryHeader};
///
/// #[derive(Debug, ApiError)]
/// #[api(envelope = WithoutRetryHeader<Standard>, status = 409)]
/// struct SoldOut;
///
/// assert!(!SoldOut.to_response().headers().contains_key("x-should-retry"));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct WithoutRetryHeader<E>(PhantomData<E>);

impl<E: Envelope> Envelope for WithoutRetryHeader<E> {
    const BODY: Members = E::BODY;
    const CONTENT_TYPE: &'static str = E::CONTENT_TYPE;
    const REQUEST_ID_HEADER: Option<&'static str> = E::REQUEST_ID_HEADER;
    const SHOULD_RETRY_HEADER: bool = false;
    const RETRY_AFTER: RetryAfter = E::RETRY_AFTER;
    const EVENT_NAME: Option<&'static str> = E::EVENT_NAME;
    const PLAIN_TEXT: bool = E::PLAIN_TEXT;
    const __EMPTY: bool = E::__EMPTY;
}
