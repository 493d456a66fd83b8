//! What other APIs send, by kind.

use std::time::Duration;

use apifault::Retry;
use apifault::client::{Decoder, Idempotency, RemoteError, Retryable, failover_blocking};
use serde_json::{Value, json};

use crate::{SECOND, decode, response};

fn replays_a_post(error: &RemoteError) -> bool {
    error.is_retryable() && Idempotency::NotIdempotent.allows_replay(error.failure_kind())
}

#[test]
fn every_hard_response() {
    assert_rows(include_str!("../../data/hard-responses.json"), 44);
}

#[test]
fn every_misread_response() {
    assert_rows(include_str!("../../data/misread-responses.json"), 16);
}

fn assert_rows(file: &str, count: usize) {
    let rows: Vec<Value> = serde_json::from_str(file).unwrap();
    assert_eq!(rows.len(), count);
    for row in rows {
        let error = match row["event"].as_str() {
            Some(name) => RemoteError::from_event(name, row["body"].as_str().unwrap()),
            None => RemoteError::from_response(&crate::response_in(&row)),
        };
        assert_eq!(error.is_some(), row["expect"]["is_error"] != false, "{}", row["name"]);
        let Some(error) = error else { continue };
        let shown = row["expect"]["display_contains"]
            .as_str()
            .filter(|text| error.to_string().contains(text));
        let mut decoded = crate::facts_of(&error);
        decoded["is_error"] = true.into();
        decoded["replay_post"] = replays_a_post(&error).into();
        decoded["display_contains"] = shown.into();
        for (name, expected) in row["expect"].as_object().unwrap() {
            assert_eq!(&decoded[name], expected, "{name} of {}", row["name"]);
        }
    }
}

#[test]
fn a_success_is_never_taken_for_an_error() {
    for body in [
        r#"{"ok":true,"error":"none"}"#,
        r#"{"ok":false}"#,
        r#"{"ok":false,"error":null,"checks":[]}"#,
        r#"{"jsonrpc":"2.0","id":1,"result":{"error":{"code":1}}}"#,
        r#"{"jsonrpc":"2.0","id":1,"result":null,"error":null}"#,
        r#"{"data":{"user":null},"errors":[{"message":"Partly failed"}]}"#,
        r#"{"imported":5,"errors":[{"message":"Row 3 was skipped"}]}"#,
        r#"{"errors":[]}"#,
        r#"{"id":7,"description":"Brake check","ok":false}"#,
        r#"{"code":"SAVE10","ok":false,"errors":[],"message":""}"#,
        r#"{"errors":[{"id":"e1","message":"TypeError","count":41}]}"#,
        r#"{"id":"j","error":{"code":null,"details":{"reason":null,"list":[ ]}}}"#,
        r#"{"id":"j","error":{"code":0,"message":"OK"}}"#,
        r#"{"errors":[0.1,0.2]}"#,
        r#"{"type":"run.failed","response":{"status":"failed","error":{"code":"c"}}}"#,
        r#"{"id":"j","error":{"code":null,"message":null}}"#,
        r#"{"id":"j","error":{"code":0,"message":"","details":[]}}"#,
        "<Error><Code>NotHere</Code></Error>",
        "<Log><Error><Code>C</Code><Message>m</Message></Error></Log>",
        r#"{"error":"None"}"#,
        r#"{"error":"diverged","loss":NaN,"id":7}"#,
        r#"{"error":"step 3 failed","log":"cut o"#,
        "{\"error\":\"row 1 is empty\"}\n{\"id\":2}",
        r#"{"error":0.02}"#,
        r#"{"error":{"code":0,"message":"OK"}}"#,
        r#"{"status":"error"}"#,
        r#"{"status":"error","errors":[]}"#,
        r#"{"id":"j","status":"failed","message":"Seen last night"}"#,
        r#"{"type":"log","error":"Seen last night"}"#,
        r#"[{"error":"Seen last night"}]"#,
    ] {
        for status in [200, 202] {
            assert!(
                RemoteError::from_response(&response(status, &[], body)).is_none(),
                "{status} {body}"
            );
        }
    }
    for data in [
        r#"{"type":"response.completed","response":{"status":"completed","error":null}}"#,
        r#"{"error":{}}"#,
        r#"{"type":"webhook.delivery","response":{"status":"error","error":"timeout"}}"#,
    ] {
        assert!(RemoteError::from_event("message", data).is_none(), "{data}");
    }
}

