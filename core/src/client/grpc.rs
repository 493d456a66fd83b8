//! A `tonic::Status` as a `RemoteError`, by way of its JSON form.

use std::error::Error;

use apifault_client::interop::Origin;
use apifault_runtime::Retry;
use apifault_runtime::interop::grpc::{HTTP_STATUS, typed_detail};
use apifault_runtime::interop::headers::{RETRY_AFTER_MS, SHOULD_RETRY, set};
use apifault_runtime::interop::sources::sources;
use http::{HeaderName, HeaderValue, StatusCode};
use prost::Message;
use serde_json::{Value, json};
use tonic::{Code, ConnectError, Status, TimeoutExpired};
use tonic_types::{BadRequest, RetryInfo, RpcStatusExt, pb};

use super::{Decoder, FailureKind, RemoteError};
use crate::grpc::codes::{CODES, PUSHBACK};

impl Decoder {
    /// Reads a gRPC status as the response that it stands for, in the `Google` envelope.
    #[must_use]
    pub fn decode_grpc(&self, status: &Status) -> RemoteError {
        // tonic's own timeouts, on either side.
        let is_timeout =
            status.code() == Code::Cancelled && status.message() == TimeoutExpired(()).to_string();
        let code = if is_timeout { Code::DeadlineExceeded } else { status.code() };
        let (name, usual) = CODES
            .get(code as usize)
            .copied()
            .filter(|code| code.1 >= 400)
            .unwrap_or(("UNKNOWN", 500));
        let sent = pb::Status::decode(status.details()).unwrap_or_default();
        let info = sent.get_details_error_info();
        let own = info.and_then(|info| info.metadata.get(HTTP_STATUS)?.parse::<StatusCode>().ok());
        let own = own.filter(|own| own.as_u16() >= 400 || *own == StatusCode::ACCEPTED);
        let http_status = own.or(StatusCode::from_u16(usual).ok()).unwrap_or_default();

        let mut headers = status.metadata().clone().into_headers();
        let pushback = headers.get(PUSHBACK).map(|text| text.to_str().ok()?.parse::<u32>().ok());
        if let Some(millis) = pushback {
            let answer = HeaderValue::from_static(if millis.is_some() { "true" } else { "false" });
            set(&mut headers, HeaderName::from_static(SHOULD_RETRY), answer);
        }
        if let Some(millis) = pushback.flatten() {
            set(&mut headers, HeaderName::from_static(RETRY_AFTER_MS), millis.into());
        }

        let mut body = json!({ "error": { "code": http_status.as_u16(), "message": status.message(), "status": name } });
        if let Some(details) = Some(details(&sent)).filter(|all| !all.is_empty()) {
            body["error"]["details"] = details.into();
        }
        body["error"]["request_id"] =
            json!(sent.get_details_request_info().map(|info| info.request_id));
        let body = body.to_string();
        let read = |status| self.read(status, &headers, body.as_bytes(), Origin::Grpc);
        // A 202 is no error without its body, which may be over the limit.
        let mut error = read(http_status)
            .or_else(|| read(StatusCode::SERVICE_UNAVAILABLE))
            .expect("every 5xx is an error");
        error.0.verdict.is_local = status.source().is_some() && status.details().is_empty();
        if let Some(kind) = transport_failure(status) {
            // The code that tonic gives it, such as CANCELLED, is not the server's word.
            error.0.verdict.retry = Retry::Backoff;
            return error.with_kind(kind);
        }
        // A client raises this itself for a reply that is too large, when the work has been done.
        if name == "RESOURCE_EXHAUSTED" && own.is_none() && pushback.is_none() {
            return error.with_kind(FailureKind::Inferred);
        }
        error
    }
}

/// What became of the call, if the client's own transport made this status. A server's has no source.
fn transport_failure(status: &Status) -> Option<FailureKind> {
    // An error of the user's own, such as that of a request's stream, is no fault of the connection.
    let is_lost = |error: &hyper::Error| !error.is_user();
    if sources(status).any(<dyn Error>::is::<Status>) {
        // It tells of another call, such as a middleware's for a token.
        None
    } else if sources(status).any(<dyn Error>::is::<ConnectError>) {
        Some(FailureKind::NotSent)
    } else if sources(status).any(<dyn Error>::is::<TimeoutExpired>) {
        Some(FailureKind::TimedOut)
    } else {
        sources(status)
            .filter_map(<dyn Error>::downcast_ref)
            .any(is_lost)
            .then_some(FailureKind::Lost)
    }
}

fn details(status: &pb::Status) -> Vec<Value> {
    // Older releases of tonic-types leave a violation's reason out of their own type.
    let violations = detail::<pb::BadRequest>(status, BadRequest::TYPE_URL).map(|request| {
        let each = request.field_violations.iter();
        each.map(|one| {
            let mut violation = json!({ "field": one.field, "description": one.description });
            if !one.reason.is_empty() {
                violation["reason"] = one.reason.as_str().into();
            }
            violation
        })
        .collect::<Value>()
    });
    let quotas = status.get_details_quota_failure().map(|failure| {
        let each = failure.violations.iter();
        each.map(|one| json!({ "subject": one.subject, "description": one.description, "quotaId": one.quota_id }))
            .collect::<Value>()
    });
    let delay = retry_delay(status);
    let found = [
        ("ErrorInfo", status.get_details_error_info().map(|info| json!({ "reason": info.reason, "domain": info.domain, "metadata": info.metadata }))),
        ("RetryInfo", delay.map(|delay| json!({ "retryDelay": format!("{}s", delay) }))),
        ("BadRequest", violations.map(|each| json!({ "fieldViolations": each }))),
        ("QuotaFailure", quotas.map(|each| json!({ "violations": each }))),
        ("RequestInfo", status.get_details_request_info().map(|info| json!({ "requestId": info.request_id }))),
    ];
    found.into_iter().filter_map(typed_detail).collect()
}

/// In seconds. tonic-types' own conversion can overflow on a negative one.
fn retry_delay(status: &pb::Status) -> Option<f64> {
    let delay = detail::<pb::RetryInfo>(status, RetryInfo::TYPE_URL)?.retry_delay?;
    Some(delay.seconds as f64 + f64::from(delay.nanos) / 1e9)
}

fn detail<M: Message + Default>(status: &pb::Status, type_url: &str) -> Option<M> {
    M::decode(&*status.details.iter().find(|any| any.type_url == type_url)?.value).ok()
}

impl From<&Status> for RemoteError {
    fn from(status: &Status) -> Self {
        Decoder::new().decode_grpc(status)
    }
}

impl From<Status> for RemoteError {
    fn from(status: Status) -> Self {
        Self::from(&status)
    }
}
