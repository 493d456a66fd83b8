//! A rejection names the part of the request at fault, and never repeats the value.

use std::collections::BTreeMap;

use apifault::Pointer;
use apifault::envelope::JsonApi;
use apifault::layer::ErrorLayer;
use apifault::reqwest::ResponseExt;
use apifault_tests::versions::in_axum;
use apifault_tests::{http_client, logs, seeded, serve};
use http_body_util::BodyExt;
use proptest::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};
use tower::ServiceExt;

use crate::Seen;
use crate::nested_apps::nested;

const SECRET: &str = "4111111111111111";

/// Refuses every text but "ok", with that text as its complaint.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Card;

impl TryFrom<String> for Card {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text == "ok" { Ok(Self) } else { Err(text) }
    }
}

#[derive(Deserialize)]
#[serde(tag = "type")]
#[expect(dead_code, reason = "it is only deserialized")]
enum Shape {
    Circle { radius: u8 },
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only deserialized")]
struct Order {
    card: Option<Card>,
    cards: Option<BTreeMap<String, Vec<Card>>>,
    shape: Option<Shape>,
    shapes: Option<Vec<Shape>>,
    #[serde(flatten)]
    more: BTreeMap<String, Card>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Server {
    Axum,
    AxumKeepingJson,
    Actix,
}

/// The body of the rejection, after checking that neither it nor the log has the secret.
fn rejected<T: serde::de::DeserializeOwned + Send + 'static>(
    server: Server,
    body: String,
) -> Value {
    logs::start();
    let answer = actix_web::rt::System::new().block_on(async {
        if server == Server::Actix {
            use actix_web::{App, test, web};
            let app = App::new()
                .default_service(web::to(async |_: web::Json<T>| ""))
                .wrap(ErrorLayer::new());
            let request =
                test::TestRequest::post().insert_header(("content-type", "application/json"));
            return test::call_and_read_body(
                &test::init_service(app).await,
                request.set_payload(body).to_request(),
            )
            .await;
        }
        let mut app =
            axum::Router::new().fallback(async |_: axum::Json<T>| "").layer(ErrorLayer::new());
        if server == Server::AxumKeepingJson {
            app = app.layer(axum::middleware::map_request(apifault::axum::keep_json));
        }
        let request =
            http::Request::post("/").header("content-type", "application/json").body(body);
        app.oneshot(request.unwrap()).await.unwrap().collect().await.unwrap().to_bytes()
    });
    let error = serde_json::from_slice::<Value>(&answer).unwrap()["error"].take();
    let event = logs::only("request_id", error["request_id"].as_str().unwrap());
    assert!(!format!("{error} {event:?}").contains(SECRET), "{server:?}: {error}");
    error
}

#[test]
fn a_types_own_words_are_not_taken_for_a_path() {
    let complaint = format!("bad card number {SECRET}: invalid length 15, expected 16");
    for server in [Server::Axum, Server::AxumKeepingJson, Server::Actix] {
        let field =
            rejected::<Order>(server, json!({ "card": complaint, "shape": null }).to_string());
        assert_eq!(field["param"], "/card");
        assert_eq!(field["message"], "The request body is not valid: /card: is not valid");
        for root in [
            rejected::<Card>(server, json!(complaint).to_string()),
            rejected::<Card>(server, json!(format!("x{SECRET}: bad")).to_string()),
            rejected::<Order>(server, json!({ "flattened": complaint }).to_string()),
        ] {
            assert_eq!([&root["param"], &root["message"]], ["", "The request body is not valid."]);
        }
    }
}

#[test]
fn a_key_with_a_space_is_found() {
    for server in [Server::Axum, Server::AxumKeepingJson, Server::Actix] {
        let body = json!({ "cards": { "my wallet": ["bad", "ok"] } });
        assert_eq!(rejected::<Order>(server, body.to_string())["param"], "/cards/my wallet/0");
        let error =
            rejected::<BTreeMap<String, u8>>(server, json!({ "my key": SECRET }).to_string());
        assert_eq!(error["param"], "/my key");
    }
}

#[test]
fn a_key_with_a_colon_does_not_put_the_blame_on_its_neighbour() {
    type Maps = BTreeMap<String, BTreeMap<String, u8>>;
    for (server, pointer) in
        [(Server::Axum, "/@m"), (Server::AxumKeepingJson, "/@m/a: b"), (Server::Actix, "/@m/a: b")]
    {
        let body = json!({ "@m": { "a": 1, "a: b": SECRET } });
        assert_eq!(rejected::<Maps>(server, body.to_string())["param"], pointer);
    }
}

#[test]
fn a_tagged_enums_missing_field_is_not_put_in_its_parent() {
    let circle = json!({ "type": "Circle" });
    for (server, last) in [
        (Server::Axum, "/shape/radius"),
        (Server::AxumKeepingJson, "/shape/radius"),
        (Server::Actix, ""),
    ] {
        assert_eq!(
            rejected::<Order>(server, json!({ "shape": circle }).to_string())["param"],
            last
        );
        assert_eq!(
            rejected::<Order>(server, json!({ "shapes": [circle] }).to_string())["param"],
            "/shapes/0/radius"
        );
    }
}

fn complaint() -> impl Strategy<Value = String> {
    let pieces =
        ["bad ", "card", ": ", ".", "[0]", "invalid length 15", " at line 1 column 2", SECRET];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 1..6)
        .prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_pointer_is_right_or_above_the_right_one(
        key in "[ab .:/~\\[\\]0é\"]{0,6}",
        complaint in complaint(),
        (before, after) in (0..2_usize, 0..2_usize),
        is_flattened: bool,
        is_pretty: bool,
    ) {
        let (body, right) = if is_flattened {
            (json!({ &key: complaint }), Pointer::root().join(&key))
        } else {
            let cards = [vec!["ok"; before], vec![&*complaint], vec!["ok"; after]].concat();
            (json!({ "cards": { &key: cards } }), Pointer::root().join("cards").join(&key).join(before))
        };
        let body = if is_pretty { format!("{body:#}") } else { body.to_string() };
        // From axum's text alone, these cannot be told from a path's own punctuation, or from a path.
        let is_plain = !is_flattened && !key.contains(['.', ':', '[']);
        for server in [Server::AxumKeepingJson, Server::Actix].into_iter().chain(is_plain.then_some(Server::Axum)) {
            let error = rejected::<Order>(server, body.clone());
            let pointer = error["param"].as_str().unwrap();
            prop_assert!(format!("{right}/").starts_with(&format!("{pointer}/")), "{server:?}: {pointer}");
            // serde_json takes a position at the end of a complaint for the real one.
            if server != Server::Actix && !is_flattened && !complaint.contains("column") {
                prop_assert_eq!(pointer, right.as_str(), "{:?}", server);
            }
        }
    }
}

