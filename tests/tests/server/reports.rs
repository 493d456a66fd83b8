//! The log and the hook tell what was sent.

use std::sync::{Arc, Mutex};

use apifault::layer::{ErrorCode, ErrorLayer, Failure, RequestId};
use apifault_tests::logs;
use axum::body::Body;
use axum::routing::get;
use http::Request;
use tower::ServiceExt;
use tower_http::trace::TraceLayer;
use tracing::field::Empty;
use tracing::instrument::WithSubscriber;

use crate::Seen;
use crate::apps::{App, AppError};
use crate::nested_apps::{Heard, axum_routes, nested};

/// The response, and the named fields of each of its events.
async fn logged(app: &App, path: &str, fields: &[&str]) -> (Seen, Vec<String>) {
    let seen = Seen::of(app.get(path)).await;
    let events = logs::all()
        .into_iter()
        .filter(|event| event.get("request_id").is_some_and(|id| id == seen.id()));
    let line =
        |event: logs::Fields| fields.iter().map(|name| &*event[name]).collect::<Vec<_>>().join(" ");
    let events = events.map(line).collect();
    (seen, events)
}

async fn apps() -> (Heard, [App; 2]) {
    let heard = Heard::default();
    let apps = nested(heard.on(ErrorLayer::new()), ErrorLayer::new()).await;
    (heard, apps)
}

#[tokio::test]
async fn a_response_is_reported_once_with_the_status_that_it_left_with() {
    let (heard, apps) = apps().await;
    for app in apps {
        for route in ["/forced", "/spawned", "/v2/forced", "/v2/spawned"] {
            for (status, level) in [(500, "ERROR"), (404, "INFO"), (200, "DEBUG")] {
                let fields = ["level", "method", "route", "code", "status", "error"];
                let (seen, events) = logged(&app, &format!("{route}/{status}"), &fields).await;
                let line = app.with_routes(&format!("GET {route}/{{status}} no_item {status}"));
                assert_eq!(events, [format!("{level} {line} item 1 is missing")]);
                assert_eq!(heard.take(), [line]);
                assert_eq!(seen.error("request_id"), seen.id());
            }
        }
    }
}

#[tokio::test]
async fn a_discarded_response_is_not_reported_but_a_rebuilt_one_is() {
    let (heard, apps) = apps().await;
    for app in apps {
        let fields = ["response", "status", "error"];
        for path in ["/discarded", "/rebuilt/404"] {
            assert_eq!((logged(&app, path, &fields).await.1, heard.take()), (vec![], vec![]));
        }
        assert_eq!(
            logged(&app, "/rebuilt/503", &fields).await.1,
            ["true 503 query failed: hunter2"]
        );
        assert_eq!(heard.take(), [app.with_routes("GET /rebuilt/{status} not_ready 503")]);
        assert_eq!(
            logged(&app, "/rebuilt/500", &fields).await.1,
            ["false 503 query failed: hunter2"]
        );
        assert!(heard.take().is_empty());
    }
}

#[tokio::test]
async fn an_error_inside_a_body_is_marked_as_such_unless_it_is_quiet() {
    let (heard, apps) = apps().await;
    for app in apps {
        let fields = ["response", "code", "method"];
        assert_eq!(logged(&app, "/v2/embedded/false", &fields).await.1, ["false no_item GET"; 3]);
        let line = app.with_routes("GET /v2/embedded/{is_quiet} no_item 404 inside");
        assert_eq!(heard.take(), [&*line; 3]);

        let (seen, events) = logged(&app, "/embedded/true", &fields).await;
        assert_eq!((events, heard.take()), (vec![], vec![]));
        assert_eq!(seen.error("request_id"), seen.id());

        let (seen, events) = logged(&app, "/task", &fields).await;
        assert_eq!((events.len(), heard.take().len()), (1, 1));
        assert_eq!(seen.error("request_id"), seen.id());
    }
}

