//! What a spec says of awkward types and statuses.

#![expect(dead_code, reason = "only the catalogs are used")]

use apifault::layer::ErrorLayer;
use apifault::{ApiError, openapi};
use apifault_tests::keys;
use serde::Serialize;
use serde_json::{Value, json};

mod order {
    #[derive(Debug, serde::Serialize, utoipa::ToSchema)]
    pub enum Status {
        Paid,
    }
}

mod parcel {
    #[derive(Debug, serde::Serialize, utoipa::ToSchema)]
    pub struct Status {
        pub depot: String,
    }

    #[derive(Debug, serde::Serialize, utoipa::ToSchema)]
    pub struct Parcel {
        pub status: Status,
    }
}

#[test]
fn two_types_of_one_name_get_no_schema_rather_than_a_wrong_one() {
    use order::Status;
    use parcel::Parcel;

    #[derive(Debug, Serialize, utoipa::ToSchema)]
    struct Order {
        status: Status,
        parcel: Parcel,
    }

    #[derive(Debug, ApiError)]
    #[api(status = 409)]
    struct Stuck(#[api(details)] Order);

    let schema = Stuck::catalog().get("stuck").unwrap().details()[0].schema();
    assert_eq!(schema["properties"]["status"], json!({}));
    assert_eq!(schema["properties"]["parcel"]["properties"]["status"], json!({}));
}

#[test]
fn an_integer_that_does_not_fit_32_bits_says_so() {
    #[derive(Debug, Serialize, schemars::JsonSchema)]
    struct Count(u32);

    #[derive(Debug, ApiError)]
    #[api(status = 404)]
    struct Missing(
        #[api(detail = "a")] u64,
        #[api(detail = "b")] Option<i64>,
        #[api(detail = "c")] Box<u32>,
        #[api(detail = "d")] Count,
        #[api(detail = "e")] i32,
    );

    let details = Missing::catalog().get("missing").unwrap().details();
    let formats: Value = details.iter().map(|detail| detail.schema()["format"].take()).collect();
    assert_eq!(formats, json!(["int64", "int64", "int64", "int64", null]));
}

#[test]
fn a_status_that_varies_is_under_both_classes() {
    #[derive(Debug, ApiError)]
    #[api(axum, utoipa, aide, status = 502)]
    struct Upstream(#[api(status)] u16);

    let mut plain = json!({});
    openapi::add_to_operation(&mut plain, &Upstream::catalog()).unwrap();
    let handler = aide::axum::routing::get(async || Upstream(404));
    let mut spec = aide::openapi::OpenApi::default();
    let _ = aide::axum::ApiRouter::<()>::new().api_route("/", handler).finish_api(&mut spec);
    for responses in [
        plain["responses"].take(),
        json!(<Upstream as utoipa::IntoResponses>::responses()),
        json!(spec)["paths"]["/"]["get"]["responses"].take(),
    ] {
        assert_eq!(keys(&responses), ["4XX", "502", "5XX"]);
    }
}

#[test]
fn a_route_gets_only_the_rejections_that_it_can_have() {
    let listed = |place: &str| json!([{ "name": "id", "in": place, "required": true, "schema": { "type": "integer" } }]);
    let body = json!({ "content": {} });
    let (of_parameters, of_a_body) = ("400 404 500", "400 413 415 422 500");
    let routes = [
        ("/bare", json!({ "post": {} }), "500"),
        ("/empty-list", json!({ "post": { "parameters": [] } }), "500"),
        ("/body", json!({ "post": { "requestBody": body } }), of_a_body),
        ("/query", json!({ "post": { "parameters": listed("query") } }), of_parameters),
        ("/shared", json!({ "parameters": listed("query"), "post": {} }), of_parameters),
        ("/listed/{id}", json!({ "post": { "parameters": listed("path") } }), of_parameters),
        ("/unlisted/{id}", json!({ "post": {} }), of_parameters),
        ("/rest/{*rest}", json!({ "post": {} }), of_parameters),
        ("/both/{id}", json!({ "post": { "requestBody": body } }), "400 404 413 415 422 500"),
    ];
    let mut plain = json!({ "openapi": "3.1.0", "info": { "title": "t", "version": "1" } });
    for (path, item, _) in &routes {
        plain["paths"][path] = item.clone();
        plain["paths"][path]["post"]["responses"] = json!({});
    }
    let (text, catalog) = (plain.to_string(), ErrorLayer::new().catalog());
    let (mut by_utoipa, mut by_aide) =
        (serde_json::from_str(&text).unwrap(), serde_json::from_str(&text).unwrap());
    openapi::add_rejections(&mut plain, &catalog).unwrap();
    apifault::utoipa::add_rejections(&mut by_utoipa, &catalog);
    apifault::aide::add_rejections(&mut by_aide, &catalog);
    for (library, spec) in
        [("plain", plain), ("utoipa", json!(by_utoipa)), ("aide", json!(by_aide))]
    {
        for (path, _, expected) in &routes {
            let statuses = keys(&spec["paths"][path]["post"]["responses"]).join(" ");
            assert_eq!(statuses, *expected, "{path} in {library}");
        }
    }
}