#[tokio::test]
async fn a_query_or_path_parameter_is_named_as_data() {
    for app in nested(ErrorLayer::new(), ErrorLayer::new()).await {
        for (path, name, place) in [
            ("/pages/a/1?page=x", "page", "query"),
            (
                "/pages/a/1?pa%67e=1&exact=1",
                if app.names_the_field() { "exact" } else { "" },
                "query",
            ),
            ("/pages/a/1?exact=true", "page", "query"),
            ("/pages/a/1?page=1&page=2", "page", "query"),
            ("/pages/a/1?page=&exact=true", "page", "query"),
            ("/pages/a/999?page=1", "shelf", "path"),
            ("/v2/items/x", "id", "path"),
        ] {
            let seen = Seen::of(app.get(path)).await;
            let expected = match name {
                "" => [Value::Null, Value::Null],
                name => [json!(format!("/{name}")), json!({ "parameter": name, "in": place })],
            };
            assert_eq!(
                [seen.error("param"), seen.error("details")],
                expected.each_ref(),
                "{path}: {seen:?}"
            );
        }
    }
}

#[tokio::test]
async fn an_item_of_a_list_in_a_query_names_its_parameter() {
    type Lists = axum_extra::extract::Query<BTreeMap<String, Vec<u8>>>;
    let url =
        serve(axum::Router::new().fallback(async |_: Lists| "").layer(ErrorLayer::new())).await;
    for (query, name) in [("id=1&ids=1&ids=x", "ids"), ("ids[]=1&ids[]=x", "ids[]")] {
        let seen = Seen::of(http_client().get(format!("{url}/?{query}"))).await;
        assert_eq!(seen.error("details"), &json!({ "parameter": name, "in": "query" }), "{seen:?}");
    }
}

