//! Many POSTs at once, on each protocol, with bodies of each size.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use apifault::client::StopReason;
use apifault::reqwest::{RetryMiddleware, send, watch_redirects};
use bytes::Bytes;
use futures_util::future::join_all;
use http::{Method, Request, Response, Version};
use http_body_util::{BodyExt, Empty};
use hyper::body::Incoming;
use hyper::server::conn::{http1, http2};
use hyper_util::rt::{TokioExecutor, TokioIo};
use reqwest::redirect::Policy;
use reqwest_middleware::{ClientBuilder, ClientWithMiddleware};

use crate::redirects::signs;
use crate::without_waits;

const VERSIONS: [Version; 2] = [Version::HTTP_11, Version::HTTP_2];
const SIZES: [usize; 4] = [0, 3, 20_000, 1_000_000];
/// In all they stay within the retry budget that a new policy has.
const ROUNDS: usize = 2;
const CALLS_AT_ONCE: usize = 20;

/// How many POSTs each call has made. A call's first path is `/{what to answer}/{its number}`.
type Posts = Arc<Mutex<HashMap<String, usize>>>;

async fn answer(request: Request<Incoming>, posts: Posts) -> Response<Empty<Bytes>> {
    let path = request.uri().path().to_owned();
    let (route, call) = path[1..].split_once('/').unwrap();
    let (status, location) = match route {
        _ if request.method() == Method::GET => (429, String::new()),
        "here" | "early" => (303, path.clone()),
        "query" => (303, format!("{path}?done")),
        "elsewhere" => (303, format!("/result/{call}")),
        "moved" => (307, format!("/busy/{call}")),
        _ => (429, String::new()),
    };
    if request.method() == Method::POST && status != 307 {
        *posts.lock().unwrap().entry(call.to_owned()).or_default() += 1;
    }
    let reading = tokio::spawn(request.into_body().collect());
    if route != "early" {
        reading.await.unwrap().unwrap();
    }
    Response::builder().status(status).header("location", location).body(Empty::new()).unwrap()
}

async fn serve(version: Version) -> (String, Posts) {
    let ((listener, url), posts) = (apifault_examples::listen(0).await.unwrap(), Posts::default());
    let counted = Arc::clone(&posts);
    let service = hyper::service::service_fn(move |request| {
        let answering = answer(request, Arc::clone(&counted));
        async { Ok::<_, Infallible>(answering.await) }
    });
    tokio::spawn(async move {
        loop {
            let (stream, _) = listener.accept().await.unwrap();
            stream.set_nodelay(true).unwrap();
            let (io, service) = (TokioIo::new(stream), service.clone());
            if version == Version::HTTP_2 {
                tokio::spawn(
                    http2::Builder::new(TokioExecutor::new()).serve_connection(io, service),
                );
            } else {
                tokio::spawn(http1::Builder::new().serve_connection(io, service));
            }
        }
    });
    (url, posts)
}

fn client(version: Version, policy: Policy) -> ClientBuilder {
    let http = reqwest::Client::builder().no_proxy().redirect(policy);
    let http = if version == Version::HTTP_2 { http.http2_prior_knowledge() } else { http };
    ClientBuilder::new(http.build().unwrap()).with(RetryMiddleware::new(without_waits()))
}

fn unwatched(version: Version) -> ClientWithMiddleware {
    client(version, Policy::default()).build()
}

fn watched(version: Version) -> ClientWithMiddleware {
    client(version, watch_redirects(Policy::default())).build()
}

/// Calls each route, and expects of every call that route's number of POSTs.
async fn assert_posts(
    new_client: fn(Version) -> ClientWithMiddleware,
    version: Version,
    routes: &[(&'static str, usize)],
) {
    for size in SIZES {
        let ((url, posts), body) = (serve(version).await, Bytes::from(vec![b'x'; size]));
        let shared = new_client(version);
        for round in 0..ROUNDS {
            let calls = (0..CALLS_AT_ONCE).map(|number| {
                let ((route, expected), call) =
                    (routes[number % routes.len()], format!("{round}-{number}"));
                // A client of its own opens a connection. The shared one has some after a round.
                let client =
                    if number < CALLS_AT_ONCE / 2 { &new_client(version) } else { &shared };
                let sending = send(client.post(format!("{url}/{route}/{call}")).body(body.clone()));
                let posts = &posts;
                async move {
                    // Some calls have a task of their own, and the others share this one.
                    let outcome = match number % 3 {
                        0 => tokio::spawn(sending).await.unwrap(),
                        _ => sending.await,
                    };
                    let (reason, made) =
                        (outcome.unwrap_err().reason(), posts.lock().unwrap()[&call]);
                    let case = format!("{route} on {version:?} with {size} bytes: {reason}");
                    assert_eq!(
                        (made, reason == StopReason::Exhausted),
                        (expected, expected > 1),
                        "{case}"
                    );
                }
            });
            join_all(calls).await;
        }
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_plain_429_is_always_retried() {
    for version in VERSIONS {
        assert_posts(unwatched, version, &[("busy", 3)]).await;
        assert_posts(watched, version, &[("busy", 3)]).await;
        let signing = |version| client(version, Policy::default()).with(signs).build();
        assert_posts(signing, version, &[("busy", 3)]).await;
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_watched_client_goes_by_each_calls_own_redirect() {
    for version in VERSIONS {
        let routes = [("here", 1), ("moved", 3), ("early", 1), ("busy", 3), ("elsewhere", 1)];
        assert_posts(watched, version, &routes).await;
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn an_unwatched_client_does_not_repeat_what_another_url_has_answered() {
    for version in VERSIONS {
        let routes = [("elsewhere", 1), ("query", 1), ("moved", 1), ("busy", 3)];
        assert_posts(unwatched, version, &routes).await;
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn on_http_1_an_unwatched_client_notices_a_redirect_to_the_same_url() {
    assert_posts(unwatched, Version::HTTP_11, &[("here", 1), ("early", 1)]).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_second_retry_middleware_learns_of_the_redirect_too() {
    let twice = |version| {
        let once = client(version, watch_redirects(Policy::default()));
        once.with(RetryMiddleware::new(without_waits())).build()
    };
    assert_posts(twice, Version::HTTP_2, &[("here", 1)]).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_task_that_tokio_makes_yield_is_not_taken_for_a_redirect() {
    let (url, posts) = serve(Version::HTTP_11).await;
    let mut sending =
        std::pin::pin!(send(unwatched(Version::HTTP_11).post(format!("{url}/busy/1"))));
    let mut is_busy = false;
    let after_much_work = std::future::poll_fn(|cx| {
        // Only at every other poll, or the call could never go on.
        is_busy = !is_busy;
        let always_free = tokio::sync::Semaphore::new(1);
        while is_busy && std::pin::pin!(always_free.acquire()).poll(cx).is_ready() {}
        sending.as_mut().poll(cx)
    });
    assert_eq!(after_much_work.await.unwrap_err().reason(), StopReason::Exhausted);
    assert_eq!(posts.lock().unwrap()["1"], 3);
}
