//! A request that has had its effect is never sent again, whatever else is on the client.

use std::task::Poll;

use apifault::client::{FailureKind, Retryable, StopReason};
use apifault::reqwest::{RetryMiddleware, send, watch_redirects};
use apifault_tests::scripted::{Answer, Scripted};
use apifault_tests::{dead_port, http_client};
use futures_util::future::BoxFuture;
use http::Extensions;
use reqwest::redirect::Policy;
use reqwest::{Request, Response};
use reqwest_middleware::{ClientBuilder, Next};

use crate::without_waits;

fn client() -> ClientBuilder {
    ClientBuilder::new(http_client()).with(RetryMiddleware::new(without_waits()))
}

fn watching(policy: Policy) -> ClientBuilder {
    let http = reqwest::Client::builder().no_proxy().redirect(watch_redirects(policy));
    ClientBuilder::new(http.build().unwrap())
}

fn watched() -> ClientBuilder {
    watching(Policy::default()).with(RetryMiddleware::new(without_waits()))
}

/// Each client, alone and with each inner middleware.
fn clients() -> impl Iterator<Item = ClientBuilder> {
    [client, watched]
        .into_iter()
        .flat_map(|new| [new(), new().with(signs), new().with(keeps_a_copy), new().with(yields)])
}

fn redirect(status: u16, to: &str) -> Answer {
    Answer::http(status, &format!("location: {to}\r\n"), "")
}

/// How many POSTs one call makes to a server that gives `answers` in each of three rounds.
async fn posts(client: ClientBuilder, answers: &[Answer], body: &'static str) -> usize {
    let server = Scripted::start([answers; 3].concat()).await;
    send(client.build().post(format!("{}/orders", server.url)).body(body)).await.unwrap_err();
    // A test starts hundreds of servers, and macOS allows 256 open files by default.
    server.stop();
    server.requests().iter().filter(|request| request.starts_with("POST /orders")).count()
}

pub fn signs<'a>(
    mut request: Request,
    extensions: &'a mut Extensions,
    next: Next<'a>,
) -> BoxFuture<'a, reqwest_middleware::Result<Response>> {
    request.url_mut().set_query(Some("signature=1"));
    next.run(request, extensions)
}

fn keeps_a_copy<'a>(
    request: Request,
    extensions: &'a mut Extensions,
    next: Next<'a>,
) -> BoxFuture<'a, reqwest_middleware::Result<Response>> {
    Box::pin(async move {
        let _copy = request.try_clone();
        next.run(request, extensions).await
    })
}

fn yields<'a>(
    request: Request,
    extensions: &'a mut Extensions,
    next: Next<'a>,
) -> BoxFuture<'a, reqwest_middleware::Result<Response>> {
    Box::pin(async move {
        // What tokio's `yield_now` does outside a worker thread.
        std::future::poll_fn(|cx| {
            cx.waker().wake_by_ref();
            Poll::Ready(())
        })
        .await;
        futures_util::pending!();
        next.run(request, extensions).await
    })
}

async fn redirects_decide_what_is_repeated() {
    let busy = || Answer::http(429, "", "");
    let (_held, dead) = dead_port().await;

    for body in ["pay", ""] {
        for status in [301, 302, 303] {
            for answers in [
                &[redirect(status, "/orders"), busy()][..],
                &[redirect(status, "/orders/1"), busy()],
                &[redirect(status, "/orders?id=1"), busy()],
                &[redirect(status, "/result"), redirect(307, "/moved"), busy()],
                &[redirect(status, &dead)],
                &[redirect(308, "/moved"), redirect(status, "/orders"), busy()],
            ] {
                for client in clients() {
                    assert_eq!(posts(client, answers, body).await, 1, "{status} with {body:?}");
                }
            }
        }
        for client in clients() {
            assert_eq!(posts(client, &[busy()], body).await, 3);
        }
    }
    for status in [307, 308] {
        for answers in [&[redirect(status, "/moved"), busy()][..], &[redirect(status, &dead)]] {
            assert_eq!(posts(watched(), answers, "pay").await, 3);
            assert_eq!(posts(watched().with(signs), answers, "").await, 3);
            // Without the status, it could have been a 303.
            assert_eq!(posts(client(), answers, "pay").await, 1);
        }
    }
}