#[tokio::test]
async fn json_api_has_a_pointer_only_for_the_body() {
    for app in nested(ErrorLayer::new().envelope::<JsonApi>(), ErrorLayer::new()).await {
        let source = async |request| Seen::of(request).await.json["errors"][0]["source"].take();
        assert_eq!(source(app.get("/pages/a/1?page=x")).await, json!({ "parameter": "page" }));
        assert_eq!(source(app.get("/pages/a/999?page=1")).await, Value::Null);
        let form = app.request("POST", "/counts").body("");
        let form = form.header("content-type", "application/x-www-form-urlencoded");
        assert_eq!(source(form).await, json!({ "pointer": "/count" }));

        let response = app.get("/pages/a/1?page=x").send().await.unwrap();
        assert_eq!(response.error_for_api().await.unwrap_err().param(), Some("/page"));
    }
}

#[tokio::test]
async fn a_form_rejection_says_it_once() {
    for app in nested(ErrorLayer::new(), ErrorLayer::new()).await {
        let request = app
            .request("POST", "/counts")
            .header("content-type", "application/x-www-form-urlencoded");
        let fault = if app.names_the_field() { ": /count: is not valid" } else { "." };
        let expected = format!("The request body is not valid{fault}");
        assert_eq!(Seen::of(request.body("count=x")).await.error("message"), &expected);
    }
}

#[tokio::test]
async fn axum_is_read_alike_where_the_layer_is_told_no_route() {
    use axum::extract::{Form, Query};

    #[derive(Deserialize)]
    #[expect(dead_code, reason = "it is only deserialized")]
    struct Page {
        page: u8,
    }

    let handler = async |_: Query<Page>, _: Form<BTreeMap<String, Card>>| "";
    let router = axum::Router::new().fallback(handler);
    let around = || tower::ServiceBuilder::new().layer(ErrorLayer::new());
    // This gives the layer a body of another type.
    let traced = around().layer(tower_http::trace::TraceLayer::new_for_http());
    for router in [
        axum::Router::new().fallback_service(around().service(router.clone())),
        axum::Router::new().fallback_service(traced.service(router.clone())),
        router.layer(ErrorLayer::new()),
    ] {
        let url = serve(router).await;
        let post = |query: &str| {
            let request = http_client().post(format!("{url}/?{query}"));
            let request = request.header("content-type", "application/x-www-form-urlencoded");
            Seen::of(request.body(format!("card=x{SECRET}:+bad")))
        };
        assert_eq!(post("page=x").await.error("param"), "/page");
        // The type's own words look like a field's name.
        let of_the_form = post("page=1").await;
        assert!(of_the_form.status == 422 && !of_the_form.text.contains(SECRET), "{of_the_form:?}");
    }
}

#[tokio::test]
async fn a_wildcard_and_a_parameter_of_an_outer_router_are_named() {
    let handler = axum::routing::get(async |_: axum::extract::Path<(u8, bool)>| "");
    let files = axum::Router::new().route(&in_axum("/files/{*rest}"), handler);
    let router = axum::Router::new().nest(&in_axum("/shelves/{shelf}"), files);
    let url = serve(router.layer(ErrorLayer::new())).await;
    for (path, name) in [("x/files/true", "/shelf"), ("1/files/a/b", "/rest")] {
        let seen = Seen::of(http_client().get(format!("{url}/shelves/{path}"))).await;
        assert_eq!(seen.error("param"), name);
    }
}

