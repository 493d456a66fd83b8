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
    let _: axum::Router =
        aide::axum::ApiRouter::new().api_route("/", handler).finish_api(&mut spec);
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
    let id =
        json!([{ "name": "id", "in": "path", "required": true, "schema": { "type": "integer" } }]);
    let mut plain = json!({
        "openapi": "3.1.0",
        "info": { "title": "t", "version": "1" },
        "paths": {
            "/items": { "get": { "responses": {} }, "post": { "requestBody": { "content": {} }, "responses": {} } },
            "/items/{id}": { "get": { "parameters": id, "responses": {} } },
        },
    });
    let (text, catalog) = (plain.to_string(), ErrorLayer::new().catalog());
    let (mut by_utoipa, mut by_aide) =
        (serde_json::from_str(&text).unwrap(), serde_json::from_str(&text).unwrap());
    openapi::add_rejections(&mut plain, &catalog).unwrap();
    apifault::utoipa::add_rejections(&mut by_utoipa, &catalog);
    apifault::aide::add_rejections(&mut by_aide, &catalog);
    for spec in [plain, json!(by_utoipa), json!(by_aide)] {
        let statuses = |path: &str, method: &str| keys(&spec["paths"][path][method]["responses"]);
        assert_eq!(statuses("/items", "get"), ["500"]);
        assert_eq!(statuses("/items", "post"), ["400", "413", "415", "422", "500"]);
        assert_eq!(statuses("/items/{id}", "get"), ["400", "404", "500"]);
    }
}
