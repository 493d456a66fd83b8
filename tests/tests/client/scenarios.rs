//! The table of scenarios that the TypeScript and Python clients run too, in `tests/interop`.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use apifault::ApiError;
use apifault::client::{Budget, Decoder, RetryPolicy};
use apifault::reqwest::{RetryMiddleware, send, watch_redirects};
use apifault_tests::dead_port;
use apifault_tests::scenarios::ShopError;
use apifault_tests::scripted::{Answer, Scripted};
use serde_json::Value;

fn answer(reply: &Value) -> Answer {
    match reply.as_str() {
        Some("drop") => return Answer::Close(String::new()),
        Some(_) => return Answer::Stall(String::new()),
        None => {}
    }
    let number = |key: &str| reply[key].as_u64().map(|number| number as usize);
    let body = reply["body"].as_str().unwrap_or_default().repeat(number("repeat").unwrap_or(1));
    let length = body.len() + number("missing_bytes").unwrap_or(0);
    let own = reply["headers"].as_object().into_iter().flatten();
    let mut headers: String =
        own.map(|(name, value)| format!("{name}: {}\r\n", value.as_str().unwrap())).collect();
    if reply["headers"]["content-type"].is_null() {
        headers += "content-type: application/json\r\n";
    }
    let status = &reply["status"];
    Answer::Close(format!(
        "HTTP/1.1 {status} X\r\nconnection: close\r\ncontent-length: {length}\r\n{headers}\r\n{body}"
    ))
}

fn policy(settings: &Value) -> RetryPolicy {
    let seconds = |value: &Value| Duration::from_secs_f64(value.as_f64().unwrap());
    let count = |value: &Value| value.as_u64().unwrap() as u32;
    let set = |policy: RetryPolicy, (name, value): (&String, &Value)| match &**name {
        "max_retries" => policy.max_retries(count(value)),
        "backoff" => policy.backoff(seconds(&value[0]), seconds(&value[1])),
        "jitter" => policy.jitter(value == true),
        "deadline" => policy.deadline(seconds(value)),
        "attempt_timeout" => policy.attempt_timeout(seconds(value)),
        "budget" => policy.budget(Budget::new(count(&value[0]), count(&value[1]))),
        "poll_pending" => policy,
        _ => panic!("unknown setting {name}"),
    };
    settings.as_object().into_iter().flatten().fold(RetryPolicy::new().jitter(false), set)
}

async fn run(scenario: &Value) {
    let name = &scenario["name"];
    let replies = scenario["replies"].as_array().unwrap();
    let server = Scripted::start(Vec::from_iter(replies.iter().map(answer))).await;
    let (_reserved, dead_url) = dead_port().await;
    let url = if replies.is_empty() { &dead_url } else { &server.url };

    // While a blocking task runs, the paused clock moves only by the waits. A stall needs it to run on.
    let stalls = replies.contains(&"stall".into());
    let (_hold, held) = std::sync::mpsc::channel::<()>();
    let _blocking = (!stalls).then(|| tokio::task::spawn_blocking(move || held.recv()));
    let waits = Arc::new(Mutex::new(Vec::new()));
    let recorded = Arc::clone(&waits);
    let policy = policy(&scenario["policy"]).on_retry(move |event| {
        recorded.lock().unwrap().push(event.wait().as_secs_f64());
        tokio::spawn(tokio::time::advance(event.wait() + Duration::from_millis(2)));
    });

    let retries = RetryMiddleware::new(policy)
        .decoder(Decoder::new().catalog(ShopError::catalog()))
        .inspect_success(scenario["policy"]["poll_pending"] == true);
    let http = reqwest::Client::builder().no_proxy().redirect(watch_redirects(<_>::default()));
    let client =
        reqwest_middleware::ClientBuilder::new(http.build().unwrap()).with(retries).build();
    let mut request =
        client.request(scenario["method"].as_str().unwrap_or("GET").parse().unwrap(), url);
    if let Some(key) = scenario["key"].as_str() {
        request = request.header("idempotency-key", key);
    }
    if scenario["stream"] == true {
        let chunks = futures_util::stream::iter([std::io::Result::Ok("data")]);
        request = request.body(reqwest::Body::wrap_stream(chunks));
    }

    let (outcome, status, code) = match send(request).await {
        Ok(response) => ("ok".to_owned(), Some(response.status()), None),
        Err(error) => {
            assert_eq!(error.attempts(), scenario["attempts"], "{name}");
            (
                format!("{:?}", error.reason()).to_lowercase(),
                error.status(),
                error.code().map(str::to_owned),
            )
        }
    };
    assert_eq!(outcome, scenario["outcome"].as_str().unwrap().replace('_', ""), "{name}");
    assert_eq!(
        status.map(|status| u64::from(status.as_u16())),
        scenario["status"].as_u64(),
        "{name}"
    );
    assert_eq!(code.as_deref(), scenario["code"].as_str(), "{name}");

    let (waits, expected) = (waits.lock().unwrap(), scenario["waits"].as_array().unwrap());
    let fits = |(wait, range): (&f64, &Value)| {
        let [min, max] = [0, 1].map(|end| range.get(end).unwrap_or(range).as_f64().unwrap());
        (min..=max).contains(wait)
    };
    assert!(
        waits.len() == expected.len() && waits.iter().zip(expected).all(fits),
        "{name}: {waits:?}"
    );
    if !stalls && !replies.is_empty() {
        let requests =
            scenario["attempts"].as_u64().unwrap() + scenario["redirects"].as_u64().unwrap_or(0);
        assert_eq!(server.requests().len() as u64, requests, "{name}");
    }
    server.stop();
}

#[tokio::test(start_paused = true)]
async fn each_scenario_ends_as_the_table_says() {
    let table: Vec<Value> =
        serde_json::from_str(include_str!("../../data/retry-scenarios.json")).unwrap();
    for scenario in &table {
        run(scenario).await;
    }
}
