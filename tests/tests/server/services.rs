//! What each example service is there to show, on the wire.

use apifault_examples::Service;
use apifault_tests::audited::Audited;
use apifault_tests::http_client;
use serde_json::{Value, json};

use crate::Seen;

async fn poster(
    service: Service,
    path: &str,
) -> impl Fn(&str, &Value) -> reqwest::RequestBuilder + use<> {
    let (audited, url) = Audited::spawn(service).await;
    let (http, url) = (http_client(), format!("{url}{path}"));
    move |key, body| {
        let _ends_with_the_test = &audited;
        http.post(&url).bearer_auth(key).json(body)
    }
}

#[tokio::test]
async fn babysea() {
    let post = poster(Service::BabySea, "/v1/generations").await;
    let job = |model: &str| json!({ "model": model, "prompt": "a reef" });
    let cases = [
        (job("coral"), 200, Value::Null),
        (job("abyss"), 502, json!("BSE4003")),
        (job("riptide"), 409, json!("BSE4006")),
        (job(&"x".repeat(102_400)), 413, json!("BSE2010")),
        (json!({}), 400, json!("BSE2001")),
    ];
    for (body, status, code) in cases {
        let seen = Seen::of(post("demo", &body)).await;
        assert_eq!((seen.status.as_u16(), seen.error("code")), (status, &code));
        assert_eq!(seen.header("x-ratelimit-limit"), Some("60"));
    }

    let (first, second) = tokio::join!(
        Seen::of(post("trial", &job("coral"))),
        Seen::of(post("trial", &job("coral")))
    );
    let limited = if first.status == 429 { first } else { second };
    assert_eq!(limited.error("code"), "BSE1005");
    assert_eq!(
        ["retry-after", "x-ratelimit-remaining"].map(|name| limited.header(name)),
        [Some("1"), Some("0")]
    );

    let blocked =
        Seen::of(post("demo", &job("coral")).header("user-agent", "banned-crawler")).await;
    assert_eq!(
        (blocked.status.as_u16(), &*blocked.text, blocked.header("x-request-id")),
        (403, "error code: 1010", None)
    );
}

fn chat(model: &str, text: &str) -> Value {
    json!({ "model": model, "messages": [{ "role": "user", "content": "hi" }, { "role": "user", "content": text }] })
}

#[tokio::test]
async fn beatra_points_at_fields_and_hides_internal_codes() {
    let post = poster(Service::Beatra, "/v1/chat/completions").await;
    let mut with_seed = chat("echo", "hi");
    with_seed["seed"] = json!(1);
    let cases = [
        (chat("echo", ""), "invalid_request", "/messages/1/content", "/errors/0/code", "length"),
        (json!({ "model": 1 }), "invalid_request", "/model", "/errors/0/code", "invalid_type"),
        (with_seed, "unsupported_option", "/seed", "/unsupported_fields/0", "seed"),
        (
            chat("echo", "a weapon"),
            "safety_rejected",
            "/messages/1/content",
            "/policy_category",
            "violence",
        ),
    ];
    for (body, code, param, detail, value) in cases {
        let seen = Seen::of(post("demo", &body)).await;
        assert_eq!(
            [
                seen.error("code"),
                seen.error("param"),
                seen.error("details").pointer(detail).unwrap()
            ],
            [code, param, value]
        );
    }
    let seen = Seen::of(post("demo", &chat("crowded", "hi"))).await;
    assert_eq!(
        [seen.error("code"), seen.error("message")],
        ["internal_error", "Something went wrong on our side."]
    );
}

#[tokio::test]
async fn beatra_has_two_409s_and_one_is_retryable() {
    let post = poster(Service::Beatra, "/v1/chat/completions").await;
    let send = |text| Seen::of(post("demo", &chat("slow", text)).header("idempotency-key", "k"));
    let (first, second) = tokio::join!(send("hi"), send("hi"));
    let (done, in_progress) = if first.status == 200 { (first, second) } else { (second, first) };
    assert_eq!(
        (in_progress.error("code"), in_progress.error("retryable")),
        (&json!("request_in_progress"), &json!(true))
    );
    assert_eq!(send("hi").await.json, done.json);
    let conflict = send("something else").await;
    assert_eq!(
        (conflict.error("code"), conflict.error("retryable")),
        (&json!("idempotency_conflict"), &json!(false))
    );
}

