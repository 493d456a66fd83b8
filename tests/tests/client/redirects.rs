//! A request that has had its effect is never sent again, with reqwest's default client.

use apifault::client::StopReason;
use apifault::reqwest::{RetryMiddleware, send};
use apifault_tests::http_client;
use apifault_tests::scripted::{Answer, Scripted};
use futures_util::future::BoxFuture;
use http::Extensions;
use reqwest::{Request, Response};
use reqwest_middleware::{ClientBuilder, Next};

use crate::without_waits;

fn client() -> ClientBuilder {
    ClientBuilder::new(http_client()).with(RetryMiddleware::new(without_waits()))
}

fn redirect(status: u16, to: &str) -> Answer {
    Answer::http(status, &format!("location: {to}\r\n"), "")
}

/// How many POSTs one call makes to a server that gives `answers` in each of three rounds.
async fn posts(client: ClientBuilder, answers: &[Answer], body: &'static str) -> usize {
    let server = Scripted::start([answers; 3].concat()).await;
    send(client.build().post(format!("{}/orders", server.url)).body(body)).await.unwrap_err();
    server.requests().iter().filter(|request| request.starts_with("POST /orders")).count()
}

fn signs<'a>(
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

async fn redirects_decide_what_is_repeated() {
    let busy = || Answer::http(429, "", "");
    // Bound but not listening, so the port stays ours and refuses.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let dead = format!("http://{}/", socket.local_addr().unwrap());

    for body in ["pay", ""] {
        for status in [301, 302, 303] {
            for answers in [
                &[redirect(status, "/orders"), busy()][..],
                &[redirect(status, "/orders/1"), busy()],
                &[redirect(status, &dead)],
                &[redirect(308, "/moved"), redirect(status, "/orders"), busy()],
            ] {
                for client in [client(), client().with(signs), client().with(keeps_a_copy)] {
                    assert_eq!(posts(client, answers, body).await, 1, "{status} with {body:?}");
                }
            }
        }
        for client in [client(), client().with(signs), client().with(keeps_a_copy)] {
            assert_eq!(posts(client, &[busy()], body).await, 3);
        }
    }
    for status in [307, 308] {
        assert_eq!(posts(client(), &[redirect(status, "/moved"), busy()], "pay").await, 3);
        assert_eq!(posts(client().with(signs), &[redirect(status, &dead)], "pay").await, 3);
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
