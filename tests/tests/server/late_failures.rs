//! Failures that are no error response: a body that breaks off, and a request that is dropped.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use apifault::layer::ErrorLayer;
use apifault_tests::versions::in_axum;
use apifault_tests::{logs, serve};
use axum::body::Body;
use axum::extract::Path;
use axum::routing::get;
use bytes::Bytes;
use futures_util::{FutureExt, Stream, StreamExt, stream};
use tower::{Layer, ServiceExt};

use crate::Seen;
use crate::apps::{App, serve_actix};

fn chunks(ending: String) -> impl Stream<Item = io::Result<Bytes>> {
    stream::iter([Ok("start".into())]).chain(stream::once(async move {
        tokio::time::sleep(Duration::from_millis(5)).await;
        match &*ending {
            "error" => Err(io::Error::other("disk gone")),
            "panic" => panic!("out of range"),
            _ => Ok("end".into()),
        }
    }))
}

/// Each has two layers, since a failure passes both.
async fn streaming_apps(layer: ErrorLayer) -> [App; 2] {
    use actix_web::{HttpResponse, web};

    logs::start();
    let download = get(async |Path(ending)| Body::from_stream(chunks(ending)));
    let router = axum::Router::new().route(&in_axum("/files/{ending}"), download);
    let router = router.layer(layer.clone()).layer(layer.clone());
    let actix = serve_actix!(move || {
        let download = async |ending: web::Path<String>| {
            HttpResponse::Ok().streaming(chunks(ending.into_inner()))
        };
        let app = actix_web::App::new().route("/files/{ending}", web::get().to(download));
        app.wrap(layer.clone()).wrap(layer.clone())
    });
    [App::at(serve(router).await, true), App::at(actix, false)]
}

#[tokio::test]
async fn a_success_whose_body_fails_is_reported_once() {
    let counted = Arc::new(Mutex::new(Vec::new()));
    let kept = Arc::clone(&counted);
    let layer = ErrorLayer::new().catch_panics(true).on_error(move |event| {
        kept.lock().unwrap().push((event.request_id().to_owned(), event.is_response()));
    });
    for app in streaming_apps(layer).await {
        let whole = Seen::of(app.get("/files/whole")).await;
        assert_eq!(whole.text, "startend");
        assert!(
            logs::all()
                .iter()
                .all(|event| event.get("request_id").is_none_or(|id| id != whole.id()))
        );

        for (ending, cause) in [("error", "disk gone"), ("panic", "panic: out of range")] {
            let id = format!("late-{ending}-{}", app.is_axum);
            let request = app.get(&format!("/files/{ending}")).header("x-request-id", &id);
            assert!(async { request.send().await?.bytes().await }.await.is_err());

            let event = logs::only("request_id", &id);
            assert_eq!(event["error"], format!("the body failed: {cause}"));
            assert_eq!(
                ["level", "route", "response"].map(|field| &event[field]),
                ["ERROR", &app.with_routes("/files/{ending}"), "false"]
            );
            assert!(event.contains_key("exception"));
            assert_eq!(std::mem::take(&mut *counted.lock().unwrap()), [(id, false)]);
        }
    }
}

#[tokio::test]
async fn a_panic_in_a_failures_body_is_caught_and_logged() {
    logs::start();
    let layer = || ErrorLayer::new().catch_panics(true);
    let upstream =
        async || (http::StatusCode::BAD_GATEWAY, Body::from_stream(chunks("panic".into())));
    let router = axum::Router::new().route("/", get(upstream)).layer(layer());
    let actix = serve_actix!(move || {
        let upstream = async || {
            actix_web::HttpResponse::BadGateway()
                .content_type("text/plain")
                .streaming(chunks("panic".into()))
        };
        actix_web::App::new().default_service(actix_web::web::to(upstream)).wrap(layer())
    });
    for app in [App::at(serve(router).await, true), App::at(actix, false)] {
        let seen = Seen::of(app.get("/")).await;
        assert!(seen.text.contains("bad_gateway") && !seen.text.contains("range"), "{}", seen.text);
        let event = logs::only("request_id", seen.id());
        assert_eq!(event["level"], "ERROR");
        assert!(event["error"].ends_with("the body failed: panic: out of range"), "{event:?}");
    }
}