#[tokio::test]
async fn bluefly_has_details_as_a_string() {
    let post = poster(Service::Bluefly, "/v1/completions").await;
    let cases = [
        (json!({ "model": "echo" }), "missing_parameter", "/prompt: is required"),
        (json!({ "seed": 1 }), "unsupported_parameter", "/seed: is not a known field"),
        (
            json!({ "model": "echo", "prompt": "" }),
            "invalid_parameter",
            "/prompt: length is lower than 1",
        ),
    ];
    for (body, code, details) in cases {
        let seen = Seen::of(post("demo", &body)).await;
        assert_eq!(seen.status, 400);
        assert_eq!([seen.error("code"), seen.error("details")], [code, details]);
    }
}

#[tokio::test]
async fn queue_answers_202_and_then_a_failed_task_in_a_200() {
    let (http, (_audited, url)) = (http_client(), Audited::spawn(Service::Queue).await);
    Seen::of(
        http.post(format!("{url}/queue/submit"))
            .bearer_auth("demo")
            .json(&json!({ "prompt": "fail" })),
    )
    .await;
    let ask = |route: &str, key| {
        Seen::of(http.get(format!("{url}/queue/{route}?queueId=q-1")).bearer_auth(key))
    };

    let pending = ask("result", "demo").await;
    assert_eq!(
        (pending.status.as_u16(), &pending.json["data"]),
        (202, &json!({ "status": "processing", "position": 2 }))
    );
    assert_eq!(ask("status", "demo").await.json["data"]["position"], 1);
    assert_eq!(ask("result", "demo-2").await.status, 403);

    let failed = ask("result", "demo").await;
    let error =
        json!({ "code": "RATE_LIMIT", "message": "The limit is reached. Come back in 45 s." });
    assert_eq!(failed.status, 200);
    assert_eq!(
        failed.json,
        json!({ "success": true, "data": { "queueId": "q-1", "status": "error", "error": error } })
    );
}

#[tokio::test]
async fn each_route_of_the_queue_sends_what_it_lists() {
    let (http, (audited, url)) = (http_client(), Audited::spawn(Service::Queue).await);
    let submit =
        |prompt: &str| http.post(format!("{url}/queue/submit")).json(&json!({ "prompt": prompt }));
    let ask = |route: &str, id: &str| http.get(format!("{url}/queue/{route}?queueId={id}"));
    let cases = [
        (submit("hello").bearer_auth("demo"), 200, None),
        (submit("").bearer_auth("demo"), 400, Some("Send a prompt.")),
        (submit("hello"), 401, Some("Send an API key.")),
        (ask("result", "q-1").bearer_auth("demo"), 202, Some("The task is not finished yet.")),
    ];
    let of_both = ["status", "result"].into_iter().flat_map(|route| {
        [
            (ask(route, "q-1").bearer_auth("wrong"), 401, Some("Send a valid API key.")),
            (
                ask(route, "q-1").bearer_auth("demo-2"),
                403,
                Some("This task belongs to another key."),
            ),
            (ask(route, "q-7").bearer_auth("demo"), 404, Some("No task has the id q-7.")),
        ]
    });
    for (request, status, message) in cases.into_iter().chain(of_both) {
        let seen = Seen::of(request).await;
        assert_eq!((seen.status.as_u16(), seen.json["error"].as_str()), (status, message));
    }

    // All that is left are the layer's codes, and a poisoned lock.
    let report = audited.0.report().to_string();
    let unreached = report
        .split("listed errors:")
        .nth(1)
        .unwrap()
        .lines()
        .filter(|line| line.contains("/queue/"));
    let mut codes = unreached.flat_map(|line| line.rsplit("   ").next().unwrap().split(", "));
    assert!(
        codes.all(|code| code.ends_with("BAD_REQUEST") || code.ends_with("INTERNAL_ERROR")),
        "{report}"
    );
}
