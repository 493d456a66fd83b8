use std::marker::PhantomData;

use super::Member::{
    Bool, Code, Details, Message, Object, Param, ProblemTitle, ProblemType, ProviderErrors,
    RequestId, Retryable, Status, Text, Type,
};
use super::{Envelope, Members};

/// The default: `{"error":{code,type,message,retryable,param?,details?,provider_errors?,request_id?}}`.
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
#[derive(Debug, Clone, Copy)]
pub struct SuccessFlag;

impl Envelope for SuccessFlag {
    const BODY: Members = &[("success", Bool(false)), ("error", Message), ("data", Details)];
}

/// RFC 9457: `{type,title,status,detail,code,retryable,param?,details?,provider_errors?,request_id?}`.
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

/// The envelope `E` without the `x-should-retry` header.
#[derive(Debug, Clone, Copy)]
pub struct WithoutRetryHeader<E>(PhantomData<E>);

impl<E: Envelope> Envelope for WithoutRetryHeader<E> {
    const BODY: Members = E::BODY;
    const CONTENT_TYPE: &'static str = E::CONTENT_TYPE;
    const REQUEST_ID_HEADER: Option<&'static str> = E::REQUEST_ID_HEADER;
    const SHOULD_RETRY_HEADER: bool = false;
}
