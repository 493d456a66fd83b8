//! What `apply` makes of a spec.

use apifault::contract::{Contract, ContractBuilder};
use apifault::envelope::Problem;
use apifault::layer::ErrorLayer;
use apifault::{ApiError, openapi};
use apifault_examples::Service;
use apifault_tests::schemas::resolved;
use apifault_tests::{body_of, keys, logs};
use serde_json::{Value, json};

use crate::specs::{admits, applied, listed, response, spec_of};

#[apifault::sets(FindError(NoItem), OrderError(..FindError, Delisted, NoCredit))]
#[derive(Debug, ApiError)]
enum Shop {
    #[api(status = 404)]
    NoItem {
        #[api(detail)]
        id: u32,
    },
    #[api(status = 404)]
    Delisted,
    #[api(status = 404)]
    NoOrder,
    #[api(status = 402)]
    NoCredit(#[api(detail = "needed")] u32),
}

#[derive(Debug, ApiError)]
#[api(status = 401)]
struct SignedOut;

fn shop() -> ContractBuilder {
    Contract::builder("Shop").errors::<Shop>().secured::<SignedOut>()
}

fn route(mut operation: Value) -> Value {
    operation["responses"]["200"] = json!({ "description": "OK" });
    json!({ "get": operation })
}

fn two_routes(contract: &Contract) -> [Value; 3] {
    let spec = spec_of(json!({ "/find": route(json!({})), "/order": route(json!({})) }));
    applied(&spec, &[("/find", FindError::catalog()), ("/order", OrderError::catalog())], contract)
}

#[test]
fn credentials_are_needed_as_openapi_defines_it() {
    let key = json!([{ "key": [] }]);
    let cases = [
        (None, None, false),
        (Some(&key), None, true),
        (None, Some(key.clone()), true),
        (Some(&key), Some(json!([])), false),
        (Some(&key), Some(json!([{ "key": [] }, {}])), false),
    ];
    for (of_the_spec, own, is_secured) in cases {
        let members = own.map_or(json!({}), |own| json!({ "security": own }));
        let mut spec = spec_of(json!({ "/": route(members) }));
        if let Some(security) = of_the_spec {
            spec["security"] = security.clone();
        }
        // aide does not write an empty list, so that its route does ask for credentials.
        let is_lost_by_aide = spec["paths"]["/"]["get"]["security"] == json!([]);
        for spec in
            &applied(&spec, &[], &shop().build().unwrap())[..3 - usize::from(is_lost_by_aide)]
        {
            assert_eq!(
                listed(spec, "get /"),
                if is_secured { "200; 401 signed_out" } else { "200" }
            );
        }
    }
}

#[test]
fn a_schema_has_only_the_codes_of_its_route_and_status() {
    let mut newer = body_of(&Shop::Delisted);
    newer["error"]["code"] = "newer".into();
    let mut mistyped = body_of(&Shop::NoItem { id: 7 });
    mistyped["error"]["details"]["id"] = "seven".into();
    let [item, no_shop, order, credit] =
        [Shop::NoItem { id: 7 }, Shop::Delisted, Shop::NoOrder, Shop::NoCredit(1)]
            .map(|one| body_of(&one));
    let bodies = [item, no_shop, order, credit, newer, mistyped];
    let admitted = |spec, route| bodies.each_ref().map(|body| admits(spec, route, "404", body));

    let exact = two_routes(&shop().known_codes_only(true).build().unwrap());
    for spec in &exact {
        assert_eq!(admitted(spec, "get /find"), [true, false, false, false, false, false]);
        assert_eq!(admitted(spec, "get /order"), [true, true, false, false, false, false]);
    }
    for spec in two_routes(&shop().build().unwrap()) {
        assert_eq!(listed(&spec, "get /order"), "200; 402 no_credit; 404 delisted no_item");
        assert!(admits(&spec, "get /order", "404", &bodies[4]));
        let choices = &spec["components"]["schemas"]["NoItemOrDelistedApiError"]["anyOf"];
        let names = choices
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["$ref"].as_str().unwrap().rsplit('/').next());
        assert!(names.flatten().eq(["NoItemError", "DelistedError", "NewerApiError"]));
    }
}

