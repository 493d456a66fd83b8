use library::contract::{contract, spec};

#[test]
fn a_route_lists_its_own_errors_and_the_layers() {
    let spec = serde_json::json!(spec());
    let responses = &spec["paths"]["/books/{id}"]["get"]["responses"];
    println!("{}", responses["404"]["description"]);
    assert!(responses["400"].is_object() && responses["409"].is_null());
}

#[test]
fn no_published_code_has_changed() {
    contract().assert_locked("errors.lock");
}