#[tokio::test]
async fn a_rejected_path_or_query_value_is_not_logged() {
    #[derive(Deserialize)]
    #[expect(dead_code, reason = "it is only deserialized")]
    struct Payment {
        card: Card,
    }

    logs::start();
    let router = {
        use axum::extract::{Path, Query};
        use axum::routing::get;
        axum::Router::new()
            .route(&in_axum("/reset/{token}"), get(async |_: Path<u8>| ""))
            .route(&in_axum("/pair/{a}/{b}"), get(async |_: Path<(Card, Card)>| ""))
            .route("/pay", get(async |_: Query<Payment>| ""))
    };
    let around_the_router = tower::Layer::layer(&ErrorLayer::new(), router.clone());
    let routers =
        [router.layer(ErrorLayer::new()), axum::Router::new().fallback_service(around_the_router)];
    let actix = async |has_own_handlers: bool| {
        use actix_web::error::ErrorBadRequest;
        use actix_web::web::{Path, PathConfig, Query, QueryConfig, get};
        let mut app = actix_web::App::new();
        if has_own_handlers {
            app = app
                .app_data(PathConfig::default().error_handler(|error, _| ErrorBadRequest(error)))
                .app_data(QueryConfig::default().error_handler(|error, _| ErrorBadRequest(error)));
        }
        let app = app
            .route("/reset/{token}", get().to(async |_: Path<u8>| ""))
            .route("/pair/{a}/{b}", get().to(async |_: Path<(Card, Card)>| ""))
            .route("/pay", get().to(async |_: Query<Payment>| ""));
        actix_web::test::init_service(app.wrap(ErrorLayer::new())).await
    };
    let logged = |body: &[u8]| {
        let body: Value = serde_json::from_slice(body).unwrap();
        logs::only("request_id", body["error"]["request_id"].as_str().unwrap())["error"].clone()
    };
    for (start, expected) in [
        ("/reset/", "The path parameter `token` is not valid."),
        ("/pair/ok/", "A path parameter is not valid."),
        ("/pay?card=", "The query parameter `card` is not valid."),
    ] {
        let (path, mut texts) = (format!("{start}{SECRET}"), Vec::new());
        for router in routers.clone() {
            let response = router.oneshot(http::Request::get(&path).body(String::new()).unwrap());
            texts.push(logged(&response.await.unwrap().collect().await.unwrap().to_bytes()));
        }
        for app in [actix(false).await, actix(true).await] {
            let request = actix_web::test::TestRequest::with_uri(&path).to_request();
            texts.push(logged(&actix_web::test::call_and_read_body(&app, request).await));
        }
        assert!(texts.iter().any(|text| text == expected), "{texts:?}");
        assert!(texts.iter().all(|text| !text.contains(SECRET)), "{texts:?}");
    }
}

#[tokio::test]
async fn an_error_handler_in_actix_does_not_bring_the_value_back() {
    use actix_web::error::ErrorUnprocessableEntity as Unprocessable;
    use actix_web::test::{TestRequest, call_and_read_body_json, init_service};
    use actix_web::web::{Form, FormConfig, Json, JsonConfig, post};

    logs::start();
    let app = actix_web::App::new()
        .app_data(JsonConfig::default().error_handler(|error, _| Unprocessable(error)))
        .app_data(FormConfig::default().error_handler(|error, _| Unprocessable(error)))
        .route("/json", post().to(async |_: Json<Vec<u8>>| ""))
        .route("/x-www-form-urlencoded", post().to(async |_: Form<BTreeMap<String, Card>>| ""));
    let app = init_service(app.wrap(ErrorLayer::new())).await;
    for (format, body, message) in [
        ("json", format!("[{SECRET}]"), "The request body is not valid: expected u8"),
        ("json", "[1,]".into(), "Json deserialize error: trailing comma at line 1 column 4"),
        ("x-www-form-urlencoded", format!("card={SECRET}"), "The request body is not valid."),
    ] {
        let request = TestRequest::post().uri(&format!("/{format}")).set_payload(body);
        let request = request.insert_header(("content-type", format!("application/{format}")));
        let answer: Value = call_and_read_body_json(&app, request.to_request()).await;
        assert_eq!(answer["error"]["message"], message);
        let event = logs::only("request_id", answer["error"]["request_id"].as_str().unwrap());
        assert_eq!(event["status"], "422");
        assert!(!format!("{answer} {event:?}").contains(SECRET), "{answer} {event:?}");
    }
}
