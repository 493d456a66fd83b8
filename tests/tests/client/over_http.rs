//! reqwest and the middleware, against servers that misbehave.

use std::collections::HashSet;
use std::time::Duration;

use apifault::client::{Decoder, Idempotency, RetryError, StopReason};
use apifault::reqwest::{CallError, ResponseExt, RetryMiddleware, send};
use apifault_tests::scripted::{Answer, Scripted};
use apifault_tests::{dead_port, http_client};
use reqwest_middleware::{ClientBuilder, ClientWithMiddleware, RequestBuilder};

use crate::without_waits;

fn client(middleware: RetryMiddleware) -> ClientWithMiddleware {
    ClientBuilder::new(http_client()).with(middleware).build()
}

fn retries() -> RetryMiddleware {
    RetryMiddleware::new(without_waits())
}

async fn failure(request: RequestBuilder) -> (StopReason, u32, RetryError<CallError>) {
    let error = send(request).await.unwrap_err();
    (error.reason(), error.attempts(), error)
}

fn hang_up() -> Answer {
    Answer::Close(String::new())
}

fn unfinished(status: u16, start: &str) -> String {
    format!("HTTP/1.1 {status} X\r\ncontent-length: 9000000\r\n\r\n{start}")
}

#[tokio::test]
async fn a_post_whose_reply_is_lost_is_sent_once() {
    let server = Scripted::start([hang_up()]).await;
    let (reason, attempts, _) = failure(client(retries()).post(&server.url).body("pay")).await;
    assert_eq!((reason, attempts, server.requests().len()), (StopReason::Transport, 1, 1));
    assert_eq!(failure(client(retries()).put(&server.url)).await.1, 3);
}

#[tokio::test]
async fn with_a_key_it_is_sent_again_with_the_same_key() {
    let server = Scripted::start([hang_up()]).await;
    let generating = client(retries().idempotency_keys(true));
    failure(client(retries()).post(&server.url).body("pay").header("idempotency-key", "given"))
        .await;
    failure(generating.post(&server.url).body("pay")).await;
    failure(generating.post(&server.url).body("pay")).await;

    let requests = server.requests();
    assert!(requests.iter().all(|request| request.ends_with("\r\n\r\npay")));
    let keys: Vec<_> = requests
        .iter()
        .map(|r| r.lines().find_map(|line| line.strip_prefix("idempotency-key: ")).unwrap())
        .collect();
    assert_eq!((keys.len(), keys[0], keys.iter().collect::<HashSet<_>>().len()), (9, "given", 3));
    assert!(keys.chunks(3).all(|call| call == [call[0]; 3]));
}

#[tokio::test]
async fn a_mark_on_one_request_overrules_its_method() {
    for answer in [hang_up(), Answer::http(502, "", "")] {
        let (server, client) = (Scripted::start([answer]).await, client(retries()));
        let search = client.post(&server.url).with_extension(Idempotency::Idempotent);
        assert_eq!(failure(search).await.1, 3);
        assert_eq!(failure(client.post(&server.url)).await.1, 1);
        let pop = client.delete(&server.url).with_extension(Idempotency::NotIdempotent);
        assert_eq!(failure(pop).await.1, 1);
    }
}

#[tokio::test]
async fn a_marked_request_keeps_its_own_key() {
    let server = Scripted::start([hang_up()]).await;
    let order = client(retries().idempotency_keys(true)).post(&server.url);
    let order = order.header("idempotency-key", "order-7");
    assert_eq!(failure(order.with_extension(Idempotency::NotIdempotent)).await.1, 1);
    assert!(server.requests()[0].contains("idempotency-key: order-7"));
}

#[tokio::test]
async fn the_deadline_ends_at_the_headers_of_a_success() {
    let server = Scripted::start([Answer::Stall(unfinished(200, "start"))]).await;
    let deadline = Duration::from_secs(60);
    let client = client(RetryMiddleware::new(without_waits().deadline(deadline)));
    let response = send(client.get(&server.url)).await.unwrap();
    tokio::time::pause();
    assert!(tokio::time::timeout(2 * deadline, response.text()).await.is_err());
}

#[tokio::test]
async fn a_failure_to_connect_is_retried_for_any_method() {
    let (_held, url) = dead_port().await;
    let (reason, attempts, _) = failure(client(retries()).post(&url)).await;
    assert_eq!((reason, attempts), (StopReason::Transport, 3));
    assert!(client(retries()).post(&url).send().await.unwrap_err().is_connect());
}

#[tokio::test]
async fn a_body_that_cannot_be_cloned_is_sent_once_and_whole() {
    let server = Scripted::start([Answer::http(429, "", "")]).await;
    let body =
        reqwest::Body::wrap_stream(futures_util::stream::iter([std::io::Result::Ok("streamed")]));
    assert_eq!(
        failure(client(retries()).put(&server.url).body(body)).await.0,
        StopReason::NotReplayable
    );
    assert!(matches!(&*server.requests(), [only] if only.contains("streamed")));
}