fn request(path: &str, id: &str) -> http::Request<Body> {
    http::Request::get(path).header("x-request-id", id).body(Body::empty()).unwrap()
}

fn slow_router() -> axum::Router {
    logs::start();
    axum::Router::new()
        .route(&in_axum("/slow/{id}"), get(std::future::pending::<()>))
        .route("/panic", get(async || -> () { panic!("not caught") }))
        .layer(ErrorLayer::new())
}

#[tokio::test]
async fn a_dropped_request_is_one_info_event_with_its_route() {
    let around_the_router = ErrorLayer::new().layer(slow_router());
    assert!(around_the_router.oneshot(request("/slow/1", "dropped")).now_or_never().is_none());
    let event = logs::only("request_id", "dropped");
    assert_eq!(
        ["target", "level", "method", "route"].map(|field| &event[field]),
        ["apifault::cancelled", "INFO", "GET", &in_axum("/slow/{id}")]
    );
}

#[tokio::test]
async fn a_caller_who_hangs_up_cancels_the_request() {
    let (started, mut has_started) = tokio::sync::mpsc::unbounded_channel();
    let handler = get(async move || {
        started.send(()).unwrap();
        std::future::pending::<()>().await;
    });
    logs::start();
    let router = axum::Router::new().route("/", handler).layer(ErrorLayer::new());
    let call = App::at(serve(router).await, true).get("/").header("x-request-id", "hung-up").send();
    tokio::select! {
        answer = call => panic!("{answer:?}"),
        _ = has_started.recv() => {}
    }
    assert_eq!(logs::soon("request_id", "hung-up").await["target"], "apifault::cancelled");
}

#[tokio::test]
async fn a_deadline_outside_the_actix_middleware_cancels_the_request() {
    use actix_web::dev::Service;

    logs::start();
    let url = serve_actix!(|| {
        actix_web::App::new()
            .route("/slow", actix_web::web::get().to(std::future::pending::<String>))
            .wrap(ErrorLayer::new())
            .wrap_fn(|request, inner| {
                let answer = tokio::time::timeout(Duration::from_millis(5), inner.call(request));
                async { answer.await.map_err(actix_web::error::ErrorGatewayTimeout)? }
            })
    });
    Seen::of(App::at(url, false).get("/slow").header("x-request-id", "deadline")).await;
    let event = logs::soon("request_id", "deadline").await;
    assert_eq!([&event["target"], &event["route"]], ["apifault::cancelled", "/slow"]);
}

#[tokio::test]
async fn a_panic_that_is_not_caught_is_no_cancellation() {
    let call = tokio::spawn(slow_router().oneshot(request("/panic", "uncaught")));
    assert!(call.await.unwrap_err().is_panic());
    assert!(
        logs::all().iter().all(|event| event.get("request_id").is_none_or(|id| id != "uncaught"))
    );
}

#[tokio::test]
async fn in_actix_a_panic_is_not_logged_under_a_guessed_route() {
    use actix_web::web;

    async fn panics() -> String {
        panic!("no stock")
    }

    logs::start();
    let layer = || ErrorLayer::new().catch_panics(true);
    let url = serve_actix!(move || {
        actix_web::App::new()
            .route("/items/{key}", web::get().to(panics))
            .route("/items/recommend", web::post().to(panics))
            .route("/plain", web::post().to(panics))
            .service(web::resource("/own/{key}").to(panics).wrap(layer()))
            .wrap(layer())
    });
    let app = App::at(url, false);
    for (path, route) in
        [("/items/recommend", None), ("/plain", Some("/plain")), ("/own/1", Some("/own/{key}"))]
    {
        let event = logs::only("request_id", Seen::of(app.request("POST", path)).await.id());
        assert_eq!(event.get("route").map(String::as_str), route);
    }
}
