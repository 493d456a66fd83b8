//! `ErrorLayer::envelope_for_all`.

use std::io;

use apifault::envelope::{Empty, OpenAi, PlainText, Problem, Standard};
use apifault::layer::{ErrorLayer, Failure};
use apifault::{ApiError, Located, Reply};
use apifault_examples::anthropic::Anthropic;
use apifault_tests::{logs, serve};
use futures_util::{Stream, stream};
use serde_json::{Value, json};

use crate::Seen;
use crate::apps::{App, Compression, both, both_with, serve_actix};

const PROBLEM: Option<&str> = Some("application/problem+json");

fn all_as_problems() -> ErrorLayer {
    ErrorLayer::new().envelope_for_all::<Problem>()
}

#[derive(Debug, thiserror::Error, ApiError)]
#[error("refused")]
#[api(axum, actix, status = 409, envelope = OpenAi)]
enum Shared {
    SoldOut,
    #[api(envelope = Standard)]
    Pinned,
}

#[derive(Debug, ApiError)]
#[api(axum, actix, envelope = OpenAi)]
enum Outer {
    #[api(transparent)]
    Shared(Shared),
}

/// It has no request scope of its own.
fn events() -> impl Stream<Item = io::Result<bytes::Bytes>> {
    stream::once(async { Ok(Reply::new(&Shared::SoldOut).to_sse_event()) })
}

fn axum_routes() -> axum::Router {
    use axum::response::IntoResponse;
    use axum::routing::get;

    let chosen = async || Reply::new(&Shared::SoldOut).envelope::<Standard>().into_response();
    let spawned = async || tokio::spawn(async { Shared::SoldOut.into_response() }).await.unwrap();
    axum::Router::new()
        .route("/plain", get(async || Shared::SoldOut))
        .route("/nested", get(async || Outer::Shared(Shared::SoldOut)))
        .route("/located", get(async || Located::new(Shared::SoldOut)))
        .route("/pinned", get(async || Outer::Shared(Shared::Pinned)))
        .route("/chosen", get(chosen))
        .route("/spawned", get(spawned))
        .route("/events", get(async || axum::body::Body::from_stream(events())))
}

fn actix_routes(routes: &mut actix_web::web::ServiceConfig) {
    use actix_web::HttpResponse;
    use actix_web::web::resource;

    let chosen = async || {
        let body = Reply::new(&Shared::SoldOut).envelope::<Standard>().to_json();
        HttpResponse::Conflict().content_type("application/json").body(body)
    };
    let spawned = async || {
        actix_web::rt::spawn(async { HttpResponse::from_error(Shared::SoldOut) }).await.unwrap()
    };
    routes
        .service(resource("/plain").to(async || Err::<String, _>(Shared::SoldOut)))
        .service(resource("/nested").to(async || Err::<String, _>(Outer::Shared(Shared::SoldOut))))
        .service(resource("/located").to(async || Err::<String, _>(Located::new(Shared::SoldOut))))
        .service(resource("/pinned").to(async || Err::<String, _>(Outer::Shared(Shared::Pinned))))
        .service(resource("/chosen").to(chosen))
        .service(resource("/spawned").to(spawned))
        .service(resource("/events").to(async || HttpResponse::Ok().streaming(events())));
}

/// The same handlers under `/v1`, which has a plain layer, and under `/v2`. `outer` is around both.
async fn two_versions(outer: ErrorLayer, v2: ErrorLayer) -> [App; 2] {
    logs::start();
    let in_axum = axum::Router::new()
        .nest("/v1", axum_routes().layer(ErrorLayer::new()))
        .nest("/v2", axum_routes().layer(v2.clone()))
        .layer(outer.clone());
    let in_actix = serve_actix!(move || {
        actix_web::App::new()
            .service(actix_web::web::scope("/v1").configure(actix_routes).wrap(ErrorLayer::new()))
            .service(actix_web::web::scope("/v2").configure(actix_routes).wrap(v2.clone()))
            .wrap(outer.clone())
    });
    [App::at(serve(in_axum).await, true), App::at(in_actix, false)]
}

fn data_of(event: &str) -> Value {
    serde_json::from_str(event.split_once("data: ").unwrap().1).unwrap()
}

#[tokio::test]
async fn two_versions_share_their_handlers() {
    for app in two_versions(ErrorLayer::new(), all_as_problems()).await {
        for path in ["plain", "nested", "located", "spawned"] {
            let old = Seen::of(app.get(&format!("/v1/{path}"))).await;
            assert_eq!(old.error("code"), "sold_out", "{path}");
            assert_eq!(old.header("content-type"), Some("application/json"));

            let new = Seen::of(app.get(&format!("/v2/{path}"))).await;
            assert_eq!((new.status.as_u16(), new.header("content-type")), (409, PROBLEM), "{path}");
            assert_eq!([&new.json["code"], &new.json["request_id"]], ["sold_out", new.id()]);
            assert_eq!(logs::only("request_id", new.id())["code"], "sold_out");
        }
    }
}

