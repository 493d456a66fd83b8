//! From each example server to its client.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use apifault::client::{Decoder, StopReason};
use apifault::reqwest::{RetryMiddleware, send};
use apifault_examples::queue::Finish;
use apifault_examples::{ClientError, Service, babysea, beatra, bluefly, queue};
use apifault_tests::audited::Audited;
use apifault_tests::{http_client, rows, serve};
use axum::response::Response;

use crate::without_waits;

/// Counts requests, and takes the waits off the responses so that the test need not sit them out.
async fn counted(service: Service) -> (String, Arc<AtomicU32>, Audited) {
    let audited = Audited::of(service);
    let count = Arc::new(AtomicU32::new(0));
    let counter = Arc::clone(&count);
    let app = service.app().layer(axum::middleware::map_response(move |mut response: Response| {
        counter.fetch_add(1, Ordering::SeqCst);
        for name in ["retry-after", "retry-after-ms", "x-ratelimit-reset"] {
            response.headers_mut().remove(name);
        }
        async { response }
    }));
    (serve(app.layer(audited.0.clone())).await, count, audited)
}

#[tokio::test]
async fn each_row_takes_the_right_number_of_attempts() {
    let mut rows_seen = 0;
    for service in Service::ALL {
        let (url, count, _audited) = counted(service).await;
        let decoder = if service == Service::Bluefly {
            Decoder::new().catalog(service.catalog())
        } else {
            Decoder::new()
        };
        for row in rows::of(service) {
            let is_pending = row.status == 202;
            let policy = if is_pending {
                without_waits().deadline(crate::SECOND).poll_interval(crate::SECOND, crate::SECOND)
            } else {
                without_waits()
            };
            let retries =
                RetryMiddleware::new(policy).decoder(decoder.clone()).inspect_success(true);
            let client =
                reqwest_middleware::ClientBuilder::new(http_client()).with(retries).build();
            let method = if is_pending { http::Method::GET } else { http::Method::POST };
            let error = send(client.request(method, format!("{url}/errors/{}", row.code)))
                .await
                .unwrap_err();

            let expected = match row.retryable {
                _ if is_pending => (StopReason::Timeout, 1),
                true => (StopReason::Exhausted, 3),
                false => (StopReason::NotRetryable, 1),
            };
            assert_eq!((error.reason(), count.swap(0, Ordering::SeqCst)), expected, "{row:?}");
            let remote = error.last_error().unwrap().remote().unwrap();
            assert_eq!(
                (remote.status().as_u16(), remote.is_retryable()),
                (row.status, row.retryable)
            );
            assert_eq!(remote.code(), (service != Service::Queue).then_some(&*row.code));
            rows_seen += 1;
        }
    }
    assert_eq!(rows_seen, 93);
}

fn code<T: std::fmt::Debug>(result: Result<T, ClientError>) -> String {
    result.unwrap_err().remote().unwrap().code().unwrap().to_owned()
}

#[tokio::test]
async fn babysea_fails_over() {
    let (url, _, _audited) = counted(Service::BabySea).await;
    let client = babysea::Client::new(&url, "demo", without_waits());
    let made = client.generate("coral", "a reef").await.unwrap();
    assert_eq!(client.generation(&made.id).await.unwrap().provider, "south");
    assert_eq!(code(client.generation("gen_9").await), "BSE2011");
    let error = client.generate("abyss", "a whale").await.unwrap_err();
    let failures: Vec<_> = error
        .remote()
        .unwrap()
        .provider_errors()
        .iter()
        .map(|f| (f.provider(), f.code()))
        .collect();
    assert_eq!(failures, [("north", "BSE4001"), ("south", "BSE4005")]);
}

#[tokio::test]
async fn beatra_repeats_an_answer_for_the_same_key() {
    let (url, _, _audited) = counted(Service::Beatra).await;
    let client = beatra::Client::new(&url, "demo", without_waits());
    let first = client.chat("echo", "hi", Some("k")).await.unwrap();
    assert_eq!(client.chat("echo", "hi", Some("k")).await.unwrap(), first);
    assert_ne!(client.chat("echo", "hi", None).await.unwrap()["id"], first["id"]);
    assert_eq!(code(client.chat("echo", "other", Some("k")).await), "idempotency_conflict");
}

#[tokio::test]
async fn bluefly_chooses_text_by_code() {
    let (url, count, _audited) = counted(Service::Bluefly).await;
    let cases = [
        ("spent", "echo", "allowance", 1),
        ("expired", "echo", "sign in", 1),
        ("demo", "popular", "busy", 3),
    ];
    for (key, model, words, attempts) in cases {
        let error = bluefly::Client::new(&url, key, without_waits())
            .complete(model, "hi")
            .await
            .unwrap_err();
        assert!(bluefly::text_for_users(error.remote().unwrap()).contains(words));
        assert_eq!(count.swap(0, Ordering::SeqCst), attempts);
    }
}

#[tokio::test]
async fn queue_polls_and_surfaces_each_ending() {
    let (url, count, _audited) = counted(Service::Queue).await;
    let client = queue::Client::new(&url, "demo", without_waits().max_retries(0));
    let run = async |prompt| client.result(&client.submit(prompt).await.unwrap()).await;
    assert_eq!(run("a poem").await.unwrap(), Finish::Stop { text: "a poem".into() });
    assert_eq!(count.load(Ordering::SeqCst), 4);
    assert_eq!(run("length and more").await.unwrap(), Finish::Length { text: "length".into() });
    assert_eq!(run("content_filter").await.unwrap(), Finish::ContentFilter);
    assert_eq!(run("error").await.unwrap(), Finish::Error);
    assert_eq!(code(run("fail").await), "RATE_LIMIT");
}
