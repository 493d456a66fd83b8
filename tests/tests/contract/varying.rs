//! What a spec says of a code whose status, code or type is chosen at run time.

#![expect(dead_code, reason = "only the catalogs are used")]

use apifault::layer::ErrorLayer;
use apifault::reference::Reference;
use apifault::{ApiError, Catalog, openapi};
use serde_json::{Value, json};

#[derive(Debug, ApiError)]
enum Gateway {
    /// The airline said no.
    #[api(status = 400)]
    Relayed(#[api(status)] u16, #[api(code)] String, #[api(type)] String),
    #[api(status = 502)]
    Broken(#[api(detail = "tries")] u8),
}

#[derive(Debug, ApiError)]
#[api(status = 401)]
struct SignedOut;

#[derive(Debug, ApiError)]
#[api(status = 401)]
struct Expired;

fn bare_spec() -> Value {
    let responses = json!({
        "200": { "description": "Fine." },
        "404": { "description": "Mine." },
        "4XX": { "description": "A page.", "content": { "text/html": {} } },
    });
    json!({
        "openapi": "3.1.0",
        "info": { "title": "t", "version": "1" },
        "paths": { "/": { "get": { "responses": responses } } },
    })
}

#[test]
fn the_example_has_no_default_that_callers_do_not_get() {
    let mut operation = json!({});
    openapi::add_to_operation(&mut operation, &Gateway::catalog()).unwrap();
    let examples = &operation["responses"]["400"]["content"]["application/json"]["examples"];
    let error = &examples["relayed"]["value"]["error"];
    assert_eq!([&error["code"], &error["type"]], ["string", "string"]);
    let page = Reference::new("", Gateway::catalog()).to_markdown();
    assert!(page.contains(r#""code": "string""#), "{page}");
}

#[test]
fn a_varying_status_is_under_each_exact_one_whenever_that_was_added() {
    let (mut plain, text) = (bare_spec(), bare_spec().to_string());
    let (mut by_utoipa, mut by_aide) =
        (serde_json::from_str(&text).unwrap(), serde_json::from_str(&text).unwrap());
    let layer = ErrorLayer::new().catalog();
    for catalog in [SignedOut::catalog(), Gateway::catalog()] {
        openapi::add_to_all(&mut plain, &catalog).unwrap();
        apifault::utoipa::add_to_all(&mut by_utoipa, &catalog);
        apifault::aide::add_to_all(&mut by_aide, &catalog);
    }
    openapi::add_rejections(&mut plain, &layer).unwrap();
    apifault::utoipa::add_rejections(&mut by_utoipa, &layer);
    apifault::aide::add_rejections(&mut by_aide, &layer);
    for spec in [plain, json!(by_utoipa), json!(by_aide)] {
        let responses = &spec["paths"]["/"]["get"]["responses"];
        assert_eq!(responses["200"], json!({ "description": "Fine." }));
        assert_eq!(apifault_tests::keys(&responses["401"]["content"]), ["application/json"]);
        for status in ["400", "401", "404", "4XX", "500", "502", "5XX"] {
            let response = &responses[status];
            assert_eq!(
                response["description"].to_string().matches("airline").count(),
                1,
                "{status}"
            );
            assert!(response["content"]["application/json"]["examples"]["relayed"].is_object());
        }
    }
}

/// The union of errors, after `share` with the first catalog alone.
fn union_of(catalogs: [Catalog; 2], form: fn(&mut Value)) -> Value {
    let mut spec = bare_spec();
    catalogs.iter().for_each(|catalog| openapi::add_to_all(&mut spec, catalog).unwrap());
    openapi::share(&mut spec, &catalogs[0]).unwrap();
    form(&mut spec);
    spec["components"]["schemas"]["ApiError"].take()
}

#[test]
fn a_discriminator_maps_every_code_or_is_left_out() {
    let fixed = union_of([SignedOut::catalog(), Expired::catalog()], |_| {});
    assert_eq!(apifault_tests::keys(&fixed["discriminator"]["mapping"]), ["expired", "signed_out"]);
    let (gateway, signed_out) = (Gateway::catalog, SignedOut::catalog);
    for catalogs in [[gateway(), signed_out()], [signed_out(), gateway()]] {
        let union = union_of(catalogs, openapi::use_one_of);
        assert_eq!(apifault_tests::keys(&union), ["oneOf"]);
    }
}
