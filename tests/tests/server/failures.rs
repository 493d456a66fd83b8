//! One table of failures, against axum and actix-web.

use actix_web::ResponseError;
use actix_web::error::JsonPayloadError;
use apifault::layer::ErrorLayer;
use apifault_tests::logs;
use futures_util::stream;
use reqwest::{Body, RequestBuilder};
use serde_json::json;

use crate::Seen;
use crate::apps::{App, LONG_TEXT, both};

struct Case {
    request: fn(&App) -> RequestBuilder,
    /// In axum and in actix-web. The layer keeps whichever the framework chose.
    statuses: [u16; 2],
    retryable: bool,
    message_has: &'static str,
}

fn order(app: &App, body: impl Into<Body>) -> RequestBuilder {
    app.request("POST", "/orders").header("content-type", "application/json").body(body)
}

fn cases() -> Vec<Case> {
    // 400 in older releases of actix-web, and 415 in newer ones.
    let wrong_type = JsonPayloadError::ContentType.status_code().as_u16();
    let case = |request, statuses, retryable, message_has| Case {
        request,
        statuses,
        retryable,
        message_has,
    };
    vec![
        case(|app| order(app, "{oops"), [400, 400], false, "key must be a string"),
        case(
            |app| order(app, r#"{"rows":"hunter2"}"#),
            [422, 400],
            false,
            "/rows: expected a sequence",
        ),
        case(|app| app.request("POST", "/orders").body("{}"), [415, wrong_type], false, "Content"),
        case(|app| app.get("/items/x"), [400, 404], false, "u32"),
        case(|app| app.get("/search?page=x"), [400, 400], false, "invalid digit"),
        case(|app| app.get("/nowhere"), [404, 404], false, "Nothing is at this path."),
        case(|app| app.get("/orders"), [405, 405], false, "does not take this method"),
        case(|app| order(app, " ".repeat(2000)), [413, 413], false, "limit"),
        case(
            |app| {
                order(
                    app,
                    Body::wrap_stream(stream::iter(
                        [(); 4].map(|()| std::io::Result::Ok(" ".repeat(500))),
                    )),
                )
            },
            [413, 413],
            false,
            "limit",
        ),
        case(|app| app.get("/slow"), [504, 504], true, "in time"),
        case(|app| app.request("POST", "/slow"), [504, 504], false, "in time"),
        case(
            |app| app.request("POST", "/slow").header("idempotency-key", "k"),
            [504, 504],
            true,
            "in time",
        ),
        case(|app| app.get("/raw/text-4xx"), [403, 403], false, LONG_TEXT),
        case(|app| app.get("/raw/text-5xx"), [500, 500], false, "Something went wrong"),
        case(|app| app.get("/raw/untyped-5xx"), [502, 502], true, "bad answer"),
        case(|app| app.get("/raw/unavailable"), [503, 503], true, "not available"),
        case(|app| app.request("POST", "/raw/unavailable"), [503, 503], false, "not available"),
        case(|app| app.request("POST", "/raw/come-back"), [503, 503], true, "not available"),
        case(|app| app.get("/raw/half-done"), [503, 503], false, "not available"),
        case(
            |app| {
                app.request("POST", "/plans")
                    .header("content-type", "application/x-www-form-urlencoded")
                    .body("plan=hunter2")
            },
            [422, 400],
            false,
            "expected `Free`",
        ),
        case(
            |app| app.request("POST", "/shapes").json(&json!({ "type": "Circle" })),
            [422, 400],
            false,
            "radius",
        ),
        case(|app| app.get("/raw/empty"), [401, 401], false, "credentials"),
        case(|app| app.get("/raw/empty-json"), [409, 409], false, "conflicts"),
        case(|app| app.get("/raw/unregistered"), [499, 499], false, "malformed"),
        case(|app| app.get("/raw/unknown-encoding"), [400, 400], false, "malformed"),
        case(|app| app.get("/raw/stalled-text"), [400, 400], false, "so far"),
        case(|app| app.get("/raw/broken-text"), [400, 400], false, "malformed"),
        case(|app| app.get("/raw/broken-gzip"), [502, 502], true, "bad answer"),
        case(|app| app.get("/raw/endless-text"), [400, 400], false, "xxx"),
        case(|app| app.get("/raw/panic"), [500, 500], false, "Something went wrong"),
    ]
}

fn code_for(status: u16) -> &'static str {
    match status {
        400 | 499 => "bad_request",
        401 => "unauthorized",
        403 => "forbidden",
        404 => "not_found",
        405 => "method_not_allowed",
        409 => "conflict",
        413 => "content_too_large",
        415 => "unsupported_media_type",
        422 => "unprocessable_content",
        500 => "internal_server_error",
        502 => "bad_gateway",
        503 => "service_unavailable",
        504 => "gateway_timeout",
        _ => panic!("no case has the status {status}"),
    }
}

