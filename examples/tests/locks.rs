use apifault_examples::Service;

#[test]
fn no_published_code_has_changed_meaning() {
    for service in Service::ALL {
        service.contract().assert_locked(format!("locks/{}.lock", service.name()));
    }
}
