use std::time::Duration;

use apifault::catalog::{CodeList, Only};
use apifault::{ApiError, Catalog, RateLimit};
use apifault_examples::anthropic::Anthropic;
use apifault_tests::{body_of, keys};
use serde_json::{Value, json};

#[derive(Debug, ApiError)]
#[api(axum, utoipa, aide, codes = Code)]
#[expect(dead_code, reason = "only the catalog is used")]
enum Shop {
    /// No <such> item.
    #[api(status = 404)]
    NoItem,
    #[api(status = 404)]
    NoOrder,
    #[api(status = 429, header("link", "<a>"))]
    Limited(#[api(retry_after)] Duration, #[api(rate_limit)] RateLimit),
}

#[derive(Debug, ApiError)]
#[expect(dead_code, reason = "only the catalog is used")]
enum Common {
    #[api(status = 404)]
    NoTenant,
    #[api(status = 401)]
    SignedOut,
}

struct ShowItem;

impl CodeList<Shop> for ShowItem {
    const CODES: &[Code] = &[Code::NoItem];
}

/// The paths `/all` and `/one` with the common errors added twice, from utoipa and from aide.
fn paths(common: &Catalog) -> [Value; 2] {
    #[utoipa::path(get, path = "/all", responses(Shop))]
    async fn all() -> Result<(), Shop> {
        Ok(())
    }

    #[utoipa::path(get, path = "/one", responses(Only<Shop, ShowItem>))]
    async fn one() -> Result<(), Only<Shop, ShowItem>> {
        Ok(())
    }

    #[derive(utoipa::OpenApi)]
    #[openapi(paths(all, one))]
    struct Api;

    let (mut by_utoipa, mut by_aide) =
        (<Api as utoipa::OpenApi>::openapi(), aide::openapi::OpenApi::default());
    let router =
        aide::axum::ApiRouter::<()>::new().api_route("/all", aide::axum::routing::get(all));
    let _ = router.api_route("/one", aide::axum::routing::get(one)).finish_api(&mut by_aide);
    for _ in 0..2 {
        apifault::utoipa::add_to_all(&mut by_utoipa, common);
        apifault::aide::add_to_all(&mut by_aide, common);
    }
    [json!(by_utoipa)["paths"].take(), json!(by_aide)["paths"].take()]
}

fn content<'a>(paths: &'a Value, path: &str, status: &str) -> &'a Value {
    &paths[path]["get"]["responses"][status]["content"]["application/json"]
}

#[test]
fn one_response_for_each_status_lists_its_codes() {
    for paths in paths(&Common::catalog()) {
        let responses = &paths["/all"]["get"]["responses"];
        assert_eq!(
            responses["404"]["description"],
            "- `no_item`: No &lt;such&gt; item.\n- `no_order`: No order\n- `no_tenant`: No tenant"
        );
        let content = content(&paths, "/all", "404");
        assert_eq!(keys(&content["examples"]), ["no_item", "no_order", "no_tenant"]);
        assert_eq!(content["examples"]["no_item"]["value"], body_of(&Shop::NoItem));

        let error = &content["schema"]["properties"]["error"];
        let codes = json!([{ "type": "string", "enum": ["no_item", "no_order", "no_tenant"] }, { "type": "string" }]);
        assert_eq!(error["properties"]["code"]["anyOf"], codes);
        assert_eq!(error["required"], json!(["code", "type", "message", "retryable"]));
        assert_eq!(keys(&error["properties"]["details"]), ["description"]);
    }
}

#[test]
fn headers_are_documented_where_they_are_sent() {
    let limited =
        Shop::Limited(Duration::from_millis(1), RateLimit::resetting_in(1, 0, Duration::ZERO));
    let sent = apifault::Reply::new(&limited).request_id("r").to_response();
    let mut sent: Vec<_> = sent
        .headers()
        .keys()
        .map(|name| name.as_str())
        .filter(|name| *name != "content-type")
        .collect();
    sent.sort_unstable();
    for paths in paths(&Common::catalog()) {
        let responses = &paths["/all"]["get"]["responses"];
        assert_eq!(keys(&responses["429"]["headers"]), sent);
        assert_eq!(keys(&responses["401"]["headers"]), ["x-request-id", "x-should-retry"]);
    }
}

#[test]
fn a_route_lists_only_its_own_codes_and_the_common_ones() {
    for paths in paths(&Common::catalog()) {
        assert_eq!(keys(&content(&paths, "/one", "404")["examples"]), ["no_item", "no_tenant"]);
        assert_eq!(keys(&content(&paths, "/one", "401")["examples"]), ["signed_out"]);
        assert!(content(&paths, "/one", "429").is_null());
    }
}

#[test]
fn a_custom_envelope_has_its_own_schema_beside_another() {
    for paths in paths(&Common::catalog().in_envelope::<Anthropic>()) {
        let schema = &content(&paths, "/all", "401")["schema"];
        assert_eq!(schema["properties"]["type"]["enum"], json!(["error"]));
        assert_eq!(
            schema["properties"]["error"]["properties"]["type"]["anyOf"][0]["enum"],
            json!(["signed_out"])
        );
        assert!(paths["/all"]["get"]["responses"]["401"]["headers"]["request-id"].is_object());
        assert_eq!(content(&paths, "/all", "404")["schema"]["anyOf"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn a_response_written_by_hand_is_kept() {
    #[derive(utoipa::ToSchema)]
    #[expect(dead_code, reason = "only the schema is used")]
    struct Own {
        anything: Value,
        list: Vec<Value>,
        map: std::collections::HashMap<String, Value>,
        maybe: Option<u8>,
    }

    #[utoipa::path(get, path = "/", responses((status = 404, description = "By hand.", body = inline(Own), links(("next" = (operation_id = "other"))), example = json!("gone"))))]
    #[expect(dead_code, reason = "only the operation is used")]
    fn by_hand() {}

    let mut operation = <__path_by_hand as utoipa::Path>::operation();
    let own = json!(operation)["responses"]["404"]["content"]["application/json"].take();
    apifault::utoipa::add_to_operation(&mut operation, &Common::catalog());
    let response = &json!(operation)["responses"]["404"];
    assert_eq!(keys(&response["links"]), ["next"]);
    assert_eq!(response["description"], "By hand.\n- `no_tenant`: No tenant");
    assert_eq!(response["content"]["application/json"]["schema"]["anyOf"][0], own["schema"]);
    assert_eq!(
        keys(&response["content"]["application/json"]["examples"]),
        ["example", "no_tenant"]
    );
}
