//! What the members of error bodies are called, from each API's published error format.

use crate::decode::key::Key;

/// Names as they are written. One of these beats one of [`loosely_named`].
pub(crate) fn named(name: &str) -> Option<Key> {
    Some(match name {
        // Our own envelopes, and the many that are like them.
        "error" => Key::Error,
        "code" | "Code" | "error_code" | "errorCode" => Key::Code,
        "type" => Key::Type,
        "message" | "Message" | "errorMessage" => Key::Message,
        "retryable" => Key::Retryable,
        "request_id" | "requestId" | "RequestId" => Key::RequestId,
        "param" => Key::Param,
        "details" => Key::Details,
        "provider_errors" => Key::ProviderErrors,
        "provider" => Key::Provider,
        "status" => Key::Status,
        "success" => Key::Success,
        "data" => Key::Data,
        // JSON:API, GraphQL, GitHub.
        "errors" => Key::Errors,
        // RFC 9457.
        "detail" => Key::Detail,
        "title" => Key::Title,
        // RFC 6749.
        "error_description" => Key::Description,
        "error_uri" => Key::HelpUrl,
        // A code in DigitalOcean's and Heroku's errors.
        "id" => Key::Id,
        // AWS's JSON protocols.
        "__type" => Key::QualifiedCode,
        // Discord.
        "retry_after" | "retryAfter" => Key::RetryAfter,
        // google.rpc's details.
        "@type" => Key::DetailType,
        "retryDelay" => Key::RetryDelay,
        "violations" => Key::Violations,
        "quotaId" | "quota_limit" => Key::Quota,
        // Slack, Telegram.
        "ok" => Key::Ok,
        // Telegram.
        "parameters" => Key::Extensions,
        // GraphQL.
        "extensions" => Key::Extensions,
        "path" => Key::Path,
        "locations" => Key::Locations,
        // OpenRouter.
        "metadata" => Key::Extensions,
        // vLLM.
        "object" => Key::Kind,
        // JSON-RPC 2.0.
        "jsonrpc" => Key::RpcVersion,
        "result" => Key::RpcResult,
        // OpenAI's `response.failed` event.
        "response" => Key::Response,
        // Cloudflare's own error pages.
        "cloudflare_error" => Key::FromProxy,
        _ => return None,
    })
}

/// Names in small letters and without punctuation, so that `ErrorMsg` is `error_msg`.
pub(crate) fn loosely_named(name: &[u8]) -> Option<Key> {
    Some(match name {
        // `odata.error` is OData 3's, in Azure.
        b"error" | b"odataerror" => Key::OtherError,
        b"errors" => Key::Errors,
        b"statuscode" => Key::Status,
        // `errcode` is Matrix's and WeChat's.
        b"errcode" | b"errorcode" => Key::Code,
        // Cohere, Hugging Face, AWS Lambda.
        b"errortype" => Key::OtherType,
        // A code in Kubernetes and in Google's older lists; a sentence in Elasticsearch and CouchDB.
        b"reason" => Key::Reason,
        // `msg` is FastAPI's, `description` Telegram's, `errorMessages` Jira's, `errorSummary` Okta's.
        b"msg" | b"msgs" | b"message" | b"messages" | b"description" | b"errormessage"
        | b"errormessages" | b"errormsg" | b"errmsg" | b"errordescription" | b"errorsummary"
        | b"errortext" | b"errordetail" | b"longmessage" | b"statusmessage"
        | b"statusdescription" | b"usermessage" | b"developermessage" => Key::Remark,
        // OData 3's message is `{lang, value}`.
        b"value" | b"text" => Key::Text,
        // Kubernetes has `retryAfterSeconds` in its details.
        b"retryafter" | b"retryafterseconds" => Key::RetryAfter,
        // Matrix.
        b"retryafterms" => Key::RetryAfterMs,
        // `RequestID` is EC2's.
        b"requestid" => Key::RequestId,
        // ASP.NET Core's problem details.
        b"traceid" => Key::TraceId,
        _ => return None,
    })
}

/// What a detail's `@type` ends in, for a code, a wait and a quota (google/rpc/error_details.proto).
pub(crate) const CODE_DETAIL: &str = "google.rpc.ErrorInfo";
pub(crate) const WAIT_DETAIL: &str = "google.rpc.RetryInfo";
pub(crate) const QUOTA_DETAIL: &str = "google.rpc.QuotaFailure";

/// What may stand beside an error in a 200 that holds nothing else. Any other member makes it a record.
pub(crate) const BESIDE_AN_ERROR: [Key; 4] =
    [Key::Description, Key::HelpUrl, Key::RequestId, Key::TraceId];

/// The same, beside a `status` of `error`, as in JSend.
pub(crate) const BESIDE_A_FAILED_STATUS: [Key; 6] =
    [Key::Status, Key::Errors, Key::Message, Key::Code, Key::RequestId, Key::TraceId];

/// What an item of `errors` has if it is about the whole call, as in the OCI distribution
/// specification. One that names a field, as GitHub's do, has a code for that field only.
pub(crate) const IN_A_GENERAL_ERROR: [Key; 6] =
    [Key::Code, Key::Message, Key::Remark, Key::Title, Key::Detail, Key::Status];

/// The root element of an XML error: S3's, and that of AWS's query protocol.
#[cfg(feature = "xml")]
pub(crate) const XML_ERROR_ROOTS: [&str; 2] = ["Error", "ErrorResponse"];
