//! `ErrorLayer::replace_failures(false)`.

use std::sync::{Arc, Mutex};

use apifault::layer::ErrorLayer;
use apifault_tests::{logs, serve};

use crate::Seen;
use crate::apps::{App, LONG_TEXT, both, serve_actix};

fn passing() -> ErrorLayer {
    ErrorLayer::new().replace_failures(false)
}

#[tokio::test]
async fn a_failure_passes_as_it_is_and_is_reported_once() {
    let codes = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&codes);
    let layer = passing().on_error(move |event| sink.lock().unwrap().push(event.code().to_owned()));
    let secret = "the password hunter2 was refused by the database";
    for app in both(layer).await {
        for (path, status, text, code) in [
            ("/nowhere", 404, "", "not_found"),
            ("/raw/text-4xx", 403, LONG_TEXT, "forbidden"),
            ("/raw/text-5xx", 500, secret, "internal_server_error"),
        ] {
            let seen = Seen::of(app.get(path)).await;
            assert_eq!((seen.status.as_u16(), &*seen.text), (status, text));
            assert_eq!(seen.header("x-should-retry"), None);
            let event = logs::only("request_id", seen.id());
            assert_eq!([&event["code"], &event["response"]], [code, "true"]);
            assert!(event["error"].contains(text), "{event:?}");
            assert_eq!(std::mem::take(&mut *codes.lock().unwrap()), [code]);
        }
    }
}

#[tokio::test]
async fn a_rejection_keeps_the_frameworks_words_and_a_failure_its_headers() {
    for app in both(passing().plain_rejections(true)).await {
        let seen = Seen::of(app.get("/search")).await;
        assert!(seen.text.ends_with("missing field `page`"), "{seen:?}");
        assert_eq!(seen.header("content-type"), Some("text/plain; charset=utf-8"));

        let seen = Seen::of(app.get("/raw/headers")).await;
        assert_eq!(
            [seen.header("etag"), seen.header("content-language")],
            [Some("\"1\""), Some("de")]
        );
    }
}

#[tokio::test]
async fn a_long_text_passes_whole() {
    for app in both(passing()).await {
        let mut response = app.get("/raw/endless-text").send().await.unwrap();
        let mut length = 0;
        while length < 200_000 {
            let chunk = response.chunk().await.unwrap().unwrap();
            assert!(chunk.iter().all(|byte| *byte == b'x'));
            length += chunk.len();
        }
    }
}

#[tokio::test]
async fn a_handlers_error_and_a_caught_panic_are_still_in_the_envelope() {
    for app in both(passing().catch_panics(true)).await {
        for (path, code) in [
            ("/items/1", "no_item"),
            ("/spawned", "no_item"),
            ("/raw/panic", "internal_server_error"),
        ] {
            let seen = Seen::of(app.get(path)).await;
            assert_eq!([seen.error("code"), seen.error("request_id")], [code, seen.id()]);
            assert!(!seen.text.contains("hunter2"));
        }
    }
}

#[tokio::test]
async fn an_error_of_a_middleware_passes_too() {
    for app in both(passing()).await {
        let seen = Seen::of(app.get("/slow")).await;
        assert_eq!((seen.status.as_u16(), seen.json.is_null()), (504, true));
        assert_eq!(logs::only("request_id", seen.id())["code"], "gateway_timeout");
    }
}

#[tokio::test]
async fn the_innermost_layer_decides() {
    logs::start();
    for (outer, inner, is_replaced) in
        [(ErrorLayer::new(), passing(), false), (passing(), ErrorLayer::new(), true)]
    {
        let refuse = axum::routing::get(async || (http::StatusCode::FORBIDDEN, "no"));
        let in_axum =
            axum::Router::new().route("/", refuse.layer(inner.clone())).layer(outer.clone());
        let in_actix = serve_actix!(move || {
            let refuse = async || actix_web::HttpResponse::Forbidden().body("no");
            let resource = actix_web::web::resource("/").to(refuse).wrap(inner.clone());
            actix_web::App::new().service(resource).wrap(outer.clone())
        });
        for app in [App::at(serve(in_axum).await, true), App::at(in_actix, false)] {
            let seen = Seen::of(app.get("/")).await;
            assert_eq!(seen.text != "no", is_replaced);
            assert_eq!(logs::only("request_id", seen.id())["code"], "forbidden");
        }
    }
}