#[test]
fn a_known_code_has_its_class_below_whatever_the_server_declares() {
    let class = |status, headers: &[_], body: &str| {
        let error = decode(status, headers, body);
        (error.is_retryable(), replays_a_post(&error))
    };
    assert_eq!(class(503, &[], "<Error><Code>SlowDown</Code></Error>"), (true, true));
    assert_eq!(class(400, &[], r#"{"__type":"a#RequestTimeoutException"}"#), (true, false));
    assert_eq!(
        class(
            400,
            &[("x-amzn-query-error", "Legacy;Sender")],
            r#"{"__type":"a#RequestThrottled"}"#
        ),
        (true, true)
    );
    assert_eq!(class(200, &[], r#"{"ok":false,"error":"ratelimited"}"#), (true, true));
    let denied = r#"{"error":{"message":"m","status":"PERMISSION_DENIED","errors":[{"reason":"rateLimitExceeded"}]}}"#;
    assert_eq!(class(403, &[], denied), (true, true));
    assert_eq!(
        class(400, &[("x-should-retry", "false")], r#"{"code":"Throttling"}"#),
        (false, false)
    );
    assert_eq!(class(429, &[], r#"{"code":"insufficient_quota","retryable":true}"#), (true, true));
    // Outside a stream the status decides, and a failed task stays failed.
    assert_eq!(class(400, &[], r#"{"error":{"type":"api_error"}}"#), (false, false));
    assert_eq!(
        class(200, &[], r#"{"status":"failed","error":{"code":"Throttling"}}"#),
        (false, false)
    );
    assert_eq!(class(401, &[("retry-after", "0")], ""), (false, false));
    assert_eq!(class(522, &[("cf-ray", "a")], r#"{"retryable":true}"#), (true, false));
    assert_eq!(class(529, &[("cf-ray", "a")], r#"{"retryable":true}"#), (true, true));
    assert_eq!(
        decode(403, &[("retry-after", "5")], r#"{"message":"A Secondary Rate Limit"}"#).retry(),
        Retry::After(5 * SECOND)
    );
}

#[test]
fn an_overloaded_stream_or_a_spent_quota_does_not_end_a_failover() {
    let event = |data| Err(RemoteError::from_event("error", data).unwrap());
    let results = [
        event(r#"{"error":{"type":"overloaded_error"}}"#),
        event(r#"{"error":{"code":"429"}}"#),
        Err(decode(429, &[], r#"{"error":{"code":"insufficient_quota"}}"#)),
        event(r#"{"error":{"code":400}}"#),
        Ok(()),
    ];
    assert!(!replays_a_post(results[0].as_ref().unwrap_err()));
    let failed =
        failover_blocking(results.map(|result| ("p", result)), |result| result).unwrap_err();
    assert_eq!(
        (failed.provider_errors().len(), failed.refusal().unwrap().code()),
        (4, Some("400"))
    );
}

#[test]
fn a_code_loses_only_what_is_a_namespace() {
    let code = |headers: &[_], body: Value| {
        decode(400, headers, body.to_string()).code().map(str::to_owned)
    };
    for qualified in ["Name:http://a/b#c", "a.b#Name", "a.b#Name:https://a/"] {
        for (headers, body) in [
            (&[][..], json!({ "code": qualified })),
            (&[], json!({ "Code": qualified })),
            (&[], json!({ "__type": qualified })),
            (&[("x-amzn-errortype", qualified)], json!({ "code": "Other" })),
        ] {
            assert_eq!(code(headers, body).unwrap(), "Name");
        }
    }
    for whole in [
        "auth:expired",
        "E#12",
        "users#Create",
        "e.example/errors#Gone",
        "https://e.example/errors#Gone",
        "urn:a:b",
    ] {
        assert_eq!(code(&[], json!({ "code": whole })).unwrap(), whole);
    }
    assert_eq!(code(&[("x-ms-error-code", "BlobNotFound")], Value::Null).unwrap(), "BlobNotFound");
    assert_eq!(code(&[], json!({ "reason": "that name is in use" })), None);
}

#[test]
fn xml_bodies_are_read_without_expanding_entities() {
    let read = |body: &str| {
        let error = decode(400, &[], body);
        [error.code(), error.message(), error.request_id()]
            .map(|text| text.unwrap_or("-").to_owned())
    };
    for body in [
        "<ErrorResponse xmlns='a'><Error><Type>Sender</Type><Code>C</Code><Message>m</Message></Error><RequestId>r</RequestId></ErrorResponse>",
        "<Response><Errors><Error><Code>C</Code><Message>m</Message></Error><Error><Code>D</Code></Error></Errors><RequestID>r</RequestID></Response>",
        "\u{feff}<?xml version='1.0'?><m:error><m:code>C</m:code><m:message xml:lang='en'><![CDATA[m]]></m:message><RequestId>\n r </RequestId><cut",
    ] {
        assert_eq!(read(body), ["C", "m", "r"], "{body}");
    }
    let entities = "<!DOCTYPE a [<!ENTITY big 'xxxx'><!ENTITY file SYSTEM 'secret.txt'>]><Error><Message>&big;&file; &lt;&#233;&#x21;</Message></Error>";
    assert_eq!(read(entities)[1], "&big;&file; <é!");
    assert_eq!(read("<html><code>not one</code></html>"), ["-"; 3]);
}

#[test]
fn display_shows_the_explanation_in_any_shape() {
    for (body, shown) in [
        (
            r#"{"fault":{"faultstring":"Key is \"bad\"","id":"x"}}"#,
            r#": faultstring: Key is "bad""#,
        ),
        (r#"{"ErrorMsg":"No zone"}"#, ": No zone"),
        (r#"{"errors":["First fault","Second"]}"#, ": First fault"),
        (r#"{"rrset": "unknown"}"#, r#": {"rrset": "unknown"}"#),
        ("<html><style>p{}</style><h1>Blocked\n by policy</h1></html>", ": Blocked by policy"),
        ("[ERROR] no zone", ": [ERROR] no zone"),
        (r#"<fault text="No zone"/>"#, r#": <fault text="No zone"/>"#),
        ("{}", ""),
    ] {
        assert_eq!(decode(400, &[], body).to_string(), format!("HTTP 400 Bad Request{shown}"));
    }
    assert_eq!(decode(400, &[], r#"{"code":"c"}"#).to_string(), "HTTP 400 c");
}

#[test]
fn rules_of_ones_own_come_before_the_tables_and_after_the_server() {
    let decoder = Decoder::new()
        .code_in("X-Fault")
        .code_in("/faults/1/a~1b")
        .wait_in("/cool/minutes", 60 * SECOND)
        .retry_class("7", Retry::After(SECOND))
        .retry_class("Throttling", Retry::Never);
    let read = |headers: &[_], body: &str| {
        let error = decoder.decode(&response(400, headers, body)).unwrap();
        (error.code().unwrap().to_owned(), error.retry())
    };
    let listed = r#"{"code":"other","faults":[{}, {"a/b": 7}]}"#;
    assert_eq!(read(&[], listed), ("7".into(), Retry::After(SECOND)));
    assert_eq!(read(&[("x-should-retry", "false")], listed).1, Retry::Never);
    assert_eq!(read(&[("x-fault", "Throttling")], listed), ("Throttling".into(), Retry::Never));
    assert_eq!(
        read(&[("retry-after", "1")], r#"{"code":"c","cool":{"minutes":"0.5"}}"#).1,
        Retry::After(Duration::from_secs(30))
    );
}

#[test]
fn an_upstreams_text_is_capped_before_it_is_passed_on() {
    let long = "é".repeat(150_000);
    let error = decode(500, &[], json!({ "code": long, "message": long }).to_string());
    let failure = error.to_provider_error("p");
    for text in [failure.code(), failure.error_type(), failure.message()] {
        assert_eq!(text, "é".repeat(500) + "…");
    }
    assert_eq!(error.message(), Some(&*long));
}

#[test]
fn throttling_inside_the_work_does_not_repeat_a_post() {
    for (status, body) in [
        (202, r#"{"id":"j1","error":{"code":"RATE_LIMITED"}}"#),
        (500, r#"{"errorType":"ThrottlingException"}"#),
        (200, r#"{"success":false,"id":"j1","code":"RATE_LIMIT_EXCEEDED"}"#),
        (200, r#"{"data":null,"errors":[{"type":"RATE_LIMITED","path":["b"],"message":"m"}]}"#),
    ] {
        assert!(!replays_a_post(&decode(status, &[], body)), "{status} {body}");
    }
    let refused = r#"{"errors":[{"message":"m","extensions":{"code":"THROTTLED"}}],"account":1}"#;
    assert!(replays_a_post(&decode(200, &[], refused)));
    assert!(!replays_a_post(&decode(530, &[("cf-ray", "a")], r#"{"retryable":true}"#)));
}

#[test]
fn a_failure_without_a_status_is_classed_by_what_it_says() {
    for (name, data, is_retryable) in [
        ("response.failed", r#"{"response":{"status":"failed","error":null}}"#, false),
        ("message", r#"{"object":"error","code":503}"#, true),
        ("throttlingException", r#"{"message":"m"}"#, true),
        ("validationException", r#"{"message":"m"}"#, false),
        ("error", r#"{"status_code":503}"#, true),
    ] {
        assert_eq!(
            RemoteError::from_event(name, data).unwrap().is_retryable(),
            is_retryable,
            "{data}"
        );
    }
    for (status, body, is_retryable) in [
        (200, r#"{"ok":false,"error_code":502,"description":"Bad Gateway"}"#, true),
        (200, r#"{"result":null,"error":{"code":429,"message":"m"},"id":1}"#, true),
        (202, r#"{"ok":false,"error":"invalid_auth"}"#, false),
        (400, r#"{"message":"m","parameters":{"retry_after":900}}"#, false),
    ] {
        assert_eq!(decode(status, &[], body).is_retryable(), is_retryable, "{body}");
    }
    let failed = r#"{"success":false,"status":"failed","message":"m"}"#;
    assert_eq!(decode(202, &[("retry-after", "5")], failed).retry(), Retry::Never);
}

#[test]
fn what_only_looks_like_a_fact_is_passed_over() {
    let nearly_spent = [("x-ratelimit-remaining", "0.9"), ("x-ratelimit-reset", "30")];
    assert_eq!(decode(403, &nearly_spent, "").retry(), Retry::Never);
    let two_policies = [("ratelimit", r#""a";r=0, "b";r=9;t=86400"#)];
    assert_eq!(decode(429, &two_policies, "").retry(), Retry::Backoff);
    let ids = [("x-ms-client-request-id", "mine"), ("x-ms-request-id", "theirs")];
    assert_eq!(decode(400, &ids, "").request_id(), Some("theirs"));
    assert_eq!(decode(400, &[], r#"{"__type":"Invalid","ErrorCode":"E"}"#).code(), Some("Invalid"));
    let echoed = r#"{"error":"Name is taken","message":{"text":"Hello there"}}"#;
    assert_eq!(decode(400, &[], echoed).message(), Some("Name is taken"));
}

#[test]
fn a_200_that_holds_only_an_error_is_one() {
    for (body, code, is_retryable) in [
        (r#"{"error":"The key is unknown"}"#, None, false),
        (r#"{"error":"expired","error_description":"d","error_uri":"u"}"#, Some("expired"), false),
        (r#"{"data":null,"error":{"code":"c"},"request_id":"r"}"#, Some("c"), false),
        (r#"{"type":"error","error":{"type":"overloaded_error"}}"#, Some("overloaded_error"), true),
        (r#"{"error":{"code":429,"message":"m"}}"#, Some("429"), true),
        (r#"{"status":"error","code":"c","message":"m"}"#, Some("c"), false),
        ("<Error><Code>SlowDown</Code><Message>m</Message></Error>", Some("SlowDown"), true),
        ("<Error><Code>NoSuchKey</Code><Message>m</Message></Error>", Some("NoSuchKey"), false),
    ] {
        let error = decode(200, &[], body);
        assert_eq!((error.code(), error.is_retryable()), (code, is_retryable), "{body}");
        assert!(!replays_a_post(&error), "{body}");
    }
    assert!(RemoteError::from_response(&response(200, &[], r#"{"error":{"mean":0.1}}"#)).is_none());
}

#[test]
fn the_end_of_a_window_does_not_make_a_bad_request_retryable() {
    for remaining in ["799", "0"] {
        let headers = [("retry-after", "60"), ("x-ratelimit-remaining", remaining)];
        for status in [400, 401, 404, 405, 410, 422, 501] {
            let error = decode(status, &headers, "");
            assert_eq!((error.retry(), error.retry_after()), (Retry::Never, Some(60 * SECOND)));
        }
        for status in [403, 409, 429, 503] {
            assert_eq!(decode(status, &headers, "").retry(), Retry::After(60 * SECOND));
        }
        assert!(decode(400, &headers, r#"{"retry_after":5}"#).is_retryable());
    }
}

#[test]
fn a_daily_quota_goes_on_to_the_next_provider() {
    let listed = |names: &[&str]| {
        let violations: Vec<_> = names.iter().map(|name| json!({ "quotaId": name })).collect();
        json!({ "@type": "type.googleapis.com/google.rpc.QuotaFailure", "violations": violations })
    };
    let single = json!({
        "@type": "type.googleapis.com/google.rpc.ErrorInfo",
        "reason": "RATE_LIMIT_EXCEEDED",
        "metadata": { "quota_limit": "defaultPerDayPerProject" },
    });
    for (detail, is_retryable) in [
        (listed(&["TokensPerMinute"]), true),
        (listed(&["TokensPerMinute", "RequestsPerDay"]), false),
        (single, false),
    ] {
        let error = decode(429, &[], json!({ "error": { "details": [detail] } }).to_string());
        assert_eq!((error.is_retryable(), error.may_fail_over()), (is_retryable, true), "{detail}");
    }
}

#[test]
fn an_id_or_a_fields_code_is_not_the_errors_code() {
    for body in [
        r#"{"id":"5b0c1f2e-aaaa-4bbb-8ccc-0123456789ab","message":"m"}"#,
        r#"{"id":"job_17","message":"m"}"#,
        r#"{"id":"alice"}"#,
        r#"{"message":"m","errors":[{"field":"name","code":"missing"}]}"#,
    ] {
        assert_eq!(decode(400, &[], body).code(), None, "{body}");
    }
    assert_eq!(decode(200, &[], r#"{"success":false,"id":"alice","message":"m"}"#).code(), None);
}
