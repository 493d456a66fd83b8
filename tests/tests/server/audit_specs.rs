//! What the audit takes a spec to list, and which specs it refuses.

use std::convert::Infallible;

use apifault::ApiError;
use apifault::audit::Audit;
use apifault::layer::ErrorLayer;
use http::{Request, Response};
use serde_json::{Value, json};
use tower::{Layer, ServiceExt, service_fn};

use crate::audit_paths::answer;

fn with_responses(responses: Value) -> Value {
    json!({ "openapi": "3.0.3", "paths": { "/": { "get": { "responses": responses } } } })
}

/// What the first finding says that the route lists.
fn finding(audit: &Audit) -> Option<String> {
    let report = audit.report();
    (!report.is_clean()).then(|| {
        report.to_string().lines().nth(1).unwrap().rsplit("   ").next().unwrap().to_owned()
    })
}

#[test]
fn the_closest_response_must_list_the_content_type() {
    let of = |media_type: &str| json!({ "content": { media_type: {} } });
    let mut spec = with_responses(json!({
        "404": { "$ref": "#/components/responses/A" },
        "409": {},
        "410": { "$ref": "common.json#/Gone" },
        "4XX": of("text/*"),
        "default": of("*/*"),
    }));
    spec["components"]["responses"] = json!({ "A": { "$ref": "#/components/responses/B" }, "B": of("application/json; charset=utf-8") });
    let cases = [
        ("GET", 404, Some("Application/JSON;x=1"), None),
        (
            "GET",
            404,
            Some("text/plain"),
            Some("it is text/plain, and its 404 lists only application/json; charset=utf-8"),
        ),
        ("HEAD", 404, None, None),
        ("GET", 409, None, None),
        (
            "GET",
            409,
            Some("text/hunter2"),
            Some("it has another content type, and its 409 lists no body"),
        ),
        ("GET", 410, Some("image/png"), None),
        ("GET", 418, Some("text/html"), None),
        ("GET", 418, None, Some("it has no content type, and its 4XX lists only text/*")),
        ("GET", 500, Some("image/png"), None),
        ("GET", 302, Some("image/png"), None),
    ];
    for (method, status, content_type, expected) in cases {
        let audit = Audit::new(&spec).unwrap();
        let response = Response::builder().status(status);
        let response =
            content_type.into_iter().fold(response, |all, value| all.header("content-type", value));
        answer(&audit, &format!("{method} /"), response);
        assert_eq!(finding(&audit).as_deref(), expected, "{status} {content_type:?}");
    }
}

#[derive(Debug, ApiError)]
#[api(status = 409)]
struct SoldOut;

async fn finding_of_a_sold_out(spec: &Value) -> Option<String> {
    let audit = Audit::new(spec).unwrap();
    let service = service_fn(async |_| {
        Ok::<_, Infallible>(SoldOut.to_response().map(http_body_util::Full::new))
    });
    audit
        .layer(ErrorLayer::new().layer(service))
        .oneshot(Request::new(String::new()))
        .await
        .unwrap();
    finding(&audit)
}

#[tokio::test]
async fn a_hand_written_schema_can_list_codes() {
    let reference = |name: &str| json!({ "$ref": format!("#/components/schemas/{name}") });
    let cases = [
        (json!({ "enum": ["sold_out"] }), None),
        (json!({ "enum": ["closed", "busy"] }), Some("its 409 lists only busy, closed")),
        (
            json!({ "oneOf": [{ "const": "busy" }, reference("Code")] }),
            Some("its 409 lists only busy"),
        ),
        (json!({ "anyOf": [{ "const": "busy" }, { "type": "string" }] }), None),
        (json!({ "enum": [409] }), None),
        (reference("Code"), None),
    ];
    for (code, expected) in cases {
        let mut spec = with_responses(
            json!({ "409": { "content": { "application/json": { "schema": reference("Body") } } } }),
        );
        spec["components"]["schemas"] = json!({
            "Body": { "allOf": [reference("Body"), { "properties": { "error": reference("Error") } }] },
            "Error": { "properties": { "code": reference("Code"), "cause": reference("Error") } },
            "Code": code,
        });
        assert_eq!(finding_of_a_sold_out(&spec).await.as_deref(), expected, "{code}");
    }
}