#[tokio::test]
async fn an_error_in_a_stream_has_it() {
    for app in two_versions(ErrorLayer::new(), all_as_problems()).await {
        let [old, new] = [app.get("/v1/events"), app.get("/v2/events")].map(Seen::of);
        assert_eq!(data_of(&old.await.text)["error"]["code"], "sold_out");
        assert_eq!(data_of(&new.await.text)["status"], 409);
    }
    for app in both(all_as_problems()).await {
        let in_a_scope = Seen::of(app.get("/events")).await;
        let data = data_of(&in_a_scope.text);
        assert_eq!([&data["code"], &data["request_id"]], ["not_ready", in_a_scope.id()]);
    }
}

#[tokio::test]
async fn a_variant_or_a_reply_overrides_it() {
    for app in two_versions(ErrorLayer::new(), all_as_problems()).await {
        for (path, code) in [("/v2/pinned", "pinned"), ("/v2/chosen", "sold_out")] {
            let seen = Seen::of(app.get(path)).await;
            assert_eq!([seen.error("code"), seen.error("request_id")], [code, seen.id()]);
            assert_eq!(seen.error("retryable"), false);
        }
    }
}

#[tokio::test]
async fn the_nearest_layer_that_sets_it_decides() {
    let outer = ErrorLayer::new().envelope_for_all::<Anthropic>();
    for app in two_versions(outer, all_as_problems()).await {
        for path in ["plain", "spawned"] {
            let inherited = Seen::of(app.get(&format!("/v1/{path}"))).await;
            assert_eq!(inherited.json["type"], "error", "{path}");
            assert_eq!(inherited.header("request-id"), Some(inherited.id()));

            let own = Seen::of(app.get(&format!("/v2/{path}"))).await;
            assert_eq!((own.header("content-type"), own.header("request-id")), (PROBLEM, None));
        }
        assert_eq!(data_of(&Seen::of(app.get("/v1/events")).await.text)["type"], "error");
        assert_eq!(data_of(&Seen::of(app.get("/v2/events")).await.text)["status"], 409);
    }
}

#[tokio::test]
async fn failures_have_it_whether_they_are_mapped_or_not() {
    let mapping = all_as_problems().map_failures(|_: Failure| Shared::SoldOut);
    let with_both_settings = all_as_problems().envelope::<OpenAi>();
    for (layer, code) in [(with_both_settings, "not_found"), (mapping, "sold_out")] {
        for app in both(layer).await {
            let seen = Seen::of(app.get("/nowhere")).await;
            assert_eq!(seen.header("content-type"), PROBLEM);
            assert_eq!([&seen.json["status"], &seen.json["code"]], [&json!(404), &json!(code)]);
        }
    }
    let catalog = all_as_problems().catalog();
    let example: Value =
        serde_json::from_str(&catalog.get("not_found").unwrap().example()).unwrap();
    assert_eq!(example["status"], 404);
}

#[tokio::test]
async fn what_is_internal_stays_masked_and_a_wait_is_kept() {
    for app in both_with(all_as_problems(), Compression::Outside).await {
        let seen = Seen::of(app.get("/items/0").header("accept-encoding", "gzip")).await;
        assert_eq!(
            (&seen.json["code"], seen.header("retry-after")),
            (&json!("not_ready"), Some("3"))
        );
        assert!(!seen.text.contains("hunter2"));
    }
}

#[tokio::test]
async fn an_envelope_that_is_no_json_is_not_taken_for_a_failure() {
    let layers = [
        (ErrorLayer::new().envelope_for_all::<PlainText>(), "Sold out"),
        (ErrorLayer::new().envelope_for_all::<Empty>(), ""),
    ];
    for (layer, text) in layers {
        for app in two_versions(ErrorLayer::new(), layer).await {
            for path in ["/v2/plain", "/v2/spawned"] {
                let seen = Seen::of(app.get(path)).await;
                assert_eq!((seen.status.as_u16(), &*seen.text), (409, text), "{path}");
                assert_eq!(logs::only("request_id", seen.id())["code"], "sold_out");
            }
        }
    }
}

#[tokio::test]
async fn a_spawned_tasks_error_has_the_headers_of_the_envelope_that_it_is_sent_in() {
    use axum::response::IntoResponse;

    #[derive(Debug, ApiError)]
    #[api(axum, status = 409, envelope = Anthropic)]
    struct WithAnIdHeader;

    #[derive(Debug, ApiError)]
    #[api(axum, status = 409, envelope = PlainText)]
    struct InText;

    async fn spawned<E: IntoResponse + Send + 'static>(error: E) -> axum::response::Response {
        tokio::spawn(async { error.into_response() }).await.unwrap()
    }

    logs::start();
    let edit = |response: axum::response::Response| response.map(|_| axum::body::Body::from("own"));
    let routes = axum::Router::new()
        .route("/whole", axum::routing::get(|| spawned(WithAnIdHeader)))
        .route("/edited", axum::routing::get(async move || edit(spawned(WithAnIdHeader).await)))
        .route("/edited-text", axum::routing::get(async move || edit(spawned(InText).await)));
    let app = App::at(serve(routes.layer(all_as_problems())).await, true);

    let seen = Seen::of(app.get("/whole")).await;
    assert_eq!((seen.header("content-type"), seen.header("request-id")), (PROBLEM, None));
    let seen = Seen::of(app.get("/edited")).await;
    assert_eq!((&*seen.text, seen.header("request-id")), ("own", Some(seen.id())));
    let seen = Seen::of(app.get("/edited-text")).await;
    assert_eq!([&seen.text, &logs::only("request_id", seen.id())["code"]], ["own", "in_text"]);
}
