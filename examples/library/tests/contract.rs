use apifault::ApiError;
use library::error::Error;

#[test]
fn the_spec_has_each_status() {
    let mut operation = serde_json::json!({});
    apifault::openapi::add_to_operation(&mut operation, &Error::catalog()).unwrap();
    println!("{}", operation["responses"]["503"]["description"]);
    assert_eq!(operation["responses"].as_object().unwrap().len(), 5);
}

#[test]
fn no_published_code_has_changed() {
    let published = Error::catalog().merge(library::error_layer().catalog()).unwrap();
    apifault::lock::assert_matches(&published, "errors.lock");
}
