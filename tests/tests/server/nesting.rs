//! One request has one id and one report, however many layers it passes.

use apifault::envelope::{Anthropic, Problem};
use apifault::layer::ErrorLayer;
use apifault_tests::versions::in_axum;
use apifault_tests::{http_client, logs, serve};
use axum::Router;
use axum::body::Body;
use axum::extract::Path;
use axum::response::IntoResponse;
use http::{HeaderName, Request};
use tower::{Layer, ServiceExt};

use crate::Seen;
use crate::nested_apps::{Heard, axum_routes, nested};

const TRACE: HeaderName = HeaderName::from_static("x-trace");

#[tokio::test]
async fn an_inner_layer_keeps_its_envelope_and_inherits_the_id_and_the_rules() {
    let (outer_heard, inner_heard) = (Heard::default(), Heard::default());
    let outer = ErrorLayer::new()
        .request_id_header(TRACE)
        .should_retry_header(false)
        .trust_idempotency_keys(false);
    let inner = ErrorLayer::new().envelope::<Problem>().make_request_id(|| "inner".into());
    for app in nested(outer_heard.on(outer), inner_heard.on(inner)).await {
        let handled = Seen::of(app.get("/v2/items/1")).await;
        let failed = Seen::of(
            app.request("POST", "/v2/described?status=504").header("idempotency-key", "k"),
        )
        .await;
        assert_eq!(
            (&failed.json["title"], &failed.json["retryable"]),
            (&"Gateway Timeout".into(), &false.into())
        );
        for (seen, in_body) in
            [(&handled, handled.error("request_id")), (&failed, &failed.json["request_id"])]
        {
            let id = seen.header("x-trace").unwrap();
            assert!(id.starts_with("req_") && in_body == id, "{seen:?}");
            assert_eq!([seen.header("x-request-id"), seen.header("x-should-retry")], [None; 2]);
            assert_eq!(logs::only("request_id", id)["response"], "true");
        }
        let expected = ["GET /v2/items/{id} no_item 404", "POST /v2/described gateway_timeout 504"];
        let expected = expected.map(|line| app.with_routes(line));
        assert_eq!([outer_heard.take(), inner_heard.take()], [expected.clone(), expected]);
    }
}

#[tokio::test]
async fn an_inner_layers_own_header_has_the_same_id() {
    for app in nested(ErrorLayer::new(), ErrorLayer::new().request_id_header(TRACE)).await {
        let seen = Seen::of(app.get("/v2/items/1").header("x-trace", "other")).await;
        assert_eq!(
            [seen.header("x-trace"), seen.error("request_id").as_str()],
            [Some(seen.id()); 2]
        );
    }
}

#[tokio::test]
async fn one_layer_used_twice_calls_its_hook_once() {
    let heard = Heard::default();
    let layer = heard.on(ErrorLayer::new());
    for app in nested(layer.clone(), layer).await {
        Seen::of(app.get("/v2/items/1")).await;
        assert_eq!(heard.take().len(), 1);
        Seen::of(app.get("/v2/embedded/false")).await;
        assert_eq!(heard.take().len(), 3);
    }
}

#[tokio::test]
async fn a_router_that_is_called_in_process_is_nested_too() {
    logs::start();
    let (outer_heard, inner_heard) = (Heard::default(), Heard::default());
    let inner = axum_routes().layer(inner_heard.on(ErrorLayer::new()));
    let call = async move |Path(is_passed_on): Path<bool>| {
        let request = Request::get("/described?status=500&body=hunter2").body(Body::empty());
        let response = inner.oneshot(request.unwrap()).await.unwrap();
        if is_passed_on { response } else { "handled".into_response() }
    };
    let outer = outer_heard.on(ErrorLayer::new().request_id_header(TRACE));
    let url = serve(
        Router::new().route(&in_axum("/{is_passed_on}"), axum::routing::get(call)).layer(outer),
    )
    .await;

    let seen = Seen::of(http_client().get(format!("{url}/true"))).await;
    assert_eq!(seen.error("request_id"), seen.header("x-trace").unwrap());
    assert_eq!(logs::only("request_id", seen.header("x-trace").unwrap())["error"], "hunter2");
    assert_eq!(outer_heard.take(), [in_axum("GET /{is_passed_on} internal_server_error 500")]);
    assert_eq!(inner_heard.take(), ["GET /described internal_server_error 500"]);

    // The inner layer has masked the cause, which must not be lost with its response.
    let seen = Seen::of(http_client().get(format!("{url}/false"))).await;
    let event = logs::only("request_id", seen.header("x-trace").unwrap());
    assert_eq!([&event["error"], &event["response"]], ["hunter2", "false"]);
    assert_eq!((outer_heard.take().len(), inner_heard.take().len()), (0, 1));
}

#[tokio::test]
async fn a_layer_around_a_whole_router_can_be_served() {
    let heard = Heard::default();
    let whole = heard.on(ErrorLayer::new()).layer(axum_routes().layer(ErrorLayer::new()));
    let url = serve(Router::new().fallback_service(whole)).await;
    assert_eq!(
        Seen::of(http_client().get(format!("{url}/items/1"))).await.error("code"),
        "no_item"
    );
    assert_eq!(heard.take(), [in_axum("GET /items/{id} no_item 404")]);
}

#[tokio::test]
async fn incoming_ids_can_be_distrusted_and_no_id_header_sent() {
    let outer = ErrorLayer::new().trust_request_id(false).send_request_id(false);
    for app in nested(outer, ErrorLayer::new().envelope::<Anthropic>()).await {
        for path in ["/items/1", "/v2/items/1", "/v2/described?status=400", "/spawned/404"] {
            let seen = Seen::of(app.get(path).header("x-request-id", "chosen")).await;
            assert!(seen.text.contains(r#""request_id":"req_"#), "{seen:?}");
            assert_eq!([seen.header("x-request-id"), seen.header("request-id")], [None; 2]);
        }
    }
}

#[test]
fn the_exposed_headers_follow_the_settings() {
    let waits = [
        "retry-after",
        "retry-after-ms",
        "x-ratelimit-limit",
        "x-ratelimit-remaining",
        "x-ratelimit-reset",
    ];
    let layer = ErrorLayer::new().request_id_header(TRACE).envelope::<Anthropic>();
    assert_eq!(
        layer.exposed_headers(),
        [&["x-trace", "request-id", "x-should-retry"][..], &waits].concat()
    );
    assert_eq!(layer.send_request_id(false).should_retry_header(false).exposed_headers(), waits);
}

#[tokio::test]
async fn a_response_that_is_rebuilt_between_two_layers_is_still_counted_once() {
    logs::start();
    let heard = Heard::default();
    let layer = heard.on(ErrorLayer::new());
    let rebuild = async |old: axum::response::Response| {
        (old.status(), old.headers().clone(), old.into_body())
    };
    let app = axum_routes()
        .layer(layer.clone())
        .layer(axum::middleware::map_response(rebuild))
        .layer(layer);
    let seen = Seen::of(http_client().get(format!("{}/items/1", serve(app).await))).await;
    assert_eq!(logs::only("request_id", seen.id())["response"], "true");
    assert_eq!(heard.take(), [in_axum("GET /items/{id} no_item 404")]);
}