#[test]
fn what_is_written_by_hand_stays() {
    let own = json!({ "type": "object", "description": "Ours.", "required": ["legacy"] });
    let written = json!({ "responses": {
        "404": {
            "description": "The item is not there.",
            "headers": { "x-shard": { "schema": { "type": "string" }, "style": "simple" } },
            "content": { "application/json": { "schema": { "$ref": "#/components/schemas/Legacy" } } },
        },
        "401": { "$ref": "#/components/responses/Locked" },
        "418": { "description": "A teapot." },
    }, "security": [{ "key": [] }] });
    let mut spec = spec_of(json!({ "/": route(written) }));
    spec["components"] = json!({ "schemas": { "Legacy": own }, "responses": { "Locked": { "description": "Sign in." } } });

    for spec in applied(
        &spec,
        &[("/", FindError::catalog())],
        &shop().known_codes_only(true).build().unwrap(),
    ) {
        let text = |status| response(&spec, "get /", status)["description"].as_str().unwrap();
        assert_eq!(text("404"), "The item is not there.\n- `no_item`: No item");
        assert_eq!(text("401"), "Sign in.\n- `signed_out`: Signed out");
        assert_eq!(text("418"), "A teapot.");
        assert_eq!(spec["components"]["responses"]["Locked"], json!({ "description": "Sign in." }));
        assert!(response(&spec, "get /", "404")["headers"]["x-shard"].is_object());
        for body in [json!({ "legacy": 1 }), body_of(&Shop::NoItem { id: 7 })] {
            assert!(admits(&spec, "get /", "404", &body), "{body}");
        }
    }
}

#[test]
fn a_published_schema_keeps_its_name_and_wording() {
    let own = json!({ "type": "object", "description": "Ours." });
    let reference = json!({ "$ref": "#/components/schemas/ErrorResponse" });
    let written = json!({ "description": "Gone.", "content": { "application/json": { "schema": reference } } });
    let old = route(json!({ "responses": { "404": written } }));
    let mut spec = spec_of(json!({ "/order": route(json!({})), "/old": old }));
    let catalogs = [("/order", OrderError::catalog()), ("/old", FindError::catalog())];
    spec["components"] = json!({ "schemas": { "ErrorResponse": own } });

    for spec in applied(&spec, &catalogs, &shop().body_schema("ErrorResponse").build().unwrap()) {
        assert_eq!(spec["components"]["schemas"], json!({ "ErrorResponse": own }));
        for (route, status) in [("get /order", "404"), ("get /order", "402"), ("get /old", "404")] {
            assert_eq!(
                response(&spec, route, status)["content"]["application/json"]["schema"],
                reference
            );
        }
    }
    for spec in two_routes(&shop().body_schema("ErrorResponse").build().unwrap()) {
        assert_eq!(keys(&spec["components"]["schemas"]), ["ErrorResponse"]);
        assert!(admits(&spec, "get /order", "402", &body_of(&Shop::NoCredit(1))));
    }
}

#[test]
fn only_the_headers_that_are_sent_are_listed() {
    let renamed = ErrorLayer::new().request_id_header(http::HeaderName::from_static("x-trace"));
    let cases: [(_, &[_]); 4] = [
        (shop(), &["x-should-retry"]),
        (shop().layer(&ErrorLayer::new()), &["x-request-id", "x-should-retry"]),
        (shop().layer(&renamed.should_retry_header(false)), &["x-trace"]),
        (shop().layer(&ErrorLayer::new().send_request_id(false)), &["x-should-retry"]),
    ];
    for (builder, expected) in cases {
        for spec in two_routes(&builder.build().unwrap()) {
            assert_eq!(keys(&response(&spec, "get /find", "404")["headers"]), expected);
        }
    }
}