#[tokio::test]
async fn the_last_response_is_returned_intact() {
    let body = "x".repeat(3 << 20);
    let server = Scripted::start([Answer::http(503, "x-own: 1\r\n", &body)]).await;
    let response = client(retries()).get(format!("{}/a?b", server.url)).send().await.unwrap();
    assert_eq!(
        (response.status().as_u16(), response.url().query(), &response.headers()["x-own"]),
        (503, Some("b"), &1.into())
    );
    assert!(response.text().await.unwrap() == body && server.requests().len() == 3);
}

#[tokio::test]
async fn an_error_body_that_breaks_off_or_never_ends_still_gives_the_error() {
    let answers = [
        Answer::Close(unfinished(502, r#"{"code":"c","#)),
        Answer::Stall(unfinished(502, &"x".repeat(2 << 20))),
    ];
    let server = Scripted::start(answers).await;
    for (code, kept) in [(Some("c"), 12), (None, 1 << 20)] {
        let error =
            http_client().get(&server.url).send().await.unwrap().error_for_api().await.unwrap_err();
        assert_eq!((error.status().as_u16(), error.code(), error.body().len()), (502, code, kept));
    }
}

#[tokio::test]
async fn an_error_body_that_stalls_is_given_up() {
    let server = Scripted::start([Answer::Stall(unfinished(502, ""))]).await;
    let response = http_client().get(&server.url).send().await.unwrap();
    tokio::time::pause();
    assert_eq!(response.error_for_api().await.unwrap_err().status(), 502);
}

#[tokio::test]
async fn a_success_is_not_read_unless_asked() {
    let server = Scripted::start([Answer::Stall(unfinished(200, "start"))]).await;
    let response = send(client(retries()).get(&server.url)).await.unwrap();
    // A body that had been read would have lost its length.
    assert_eq!(response.content_length(), Some(9_000_000));

    let failed = r#"{"success":false,"error":"No."}"#;
    let answers = [
        Answer::http(200, "", failed),
        Answer::http(200, "", failed),
        Answer::http(200, "", "fine"),
        Answer::Close(unfinished(200, "cut")),
    ];
    let (url, decoder) = (Scripted::start(answers).await.url, Decoder::new());
    let get = async || http_client().get(&url).send().await.unwrap();
    assert!(get().await.error_for_api().await.is_ok());
    assert_eq!(get().await.inspect_for_api(&decoder).await.unwrap_err().message(), Some("No."));
    assert_eq!(get().await.inspect_for_api(&decoder).await.unwrap().text().await.unwrap(), "fine");
    assert!(get().await.inspect_for_api(&decoder).await.unwrap().text().await.is_err());
}

#[tokio::test]
async fn a_server_that_never_answers_is_a_timeout() {
    let server = Scripted::start([Answer::Stall(String::new())]).await;
    let client =
        client(RetryMiddleware::new(without_waits().attempt_timeout(Duration::from_millis(50))));
    for (request, expected) in [(client.get(&server.url), 3), (client.post(&server.url), 1)] {
        let (reason, attempts, _) = failure(request).await;
        assert_eq!((reason, attempts), (StopReason::Timeout, expected));
    }
}

#[tokio::test]
async fn send_works_without_the_middleware() {
    let server = Scripted::start([Answer::http(404, "", r#"{"code":"c"}"#)]).await;
    let (reason, attempts, error) =
        failure(ClientBuilder::new(http_client()).build().get(&server.url)).await;
    assert_eq!((reason, attempts), (StopReason::NotRetryable, 1));
    assert_eq!(error.last_error().unwrap().remote().unwrap().code(), Some("c"));
}

#[tokio::test]
async fn the_budget_stops_a_retry_storm() {
    let server = Scripted::start([Answer::http(503, "", "")]).await;
    let busy = client(retries());
    for _ in 0..1000 {
        failure(busy.get(&server.url)).await;
    }
    assert!((1200..=1300).contains(&server.requests().len()), "{}", server.requests().len());
    let (reason, attempts, _) = failure(client(retries()).get(&server.url)).await;
    assert_eq!((reason, attempts), (StopReason::Exhausted, 3));
}

#[tokio::test]
async fn a_post_is_not_repeated_for_a_failure_behind_its_redirect() {
    let answers = [Answer::http(303, "location: /result\r\n", ""), Answer::http(429, "", "")];
    let server = Scripted::start(answers).await;
    let (reason, ..) = failure(client(retries()).post(&server.url)).await;
    assert_eq!((reason, server.requests().len()), (StopReason::NotReplayable, 2));
    assert_eq!(failure(client(retries()).post(format!("{}/a b?c#d", server.url))).await.1, 3);
}

#[tokio::test]
async fn an_inspected_success_that_is_cut_short_is_a_failure() {
    let start = unfinished(200, r#"{"success":true,"data":{"status":"err"#);
    let policy = without_waits().attempt_timeout(Duration::from_millis(200));
    let cases = [
        (Answer::Close(start.clone()), without_waits(), StopReason::Transport),
        (Answer::Stall(start), policy, StopReason::Timeout),
    ];
    for (answer, policy, expected) in cases {
        let server = Scripted::start([answer]).await;
        let client = client(RetryMiddleware::new(policy).inspect_success(true));
        let (reason, attempts, _) = failure(client.get(&server.url)).await;
        assert_eq!((reason, attempts), (expected, 3));
    }
}

#[tokio::test]
async fn a_decoder_given_after_the_middleware_is_used() {
    let server = Scripted::start([Answer::http(429, "", r#"{"code":"quota_exceeded"}"#)]).await;
    let decoder = Decoder::new().catalog(apifault_examples::Service::Bluefly.catalog());
    let response = client(retries()).get(&server.url).send().await.unwrap();
    assert!(!response.error_for_api_with(&decoder).await.unwrap_err().is_retryable());
}

#[tokio::test]
async fn a_whole_reply_of_the_wrong_shape_is_not_retryable() {
    let server = Scripted::start([Answer::http(200, "", "not json")]).await;
    let get = async |_| http_client().get(&server.url).send().await?.json::<u8>().await;
    let error = without_waits().run(Idempotency::Idempotent, get).await.unwrap_err();
    assert_eq!(error.reason(), StopReason::NotRetryable);
}

#[tokio::test]
async fn a_bad_url_or_a_missing_tls_back_end_is_not_retried_and_no_key_is_shown() {
    let server = Scripted::start([hang_up()]).await;
    let lost = format!("{}/v1/hunter2?key=(1)hunter2", server.url);
    for (url, expected) in [
        (lost.replace("http:", "https:"), 1),
        (lost.replace("http:", "htp:"), 1),
        ("localhost:1/hunter2".into(), 1),
        (lost, 3),
    ] {
        let (_, attempts, error) = failure(client(retries()).get(&url)).await;
        let shown =
            format!("{:?} {error:?}", anyhow::Error::msg(error.last_error().unwrap().to_string()));
        assert!(attempts == expected && !shown.contains("hunter2"), "{attempts} {shown}");
        assert!(!format!("{:#}", anyhow::Error::new(error)).contains("hunter2"));
    }
}

#[tokio::test]
async fn giving_up_tells_the_last_status_and_code() {
    let server = Scripted::start([Answer::http(503, "", r#"{"code":"busy"}"#), hang_up()]).await;
    assert_eq!(
        failure(client(retries()).get(&server.url)).await.2.to_string(),
        "gave up after 3 attempts: there was no reply (last answer: HTTP 503 busy)",
    );
}

#[tokio::test]
async fn inspecting_a_success_does_not_wait_for_a_stream() {
    for (content_type, start) in [
        ("application/x-ndjson", r#"{"a":"#),
        ("Text/Event-Stream", ""),
        ("application/json", "{\"a\":\"}\\\"\"}\n"),
        ("application/json", "[1,"),
        ("video/mp4", "bytes"),
        ("application/xml", "<?xml version='1.0'?>\n<Feed>"),
        ("text/html", "<!DOCTYPE html><html>"),
    ] {
        let head = format!("HTTP/1.1 200 X\r\ncontent-type: {content_type}\r\n\r\n{start}");
        let server = Scripted::start([Answer::Stall(head)]).await;
        // An attempt that waited would be cut off, and fail.
        let policy = without_waits().max_retries(0).attempt_timeout(Duration::from_secs(5));
        let request = client(RetryMiddleware::new(policy).inspect_success(true)).get(&server.url);
        let mut response = send(request).await.unwrap();
        if !start.is_empty() {
            assert_eq!(response.chunk().await.unwrap().unwrap(), start);
        }
    }
}

#[tokio::test]
async fn inspecting_a_slow_success_ends_and_leaves_it_readable() {
    let server = Scripted::start([Answer::Stall(unfinished(200, "{"))]).await;
    let response = http_client().get(&server.url).send().await.unwrap();
    tokio::time::pause();
    let mut response = response.inspect_for_api(&Decoder::new()).await.unwrap();
    assert_eq!(response.chunk().await.unwrap().unwrap(), "{");
}

#[tokio::test]
async fn inspecting_finds_each_failure_in_a_200_however_it_is_cut_up() {
    let rows: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../data/misread-responses.json")).unwrap();
    let successes: Vec<_> = rows.iter().filter(|row| row["status"] == 200).collect();
    assert_eq!(successes.len(), 5);
    for row in successes {
        let body = row["body"].as_str().unwrap();
        let chunks: String = body.chars().map(|one| format!("1\r\n{one}\r\n")).collect();
        let bytes = format!(
            "HTTP/1.1 200 X\r\nconnection: close\r\ntransfer-encoding: chunked\r\n\r\n{chunks}0\r\n\r\n"
        );
        let server = Scripted::start([Answer::Close(bytes)]).await;
        let outcome = send(client(retries().inspect_success(true)).get(&server.url)).await;
        assert_eq!(outcome.is_err(), row["expect"]["is_error"], "{}", row["name"]);
        let attempts = if row["expect"]["retryable"] == true { 3 } else { 1 };
        assert_eq!(server.requests().len(), attempts, "{}", row["name"]);
    }
}
