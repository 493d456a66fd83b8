use apifault::ApiError;
use library::error::{Error, ShowError};

#[test]
fn the_spec_has_the_statuses_of_one_route() {
    let mut operation = serde_json::json!({});
    apifault::openapi::add_to_operation(&mut operation, &ShowError::catalog()).unwrap();
    println!("{}", operation["responses"]["503"]["description"]);
    assert_eq!(operation["responses"].as_object().unwrap().len(), 3);
}

#[test]
fn no_published_code_has_changed() {
    let published = Error::catalog().merge(library::error_layer().catalog()).unwrap();
    apifault::lock::assert_matches(&published, "errors.lock");
}