#[tokio::test]
async fn a_rewrite_of_a_spawned_response_stands() {
    for app in apps().await.1 {
        let (seen, events) = logged(&app, "/rewritten", &["code"]).await;
        assert_eq!((&*seen.text, events), (r#"{"own":1}"#, vec!["no_item".to_owned()]));
    }
}

#[tokio::test]
async fn a_panic_in_a_hook_a_mapper_or_an_id_maker_does_not_cost_the_response() {
    let layer = ErrorLayer::new()
        .on_error(|_| panic!("hook"))
        .map_failures(|_: Failure| -> AppError { panic!("mapper") })
        .make_request_id(|| panic!("id"));
    for app in nested(layer, ErrorLayer::new()).await {
        for (path, code) in
            [("/items/1", "no_item"), ("/nowhere", "not_found"), ("/task", "no_item")]
        {
            let (seen, events) = logged(&app, path, &["code"]).await;
            assert_eq!((seen.error("code"), events), (&code.into(), vec![code.to_owned()]));
        }
    }
}

#[tokio::test]
async fn a_declared_level_decides_and_the_hook_hears_even_what_is_off() {
    let (heard, apps) = apps().await;
    for app in apps {
        for (name, levels) in [("warned", &["WARN"][..]), ("alarming", &["ERROR"]), ("silent", &[])]
        {
            assert_eq!(logged(&app, &format!("/leveled/{name}"), &["level"]).await.1, levels);
            assert_eq!(heard.take().len(), 1);
        }
    }
}

#[tokio::test]
async fn an_untouched_response_and_declared_plain_text_pass_every_layer() {
    let (heard, apps) = apps().await;
    for app in apps {
        let (seen, events) = logged(&app, "/v2/health", &["code"]).await;
        assert_eq!(
            (seen.status.as_u16(), &*seen.text, events, heard.take()),
            (503, "db: down", vec![], vec![])
        );
        let (seen, events) = logged(&app, "/v2/leveled/plain", &["code"]).await;
        assert_eq!((&*seen.text, events.len(), heard.take().len()), ("In plain text", 1, 1));
    }
}

#[tokio::test]
async fn the_cause_of_a_5xx_outlives_a_replacement_and_a_cancellation() {
    use axum::middleware::map_response;
    use axum::response::Response;
    use futures_util::FutureExt;

    logs::start();
    let failing = |cause: &'static str| {
        axum::Router::new().fallback(async move || AppError::Database(std::io::Error::other(cause)))
    };
    let replaced = failing("replaced").layer(map_response(async |_: Response| AppError::NotReady));
    let held = failing("cancelled").layer(map_response(async |response: Response| {
        std::future::pending::<()>().await;
        response
    }));
    for (app, cause) in [(replaced, "replaced"), (held, "cancelled")] {
        app.layer(ErrorLayer::new()).oneshot(Request::new(Body::empty())).now_or_never();
        assert_eq!(logs::only("error", &format!("query failed: {cause}"))["response"], "false");
    }
}

#[derive(Clone, Default)]
struct Lines(Arc<Mutex<Vec<u8>>>);

impl std::io::Write for Lines {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[tokio::test]
async fn the_code_is_on_the_response_and_on_a_span_that_declares_it() {
    logs::start();
    let trace = || {
        TraceLayer::new_for_http().make_span_with(|request: &Request<Body>| {
            let id = request.extensions().get().map_or("none", RequestId::as_str);
            tracing::info_span!("request", id, "error.type" = Empty)
        })
    };
    let layer = ErrorLayer::new;
    for (app, id, path, code) in [
        (axum_routes().layer(trace()).layer(layer()), "given", "/items/1", "no_item"),
        (axum_routes().layer(layer()).layer(trace()), "none", "/nowhere", "not_found"),
        (axum_routes().layer((layer(), trace(), layer())), "given", "/nowhere", "not_found"),
    ] {
        let lines = Lines::default();
        let writer = lines.clone();
        let subscriber =
            tracing_subscriber::fmt().with_ansi(false).with_writer(move || writer.clone()).finish();
        let request = Request::get(path).header("x-request-id", "given").body(Body::empty());
        let response = app.oneshot(request.unwrap()).with_subscriber(subscriber).await.unwrap();
        assert_eq!(response.extensions().get().map(ErrorCode::as_str), Some(code));

        let lines = String::from_utf8(lines.0.lock().unwrap().clone()).unwrap();
        let expected = format!(r#"request{{id="{id}" error.type="{code}"}}: apifault: api error"#);
        assert!(lines.contains(&expected) && lines.lines().count() == 1, "{lines}");
    }
}

#[tokio::test]
async fn a_route_a_code_and_a_cause_of_any_length_are_logged_whole() {
    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[error("{0}é{0}")]
    #[api(axum, status = 500)]
    struct Named(#[api(code)] String);

    logs::start();
    for length in [1, 29, 30, 31, 60, 61, 62, 63, 300] {
        let (text, route) = ("x".repeat(length), format!("/{}", "x".repeat(length)));
        let handler = async move || Named("x".repeat(length));
        let router = axum::Router::new().route(&route, get(handler)).layer(ErrorLayer::new());
        let response =
            router.oneshot(Request::get(&route).body(Body::empty()).unwrap()).await.unwrap();
        let event = logs::only("request_id", response.headers()["x-request-id"].to_str().unwrap());
        assert_eq!([&event["route"], &event["code"]], [&route, &text]);
        assert_eq!(event["error"], format!("{text}é{text}"));
    }
}

#[tokio::test]
async fn a_layers_own_failure_is_logged_once_and_counted_by_a_layer_that_it_meets_later() {
    logs::start();
    let request = || Request::get("/nowhere").body(Body::empty()).unwrap();
    let heard = [Heard::default(), Heard::default()];
    let inner = axum::Router::new().layer(heard[0].on(ErrorLayer::new()));
    // In a task of its own, the inner layer cannot know of the outer one.
    let proxy = async move || tokio::spawn(inner.oneshot(request())).await.unwrap();
    let outer = axum::Router::new().fallback(proxy).layer(heard[1].on(ErrorLayer::new()));

    let response = outer.oneshot(request()).await.unwrap();
    assert_eq!(response.extensions().get::<ErrorCode>().unwrap().as_str(), "not_found");
    let outer_id = response.headers()["x-request-id"].to_str().unwrap().to_owned();
    let body = axum::body::to_bytes(response.into_body(), 1000).await.unwrap();
    let body: serde_json::Value = serde_json::from_slice(&body).unwrap();
    let event = logs::only("request_id", body["error"]["request_id"].as_str().unwrap());
    assert_eq!([&*event["code"], &event["error"]], ["not_found", "Nothing is at this path."]);
    assert!(logs::all().iter().all(|event| event.get("request_id") != Some(&outer_id)));
    assert_eq!(heard.map(|heard| heard.take().len()), [1, 1]);
}
