//! `body(…)`, `PlainText` and `Empty`, and what is made from their catalogs.

use apifault::envelope::{Empty, Envelope, Member, Members, PlainText, WithoutRetryHeader};
use apifault::layer::ErrorLayer;
use apifault::lock::{Mode, check};
use apifault::reference::Reference;
use apifault::{ApiError, Catalog, Reply};
use apifault_tests::{http_client, serve};
use serde_json::{Value, json};

#[derive(Debug, ApiError)]
#[api(body(ok = false, "api-version" = -2, r#in = "shop", error(code, type, reason = message, more())))]
#[api(axum, status = 409)]
enum Short {
    SoldOut,
}

#[derive(Debug, ApiError)]
#[api(body(status, retryable, details, param, id = request_id), status = 422)]
struct Generic<T: std::fmt::Debug>(#[api(detail = "value")] T, #[api(param)] &'static str);

fn spec_of(catalog: &Catalog) -> Value {
    let mut spec = json!({ "paths": { "/": { "get": {} } } });
    apifault::openapi::add_to_all(&mut spec, catalog).unwrap();
    apifault::openapi::share(&mut spec, catalog).unwrap();
    spec
}

#[test]
fn a_body_has_its_members_in_order_and_no_retry_header() {
    let response = Short::SoldOut.to_response();
    assert_eq!(
        response.body(),
        concat!(
            r#"{"ok":false,"api-version":-2,"in":"shop","#,
            r#""error":{"code":"sold_out","type":"sold_out","reason":"Sold out","more":{}}}"#
        )
    );
    assert!(response.headers().keys().eq(["content-type"]));
    assert_eq!(
        Reply::new(&Generic(7, "/a")).request_id("r").to_json(),
        r#"{"status":422,"retryable":false,"details":{"value":7},"param":"/a","id":"r"}"#
    );
}

#[test]
fn a_body_is_documented_as_its_long_form_is() {
    struct Long;

    impl Envelope for Long {
        const BODY: Members =
            &[("error", Member::Object(&[("code", Member::Code), ("more", Member::Details)]))];
        const SHOULD_RETRY_HEADER: bool = false;
    }

    #[derive(Debug, ApiError)]
    #[api(envelope = Long, code = "gone", type = "gone", status = 410, message = "Gone.")]
    struct ByImpl(#[api(detail = "id")] u64);

    #[derive(Debug, ApiError)]
    #[api(body(error(code, more = details)), code = "gone", type = "gone", status = 410, message = "Gone.")]
    struct ByKey(#[api(detail = "id")] u64);

    let made = |catalog: Catalog| {
        let reference = Reference::new("Errors", catalog.clone());
        (spec_of(&catalog), reference.to_json(), reference.to_typescript())
    };
    assert_eq!(made(ByKey::catalog()), made(ByImpl::catalog()));
}

#[derive(Debug, ApiError)]
#[api(axum, utoipa, aide, envelope = PlainText, status = 404)]
enum Bare {
    /// No such page.
    NoPage,
    #[api(envelope = WithoutRetryHeader<Empty>, status = 503, retry_after = "2s")]
    Busy,
}

#[tokio::test]
async fn each_shape_passes_the_layer_and_can_be_the_layers_own() {
    async fn answer(layer: ErrorLayer, path: &str) -> (u16, Option<String>, String) {
        use axum::routing::get;
        let app = axum::Router::new()
            .route("/text", get(async || Bare::NoPage))
            .route("/empty", get(async || Bare::Busy));
        let url = serve(app.layer(layer).layer(ErrorLayer::new())).await;
        let response = http_client().get(format!("{url}{path}")).send().await.unwrap();
        assert!(!response.headers().contains_key("x-should-retry"));
        let content_type =
            response.headers().get("content-type").map(|own| own.to_str().unwrap().into());
        (response.status().as_u16(), content_type, response.text().await.unwrap())
    }

    let (layer, text) = (ErrorLayer::new, || Some("text/plain; charset=utf-8".to_owned()));
    assert_eq!(answer(layer(), "/text").await, (404, text(), "No such page.".into()));
    assert_eq!(answer(layer(), "/empty").await, (503, None, String::new()));
    assert_eq!(answer(layer().envelope::<Empty>(), "/other").await, (404, None, String::new()));
    assert_eq!(
        answer(layer().envelope::<PlainText>(), "/other").await,
        (404, text(), "Nothing is at this path.".into())
    );
    let (_, _, body) = answer(layer().envelope::<Short>(), "/other").await;
    assert!(
        body.starts_with(r#"{"ok":false,"#) && body.contains(r#""code":"not_found""#),
        "{body}"
    );
}

#[test]
fn text_is_documented_as_text_and_an_empty_body_as_none() {
    let by_utoipa = json!(<Bare as utoipa::IntoResponses>::responses());
    let mut operation = aide::openapi::Operation::default();
    apifault::aide::add_to_operation(&mut operation, &Bare::catalog());
    let shared = spec_of(&Bare::catalog())["paths"]["/"]["get"]["responses"].take();
    for responses in [by_utoipa, json!(operation.responses), shared] {
        assert!(
            responses["404"]["content"]["text/plain; charset=utf-8"].is_object(),
            "{responses}"
        );
        assert!(responses["503"]["content"].is_null(), "{responses}");
        assert!(responses["503"]["headers"]["retry-after"].is_object(), "{responses}");
    }
    let reference: Value =
        serde_json::from_str(&Reference::new("Errors", Bare::catalog()).to_json()).unwrap();
    assert_eq!(
        [0, 1].map(|at| &reference["errors"][at]["example"]),
        [&json!("No such page."), &Value::Null]
    );
}

#[test]
fn the_lock_sees_a_body_go() {
    #[derive(Debug, ApiError)]
    #[api(envelope = Empty, status = 404)]
    #[expect(dead_code, reason = "only its catalog is used")]
    enum Emptied {
        NoPage,
        #[api(status = 503, retry_after = "2s")]
        Busy,
    }

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("errors.lock");
    check(&Bare::catalog(), &file, Mode::Update).unwrap();
    check(&Bare::catalog(), &file, Mode::Verify).unwrap();
    let error = check(&Emptied::catalog(), &file, Mode::Verify).unwrap_err().to_string();
    assert!(error.contains("no_page") && !error.contains("busy"), "{error}");
}

#[test]
fn plain_text_alone_is_sent_as_text() {
    struct Text;

    impl Envelope for Text {
        const BODY: Members = &[];
        const PLAIN_TEXT: bool = true;
    }

    let response = Reply::new(&Short::SoldOut).envelope::<Text>().to_response();
    assert_eq!(response.headers()["content-type"], "text/plain; charset=utf-8");
}
