//! What a contract lists and locks of its layer.

use apifault::ApiError;
use apifault::contract::Contract;
use apifault::envelope::Problem;
use apifault::layer::{ErrorLayer, Failure};
use apifault::lock::LockErrorKind::{Breaking, Outdated};
use apifault::lock::Mode::{AcceptBreaking, Update, Verify};
use serde_json::{Value, json};

use crate::specs::{applied, listed, spec_of};

#[derive(Debug, ApiError)]
#[api(status = 409)]
struct SoldOut;

#[derive(Debug, ApiError)]
#[api(status = 400)]
struct InvalidRequest;

fn invalid(failure: Failure) -> Option<InvalidRequest> {
    matches!(failure.status().as_u16(), 400 | 422 | 429).then_some(InvalidRequest)
}

fn under(layer: &ErrorLayer) -> Contract {
    Contract::builder("Shop").errors::<SoldOut>().layer(layer).build().unwrap()
}

fn routes() -> Value {
    let with = |key: &str, value| json!({ "post": { key: value, "responses": {} } });
    let parameter = |place| json!([{ "name": "a", "in": place, "required": true, "schema": { "type": "string" } }]);
    spec_of(json!({
        "/bare": with("summary", json!("Takes nothing.")),
        "/query": with("parameters", parameter("query")),
        "/path/{a}": with("parameters", parameter("path")),
        "/json": with("requestBody", json!({ "content": { "application/json": {} } })),
        "/upload": with("requestBody", json!({ "content": { "image/png": {} } })),
    }))
}

const OF_ANY_ROUTE: &str =
    "500 internal_server_error; 503 service_unavailable; 504 gateway_timeout";
const OF_ANY_BODY: &str = "413 content_too_large; 415 unsupported_media_type";

#[test]
fn a_route_gets_the_rejections_that_its_inputs_allow() {
    let cases = [
        ("/bare", String::new()),
        ("/query", "400 bad_request; ".to_owned()),
        ("/path/{a}", "400 bad_request; 404 not_found; ".to_owned()),
        ("/json", format!("400 bad_request; {OF_ANY_BODY}; 422 unprocessable_content; ")),
        ("/upload", format!("400 bad_request; {OF_ANY_BODY}; ")),
    ];
    let contract = under(&ErrorLayer::new());
    for spec in applied(&routes(), &[], &contract) {
        for (path, own) in &cases {
            assert_eq!(listed(&spec, &format!("post {path}")), format!("{own}{OF_ANY_ROUTE}"));
        }
    }
    assert_eq!(contract.catalog().len(), 1 + 10);
}

#[test]
fn a_mapped_code_is_under_the_status_that_it_is_sent_with() {
    let layer = ErrorLayer::new().map_some_failures(invalid);
    let cases = [
        (layer.clone(), format!("400 invalid_request; {OF_ANY_BODY}; 422 invalid_request; ")),
        (layer.clone().declared_status(true), format!("400 invalid_request; {OF_ANY_BODY}; ")),
        (layer.replace_failures(false), String::new()),
    ];
    for (layer, own) in cases {
        let contract = under(&layer);
        assert!(contract.catalog().get("unprocessable_content").is_none());
        for spec in applied(&routes(), &[], &contract) {
            assert_eq!(listed(&spec, "post /json"), format!("{own}{OF_ANY_ROUTE}"));
        }
    }
}

#[test]
fn a_mapper_that_hides_its_type_needs_that_in_the_contract() {
    let layer = ErrorLayer::new().map_failures(|_| Box::new(InvalidRequest) as Box<dyn ApiError>);
    let builder = Contract::builder("Shop").layer(&layer);
    let message = builder.clone().build().unwrap_err().to_string();
    assert!(message.contains(r#"returns the code "invalid_request""#), "{message}");
    assert_eq!(builder.errors::<InvalidRequest>().build().unwrap().catalog().len(), 1);
}

#[test]
fn a_code_of_the_layer_cannot_have_a_second_meaning() {
    #[derive(Debug, ApiError)]
    #[api(status = 410)]
    struct NotFound;

    let error = Contract::builder("Shop")
        .errors::<NotFound>()
        .layer(&ErrorLayer::new())
        .build()
        .unwrap_err();
    assert!(error.to_string().starts_with(r#"the code "not_found" has two meanings"#));
}

#[test]
fn each_setting_that_callers_can_see_fails_the_lock() {
    let mapping = || ErrorLayer::new().map_some_failures(invalid);
    let only_fields = |failure: Failure| failure.violations().map(|_| InvalidRequest);
    let not_the_path =
        |failure: Failure| failure.parameter().is_none().then(|| invalid(failure)).flatten();
    let not_the_limit =
        |failure: Failure| (failure.status() != 429).then(|| invalid(failure)).flatten();
    let changed = [
        ErrorLayer::new().map_some_failures(not_the_limit),
        ErrorLayer::new(),
        ErrorLayer::new().map_some_failures(only_fields),
        ErrorLayer::new().map_some_failures(not_the_path),
        mapping().declared_status(true),
        mapping().envelope::<Problem>(),
        mapping().envelope_for_all::<Problem>(),
        mapping().replace_failures(false),
        mapping().send_request_id(false),
        mapping().should_retry_header(false),
        mapping().request_id_header(http::HeaderName::from_static("x-trace")),
    ];
    // The mapper's code stays in the catalog throughout, as it does when a handler also sends it.
    let check = |layer: &ErrorLayer, path: &std::path::Path, mode| {
        let contract =
            Contract::builder("Shop").errors::<InvalidRequest>().layer(layer).build().unwrap();
        contract.check_lock(path, mode).map_err(|error| error.kind())
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("errors.lock");
    check(&mapping(), &path, Update).unwrap();
    for (at, layer) in changed.iter().enumerate() {
        assert_eq!(check(layer, &path, Update), Err(Breaking), "{at}");
    }
    assert_eq!(
        check(&mapping().plain_rejections(true).trust_request_id(false), &path, Verify),
        Ok(())
    );
    assert!(std::fs::read_to_string(path).unwrap().contains("\napifault-lock 3\n"));
}

#[test]
fn a_lock_of_a_catalog_moves_to_a_contract() {
    let (folder, layer) = (tempfile::tempdir().unwrap(), ErrorLayer::new());
    let [own, with_the_layer] = ["own", "all"].map(|name| folder.path().join(name));
    apifault::lock::check(&SoldOut::catalog(), &own, Update).unwrap();
    apifault::lock::check(
        &SoldOut::catalog().merge(layer.catalog()).unwrap(),
        &with_the_layer,
        Update,
    )
    .unwrap();

    let contract = under(&layer);
    assert_eq!(contract.check_lock(&own, Verify).unwrap_err().kind(), Outdated);
    contract.check_lock(&own, Update).unwrap();

    let error = contract.check_lock(&with_the_layer, Update).unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string().matches("removed or renamed: ").count()),
        (Breaking, 28)
    );
    contract.check_lock(&with_the_layer, AcceptBreaking).unwrap();
    contract.assert_locked(&with_the_layer);
}