#[tokio::test]
async fn every_failure_gets_the_envelope_and_one_log_event() {
    for app in both(ErrorLayer::new().catch_panics(true)).await {
        for (number, case) in cases().into_iter().enumerate() {
            let seen = Seen::of((case.request)(&app)).await;
            let context = format!("case {number}, axum: {}, {:.300}", app.is_axum, seen.text);
            let status = case.statuses[usize::from(!app.is_axum)];
            assert_eq!(seen.status, status, "{context}");
            assert_eq!(seen.error("code"), code_for(status), "{context}");
            assert_eq!(seen.error("retryable"), case.retryable, "{context}");
            assert_eq!(
                seen.header("x-should-retry"),
                Some(&*case.retryable.to_string()),
                "{context}"
            );
            assert!(
                seen.error("message").as_str().unwrap().contains(case.message_has),
                "{context}"
            );
            assert_eq!(seen.error("request_id"), seen.id(), "{context}");
            assert_eq!(seen.header("content-type"), Some("application/json"), "{context}");
            assert_eq!(
                seen.header("content-length"),
                Some(&*seen.text.len().to_string()),
                "{context}"
            );
            assert!(!seen.text.contains("hunter2") && seen.text.len() < 66_000, "{context}");

            let event = logs::only("request_id", seen.id());
            assert_eq!([&event["code"], &event["status"]], [code_for(status), &status.to_string()]);
            assert_eq!(event["level"], if status >= 500 { "ERROR" } else { "INFO" });
        }
    }
}

#[tokio::test]
async fn what_is_masked_is_in_the_log() {
    let causes = [
        ("/raw/text-5xx", "the password hunter2 was refused by the database"),
        ("/raw/panic", "panic: no route, and the password is hunter2"),
        ("/raw/broken-text", "the body failed: cut"),
        ("/raw/broken-5xx", "hunter2: the body failed: cut"),
        ("/raw/broken-gzip", "the body failed: cut"),
        ("/items/0", "query failed: hunter2"),
    ];
    for app in both(ErrorLayer::new().catch_panics(true)).await {
        for (path, cause) in causes {
            let seen = Seen::of(app.get(path)).await;
            assert!(!format!("{seen:?}").contains("hunter2"));
            assert_eq!(logs::only("request_id", seen.id())["error"], cause);
        }
    }
}

#[tokio::test]
async fn a_panic_is_not_caught_unless_asked() {
    for app in both(ErrorLayer::new()).await {
        assert!(app.get("/raw/panic").send().await.is_err());
    }
}

#[tokio::test]
async fn a_body_that_does_not_fit_its_type_names_the_field() {
    let cases = [
        (
            r#"{"rows":[[],[{"count":1},{"count":"hunter2"}]]}"#,
            "/rows/1/1/count",
            "invalid_type",
            "expected u32",
        ),
        (r#"{"rows":[[{}]]}"#, "/rows/0/0/count", "required", "is required"),
        ("{}", "/rows", "required", "is required"),
        ("true", "", "invalid_type", "expected struct Order"),
    ];
    for app in both(ErrorLayer::new()).await {
        for (body, pointer, code, message) in cases {
            let seen = Seen::of(order(&app, body)).await;
            assert_eq!(seen.error("param"), pointer, "{seen:?}");
            assert_eq!(
                seen.error("details"),
                &json!({ "errors": [{ "pointer": pointer, "code": code, "message": message }] })
            );
            assert!(
                !format!("{seen:?} {:?}", logs::only("request_id", seen.id())).contains("hunter2")
            );
        }
    }
}

#[tokio::test]
async fn a_handlers_own_bodies_pass_untouched() {
    let own = r#"{"own":true}"#;
    for app in both(ErrorLayer::new()).await {
        for (name, status, body) in [
            ("json", 400, own),
            ("untyped-json", 400, own),
            ("html", 500, "<p>own</p>"),
            ("redirect", 304, ""),
        ] {
            let seen = Seen::of(app.get(&format!("/raw/{name}"))).await;
            assert_eq!((seen.status.as_u16(), &*seen.text), (status, body));
            assert!(seen.id().starts_with("req_") && seen.header("x-should-retry").is_none());
            assert_eq!(seen.header("etag").is_some(), name == "json");
        }
    }
}

/// These bodies never end, so a layer that buffered them would never answer.
#[tokio::test]
async fn streams_are_not_buffered() {
    for app in both(ErrorLayer::new()).await {
        for name in ["stalled-success", "stalled-json", "stalled-untyped-json"] {
            let mut response = app.get(&format!("/raw/{name}")).send().await.unwrap();
            assert_eq!(response.chunk().await.unwrap().unwrap(), "{\"own\"");
        }
    }
}
