use apifault::client::{Coded, Decoder, RemoteError};
use apifault::{ApiError, Retry};
use apifault_examples::{babysea, bluefly};
use serde_json::{Value, json};

use crate::{decode, response};

#[test]
fn every_sample_response() {
    let rows: Vec<Value> = serde_json::from_str(include_str!("../../data/responses.json")).unwrap();
    assert_eq!(rows.len(), 24);
    for row in rows {
        let decoded =
            crate::facts_of(&RemoteError::from_response(&crate::response_in(&row)).unwrap());
        assert_eq!(decoded, row["expect"], "{}", row["name"]);
    }
}

/// An empty string stands for "none".
#[track_caller]
fn assert_reads(body: impl AsRef<[u8]>, code: &str, message: &str) {
    let error = decode(400, &[("content-type", "text/html")], &body);
    assert_eq!((error.code().unwrap_or(""), error.message().unwrap_or("")), (code, message));
    assert_eq!(
        (error.status().as_u16(), error.body(), error.headers().len()),
        (400, body.as_ref(), 1)
    );
}

#[test]
fn other_members_of_each_kind() {
    assert_reads(r#"{"error":"invalid_client"}"#, "invalid_client", "");
    assert_reads(r#"{"error":"Bad Request","message":"m","statusCode":400}"#, "", "m");
    assert_reads(r#"{"error":"Unauthorized"}"#, "", "Unauthorized");
    assert_reads(r#"{"success":false,"error":"timeout"}"#, "", "timeout");
    assert_reads(r#"{"__type":"a.b#Name:http://x/y#z","Message":"m"}"#, "Name", "m");
    assert_reads(r#"{"type":"about:blank","title":"t","detail":"d"}"#, "", "d");
    assert_reads(r#"{"errors":[{"code":"c","status":"400","detail":"d"},{}]}"#, "c", "d");
    assert_reads(r#"{"error":{"code":400,"message":"m"}}"#, "", "m");
    assert_reads(r#"{"code":50035,"message":"m"}"#, "50035", "m");
    assert_reads(r#"{"detail":"d"}"#, "", "d");
    assert_reads(r#""just text""#, "", "just text");
    assert_eq!(decode(400, &[("x-amzn-errortype", "Name:http://x")], "").code(), Some("Name"));
}

#[test]
fn damage_loses_only_what_it_touches() {
    let whole = r#"{"error":{"code":"c","message":"m"}}"#;
    assert_reads(format!("\u{feff}{whole}"), "c", "m");
    assert_reads(
        format!("\u{feff}{whole}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        "c",
        "m",
    );
    assert_reads(format!("{whole} and more"), "c", "m");
    assert_reads(r#"{"error":{"code":"c","message":"cut o"#, "c", "");
    assert_reads(
        r#"{"new":[{"code":1e999}],"error":{"code":"c","message":{"a":1},"retryable":"yes"}}"#,
        "c",
        "",
    );
    assert_reads(r#"{"error":{"code":[],"message":"m","provider_errors":7,"param":0}}"#, "", "m");
    assert_reads(r#"{"error":7,"code":"c"}"#, "c", "");
    assert_reads(b"{\"error\":{\"message\":\"a\xffb\",\"code\":\"c\"}}", "c", "a\u{fffd}b");
    for body in ["", "null", "[]", "[[[]]]", "<html>", "\0"] {
        assert_reads(body, "", "");
    }
    let half_a_pair = decode(400, &[], r#"{"message":"a\ud83d","code":"c"}"#);
    assert!(
        half_a_pair.message().unwrap().starts_with("a\u{fffd}") && half_a_pair.code() == Some("c")
    );
}

#[test]
fn past_a_limit_the_status_decides() {
    let with = |details: String| format!(r#"{{"code":"c","retryable":false,"details":{details}}}"#);
    let nested = |depth| with("[".repeat(depth) + &"]".repeat(depth));
    let of_size = |size: usize| with(format!("{:?}", "[".repeat(size - with("\"\"".into()).len())));
    for within in [nested(127), of_size(1 << 20)] {
        let error = decode(503, &[], within);
        assert!(error.code() == Some("c") && error.details().is_some() && !error.is_retryable());
    }
    for past in [nested(128), nested(400_000), of_size((1 << 20) + 1)] {
        let error = decode(503, &[("x-request-id", "r")], past);
        assert_eq!(
            (error.code(), error.is_retryable(), error.request_id()),
            (None, true, Some("r"))
        );
        assert!(error.body().len() <= 1 << 20);
    }
    assert_eq!(
        Decoder::new().max_body_bytes(3).decode(&response(400, &[], "abcd")).unwrap().body(),
        b"abc"
    );
}

#[test]
fn a_success_is_an_error_only_if_its_body_says_so() {
    let task = r#"{"status":"failed","error":{"message":"m"}}"#;
    let cases = [
        (200, r#"{"success":true,"data":{"status":"completed","error":null}}"#, None),
        (200, r#"{"error":{"code":"c"},"status":"ok"}"#, None),
        (200, &format!("[{task}]"), None),
        (200, &format!(r#"{{"success":true,"data":[{task}]}}"#), None),
        (202, r#"{"id":1,"error":null}"#, None),
        (302, r#"{"success":false}"#, None),
        (200, r#"{"success":false}"#, Some(Retry::Never)),
        (200, task, Some(Retry::Never)),
        (202, task, Some(Retry::Never)),
        (202, r#"{"success":false}"#, Some(Retry::Poll(None))),
    ];
    for (status, body, retry) in cases {
        assert_eq!(
            RemoteError::from_response(&response(status, &[], body)).map(|e| e.retry()),
            retry,
            "{body}"
        );
    }
}

#[test]
fn the_first_answer_on_retrying_wins() {
    let decoder = Decoder::new().catalog(bluefly::Error::catalog());
    let is_retryable = |status, headers: &[_], members: &str| {
        decoder
            .decode(&response(status, headers, format!(r#"{{"error":{{{members}}}}}"#)))
            .unwrap()
            .is_retryable()
    };
    let (quota, wait) = (r#""code":"quota_exceeded""#, ("retry-after", "1"));
    assert!(!is_retryable(503, &[("x-should-retry", "true")], r#""retryable":false"#));
    assert!(is_retryable(429, &[("x-should-retry", "true")], quota));
    assert!(!is_retryable(429, &[("stripe-should-retry", "false")], ""));
    assert!(!is_retryable(429, &[wait], quota));
    assert!(is_retryable(400, &[wait], r#""code":"newer""#));
    let by_status: Vec<_> = (400..508).filter(|status| is_retryable(*status, &[], "")).collect();
    assert_eq!(by_status, [408, 425, 429, 500, 502, 503, 504, 506, 507]);
}

#[test]
fn the_request_id_is_the_bodys_and_then_the_first_headers() {
    let names = [
        "x-request-id",
        "request-id",
        "x-amzn-requestid",
        "x-amz-request-id",
        "x-github-request-id",
        "cf-ray",
    ];
    for first in 0..names.len() {
        let headers: Vec<_> = names[first..].iter().rev().map(|name| (*name, *name)).collect();
        assert_eq!(decode(500, &headers, "").request_id(), Some(names[first]));
        assert_eq!(decode(500, &headers, r#"{"request_id":"body"}"#).request_id(), Some("body"));
    }
}

#[test]
fn display_is_one_bounded_line() {
    let error = decode(
        502,
        &[("x-request-id", "r1")],
        r#"{"error":{"code":"BSE4003","message":"Two\nlines"}}"#,
    );
    assert_eq!(error.to_string(), r"HTTP 502 BSE4003: Two\nlines (request id r1)");
    assert_eq!(
        decode(403, &[], "error code: 1010").to_string(),
        "HTTP 403 Forbidden: error code: 1010"
    );
    assert_eq!(decode(502, &[], "<html>").to_string(), "HTTP 502 Bad Gateway");
    let long = "\u{1b}é".repeat(5000);
    assert!(
        decode(400, &[], json!({ "code": long, "message": long, "request_id": long }).to_string())
            .to_string()
            .len()
            < 1000
    );
}

#[test]
fn a_typed_match_reaches_nested_codes_and_keeps_unknown_ones() {
    let known = Coded::Known(babysea::Code::Provider(babysea::UpstreamCode::AllProvidersFailed));
    for (body, expected) in [
        (r#"{"code":"BSE4003"}"#, known),
        (r#"{"code":"BSE9"}"#, Coded::Unknown("BSE9")),
        ("", Coded::Missing),
    ] {
        assert_eq!(decode(502, &[], body).code_as(), expected);
    }
}

#[test]
fn an_event_decodes_without_a_status() {
    let error = RemoteError::from_event("", r#"{"error":{"code":"c","retryable":true}}"#).unwrap();
    assert_eq!((error.code(), error.is_retryable()), (Some("c"), true));
    assert_eq!(
        RemoteError::from_event("error", "broke").unwrap().to_string(),
        "HTTP 200 OK: broke"
    );
    assert!(RemoteError::from_event("message", r#"{"choices":[],"error":null}"#).is_none());
    let by_catalog = Decoder::new()
        .catalog(bluefly::Error::catalog())
        .decode_event("error", r#"{"code":"model_overloaded"}"#);
    assert!(by_catalog.unwrap().is_retryable());
}
