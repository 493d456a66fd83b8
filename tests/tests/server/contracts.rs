//! What a contract lists of a layer is what that layer sends, in each framework.

use apifault::ApiError;
use apifault::contract::Contract;
use apifault::envelope::Problem;
use apifault::layer::{ErrorLayer, Failure};
use apifault_tests::schemas::{fits, resolved};
use serde_json::{Value, json};

use crate::Seen;
use crate::apps::{AppError, both};

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Mapped {
    InvalidField,
    InvalidRequest,
}

fn mapped(failure: Failure) -> Option<Mapped> {
    match failure.status().as_u16() {
        _ if failure.violations().is_some() => Some(Mapped::InvalidField),
        400 | 415 => Some(Mapped::InvalidRequest),
        _ => None,
    }
}

fn spec_under(layer: &ErrorLayer) -> Value {
    let mut spec = json!({ "paths": {
        "/items/{id}": { "get": {} },
        "/orders": { "post": { "requestBody": { "content": { "application/json": {} } } } },
        "/search": { "get": { "parameters": [{ "name": "page", "in": "query" }] } },
        "/slow": { "get": {} },
    } });
    apifault::openapi::add_to_operation(
        &mut spec["paths"]["/items/{id}"]["get"],
        &AppError::catalog(),
    )
    .unwrap();
    let builder = Contract::builder("App").errors::<AppError>().layer(layer).known_codes_only(true);
    apifault::openapi::apply(&mut spec, &builder.build().unwrap()).unwrap();
    spec
}

#[tokio::test]
async fn each_answer_fits_the_schema_of_its_route_and_status() {
    let (json, large) = ("application/json", "1".repeat(2000));
    let requests = [
        ("get", "/items/{id}", "/items/seven", json, ""),
        ("get", "/items/{id}", "/items/7", json, ""),
        ("get", "/search", "/search?page=x", json, ""),
        ("get", "/slow", "/slow", json, ""),
        ("post", "/orders", "/orders", json, "{"),
        ("post", "/orders", "/orders", json, "{}"),
        ("post", "/orders", "/orders", json, &large),
        ("post", "/orders", "/orders", "text/plain", "{}"),
    ];
    let mapping = ErrorLayer::new().map_some_failures(mapped);
    let layers = [
        ErrorLayer::new(),
        mapping.clone().declared_status(true).send_request_id(false),
        mapping.clone().envelope::<Problem>(),
        // A `/v2` that shares its handlers with the first.
        mapping.envelope_for_all::<Problem>().should_retry_header(false),
    ];
    for layer in layers {
        let spec = spec_under(&layer);
        for app in both(layer).await {
            for (method, route, path, content_type, body) in requests {
                let request =
                    app.request(&method.to_uppercase(), path).header("content-type", content_type);
                let seen = Seen::of(request.body(body.to_owned())).await;
                let listed = &spec["paths"][route][method]["responses"][seen.status.as_str()];
                let listed = resolved(listed, &spec);

                let schema = &listed["content"][seen.header("content-type").unwrap()]["schema"];
                assert!(schema.is_object() && fits(&seen.json, schema, &spec), "{path}: {seen:?}");
                for name in ["x-request-id", "x-should-retry"] {
                    assert_eq!(
                        listed["headers"][name].is_object(),
                        seen.header(name).is_some(),
                        "{name}"
                    );
                }
            }
        }
    }
}