#[tokio::test]
async fn a_code_from_a_field_can_be_any() {
    #[derive(Debug, ApiError)]
    #[api(status = 409)]
    struct Relayed(#[api(code)] String);

    let mut spec = with_responses(json!({}));
    apifault::openapi::add_to_all(&mut spec, &Relayed::catalog()).unwrap();
    assert_eq!(finding_of_a_sold_out(&spec).await, None);
}

#[test]
fn a_spec_that_cannot_be_read_is_refused_with_the_place() {
    let circle = json!({ "$ref": "#/paths/~1/get/responses/404" });
    let many = json!({ "enum": Vec::from_iter((0..20).map(|at| at.to_string())) });
    let cases = [
        (json!("{}"), "the spec is not a JSON object"),
        (json!({}), "`paths` has no operation"),
        (json!({ "swagger": "2.0" }), "the spec is Swagger 2; write it as OpenAPI 3"),
        (json!({ "paths": { "/a": [] } }), r#"the path "/a" is not a JSON object"#),
        (json!({ "servers": [{}] }), "`servers` has a server without a `url`"),
        (
            json!({ "servers": [{ "url": "/{a}/{b}", "variables": { "a": many, "b": many } }] }),
            "`servers` has over 256 URLs, or one of over 2048 bytes",
        ),
        (
            with_responses(json!({ "404": 7 })),
            r#"the response "404" at get "/" is not a JSON object"#,
        ),
        (
            with_responses(json!({ "404": circle })),
            r##"the `$ref` "#/paths/~1/get/responses/404" in the response "404" at get "/" leads nowhere, or in a circle"##,
        ),
    ];
    for (spec, message) in cases {
        assert_eq!(Audit::new(&spec).unwrap_err().to_string(), message);
    }
}

#[tokio::test]
async fn a_spec_of_20_mb_with_a_long_chain_of_schemas_is_read() {
    let reference = |at: usize| json!({ "$ref": format!("#/components/schemas/S{at}") });
    let mut spec = with_responses(
        json!({ "409": { "content": { "application/json": { "schema": reference(0) } } } }),
    );
    let item = json!({ "get": { "description": "x".repeat(1000), "responses": { "404": {} } } });
    for at in 0..20_000 {
        spec["paths"][format!("/things/{at}/{{id}}")] = item.clone();
        spec["components"]["schemas"][format!("S{at}")] =
            json!({ "allOf": [reference(at + 1), reference(0)] });
    }
    spec["components"]["schemas"]["S20000"] =
        json!({ "properties": { "code": { "const": "busy" } } });
    assert_eq!(finding_of_a_sold_out(&spec).await.as_deref(), Some("its 409 lists only busy"));
}

#[tokio::test]
async fn a_hand_written_schema_counts_beside_the_written_codes() {
    #[derive(Debug, ApiError)]
    #[api(status = 409)]
    struct Busy;

    let schema =
        json!({ "properties": { "error": { "properties": { "code": { "const": "sold_out" } } } } });
    let mut spec = with_responses(
        json!({ "409": { "content": { "application/json": { "schema": schema } } } }),
    );
    apifault::openapi::add_to_all(&mut spec, &Busy::catalog()).unwrap();
    assert_eq!(finding_of_a_sold_out(&spec).await, None);
}

#[tokio::test]
async fn without_a_layer_no_code_is_checked_whatever_else_the_process_has() {
    let _elsewhere = ErrorLayer::new();
    let audit = Audit::new(&with_responses(json!({}))).unwrap();
    let service = service_fn(async |_| Ok::<_, Infallible>(SoldOut.to_response()));
    audit.layer(service).oneshot(Request::new(())).await.unwrap();
    assert!(audit.report().to_string().contains("  GET /   409   1 time"));
}