#[test]
fn with_one_envelope_for_all_no_code_is_in_another() {
    let contract = shop().layer(&ErrorLayer::new().envelope_for_all::<Problem>()).build().unwrap();
    for spec in two_routes(&contract) {
        for status in ["402", "404", "500"] {
            assert_eq!(
                keys(&response(&spec, "get /order", status)["content"]),
                ["application/problem+json"]
            );
        }
    }
    assert!(contract.catalog().iter().all(|entry| entry.example().contains(r#""title""#)));
}

#[test]
fn a_code_whose_status_varies_is_under_each_error_status() {
    #[derive(Debug, ApiError)]
    #[api(status = 502)]
    struct Relayed(#[api(status)] u16);

    let members =
        json!({ "security": [{ "key": [] }], "responses": { "410": { "description": "Gone." } } });
    let spec = spec_of(json!({ "/": route(members) }));
    for spec in
        applied(&spec, &[("/", Relayed::catalog())], &shop().errors::<Relayed>().build().unwrap())
    {
        let expected =
            "200; 401 relayed signed_out; 410 relayed; 4XX relayed; 502 relayed; 5XX relayed";
        assert_eq!(listed(&spec, "get /"), expected);
    }
}

#[test]
fn a_code_that_the_contract_lacks_stays_and_is_logged() {
    logs::start();
    let contract = Contract::builder("Shop").errors::<FindError>().build().unwrap();
    for spec in two_routes(&contract) {
        assert_eq!(listed(&spec, "get /order"), "200; 402 no_credit; 404 delisted no_item");
        assert!(admits(&spec, "get /order", "404", &body_of(&Shop::Delisted)));
    }
    let events = logs::all().into_iter().filter(|event| event["target"] == "apifault::openapi");
    assert_eq!(events.filter(|event| event["code"] == "no_credit").count(), 2 * 3);
}

#[test]
fn thirty_routes_stay_small() {
    let (contract, catalog) = (Service::BabySea.contract(), Service::BabySea.catalog());
    let paths = Vec::from_iter((0..30).map(|at| format!("/r{at}")));
    let spec = spec_of(paths.iter().map(|path| (path.clone(), route(json!({})))).collect());
    let own = Vec::from_iter(paths.iter().map(|path| (&**path, catalog.clone())));
    let [spec, ..] = applied(&spec, &own, &contract);
    let size = spec.to_string().len();
    assert!(size < 60_000, "{size}");
    let examples = &response(&spec, "get /r7", "402")["content"]["application/json"]["examples"];
    assert!(
        resolved(&examples["BSE1004"], &spec)["value"]["error"]["details"]["required"].is_number()
    );
}

#[test]
fn a_spec_that_cannot_be_read_is_left_as_it_was() {
    let cases = [
        (json!([]), "the spec is not a JSON object"),
        (json!({ "swagger": "2.0" }), "the spec is Swagger 2; write it as OpenAPI 3"),
        (json!({ "components": { "schemas": [] } }), "`schemas` is not a JSON object"),
        (
            json!({ "paths": { "/a": { "get": {} }, "/b": { "put": { "responses": 1 } } } }),
            r#"`responses` at put "/b" is not a JSON object"#,
        ),
    ];
    let contract = shop().layer(&ErrorLayer::new()).build().unwrap();
    for (spec, message) in cases {
        let mut after = spec.clone();
        assert_eq!(openapi::apply(&mut after, &contract).unwrap_err().to_string(), message);
        assert_eq!(after, spec);
    }
}

#[test]
fn a_response_that_refers_to_itself_or_to_another_file_is_left() {
    let responses = json!({ "500": { "$ref": "#/components/responses/A" }, "503": { "$ref": "common.json#/B" } });
    let mut spec = spec_of(json!({ "/": { "get": { "responses": responses } } }));
    spec["components"] = json!({ "responses": { "A": responses["500"] } });
    openapi::apply(&mut spec, &shop().layer(&ErrorLayer::new()).build().unwrap()).unwrap();
    for status in ["500", "503"] {
        assert_eq!(spec["paths"]["/"]["get"]["responses"][status], responses[status]);
    }
}

#[test]
fn a_new_response_keeps_what_it_hides_and_a_bare_media_type_stays() {
    let own =
        json!({ "application/json": { "schema": { "type": "object", "required": ["legacy"] } } });
    let responses = json!({
        "default": { "description": "Unexpected.", "content": own },
        "503": { "description": "Down.", "content": { "text/html": {} } },
    });
    let spec = spec_of(json!({ "/": route(json!({ "responses": responses })) }));
    for spec in applied(
        &spec,
        &[],
        &shop().layer(&ErrorLayer::new()).known_codes_only(true).build().unwrap(),
    ) {
        assert!(admits(&spec, "get /", "500", &json!({ "legacy": 1 })));
        assert_eq!(
            keys(&response(&spec, "get /", "503")["content"]),
            ["application/json", "text/html"]
        );
    }
}

#[test]
fn an_answer_without_a_body_is_not_taken_for_the_routes_own() {
    #[derive(Debug, ApiError)]
    #[api(status = 429, envelope = apifault::envelope::Empty)]
    struct SlowDown;

    let contract = Contract::builder("Shop")
        .layer(&ErrorLayer::new().map_failures(|_| SlowDown))
        .build()
        .unwrap();
    for spec in applied(&spec_of(json!({ "/": route(json!({})) })), &[], &contract) {
        assert_eq!(listed(&spec, "get /"), "200; 500; 503; 504");
    }
}
