use apifault_examples::Service;

#[test]
fn no_published_code_has_changed_meaning() {
    for service in Service::ALL {
        apifault::lock::assert_matches(
            &service.catalog(),
            format!("locks/{}.lock", service.name()),
        );
    }
}