#[tokio::test]
async fn on_one_thread() {
    redirects_decide_what_is_repeated().await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn on_many_threads() {
    redirects_decide_what_is_repeated().await;
    tokio::spawn(redirects_decide_what_is_repeated()).await.unwrap();
}

#[tokio::test]
async fn a_watched_request_keeps_its_bytes_and_its_timeout() {
    let server = Scripted::start([Answer::Stall(String::new())]).await;
    let request =
        client().build().post(format!("{}/a?b", server.url)).header("x-own", "1").body("pay");
    let error = send(request.timeout(std::time::Duration::from_millis(500))).await.unwrap_err();
    assert_eq!(error.reason(), StopReason::Timeout);
    let sent = &server.requests()[0];
    assert!(
        sent.starts_with("POST /a?b ")
            && sent.contains("x-own: 1")
            && sent.ends_with("content-length: 3\r\n\r\npay"),
        "{sent}"
    );
}

#[tokio::test]
async fn where_the_signs_are_weak_a_post_is_not_repeated() {
    fn spawns<'a>(
        request: Request,
        _: &'a mut Extensions,
        _: Next<'a>,
    ) -> BoxFuture<'a, reqwest_middleware::Result<Response>> {
        let task = tokio::spawn(async move { http_client().execute(request).await });
        Box::pin(async move { Ok(task.await.unwrap()?) })
    }

    let busy = || Answer::http(429, "", "");
    assert_eq!(
        posts(client().with(spawns), &[redirect(303, "/orders?id=1"), busy()], "pay").await,
        1
    );
    assert_eq!(posts(client().with(spawns), &[busy()], "pay").await, 3);

    let long = "x".repeat(20_000).leak();
    assert_eq!(posts(client(), &[redirect(308, "/moved"), busy()], long).await, 1);
    assert_eq!(posts(client(), &[busy()], long).await, 3);
}

#[tokio::test]
async fn a_failure_behind_a_303_does_not_say_that_the_post_may_be_repeated() {
    let (_held, dead) = dead_port().await;
    let secret = format!("{dead}?key=hunter2");
    for (answers, expected) in [
        (vec![redirect(303, &secret)], FailureKind::Lost),
        (vec![redirect(303, "/result"), Answer::http(429, "", "")], FailureKind::Inferred),
    ] {
        for client in [watched(), watching(Policy::default()), client()] {
            let server = Scripted::start(answers.clone()).await;
            let request = client.build().post(format!("{}/hunter2", server.url));
            let error = send(request).await.unwrap_err();
            let last = error.last_error().unwrap();
            assert_eq!([error.failure_kind(), last.failure_kind()], [expected; 2]);
            assert!(error.attempts() == 1 && last.retry_class().is_retryable());
            assert!(!format!("{error:?}").contains("hunter2"), "{error:?}");
            assert!(!format!("{:#}", anyhow::Error::new(error)).contains("hunter2"));
        }
    }
}

#[tokio::test]
async fn a_refused_redirect_is_not_sent_only_if_the_request_had_merely_moved() {
    let (_held, dead) = dead_port().await;
    for (status, expected) in [(303, FailureKind::Lost), (307, FailureKind::NotSent)] {
        let server = Scripted::start([redirect(status, &dead)]).await;
        let request = watched().build().post(&server.url).header("idempotency-key", "k");
        let error = send(request).await.unwrap_err();
        assert_eq!((error.failure_kind(), error.attempts()), (expected, 3));
    }
}

#[tokio::test]
async fn a_watched_policy_still_decides_what_is_followed() {
    let server = Scripted::start([redirect(303, "/again")]).await;
    let post = |policy| send(watching(policy).build().post(&server.url));
    assert_eq!(post(Policy::none()).await.unwrap().status(), 303);
    assert_eq!(post(Policy::limited(2)).await.unwrap_err().reason(), StopReason::NotRetryable);
    assert_eq!(server.requests().len(), 1 + 3);
    // Outside the middleware and `send`, there is nothing to report to.
    let outside = watching(Policy::limited(1)).build().get(&server.url).send().await;
    assert!(outside.unwrap_err().is_redirect());
}
