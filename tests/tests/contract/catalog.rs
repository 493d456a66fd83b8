use apifault::ApiError;
use apifault::catalog::{CodeList, Entry, Only};
use apifault::envelope::{Envelope, Member, Members, SuccessFlag};
use apifault::layer::ErrorLayer;

#[derive(Debug, ApiError)]
enum Orders {
    #[api(status = 409)]
    SoldOut,
    #[api(status = 404)]
    NotFound,
    #[api(public_as = SoldOut)]
    Hidden,
}

#[derive(Debug, ApiError)]
#[api(status = 410, retryable)]
struct SoldOut;

#[test]
fn merging_keeps_the_order_and_each_code_once() {
    let layer = ErrorLayer::new().catalog();
    let merged = Orders::catalog().merge(layer.clone()).unwrap();
    assert!(merged.iter().map(Entry::code).take(3).eq(["sold_out", "not_found", "bad_request"]));
    assert_eq!(merged.len(), layer.len() + 1);
    assert_eq!(merged.get("content_too_large").unwrap().status(), 413);
    assert!(merged.get("hidden").is_none() && Orders::Hidden.code() == Orders::SoldOut.code());
}

#[test]
fn a_conflict_names_both_sides() {
    assert_eq!(
        Orders::catalog().merge(SoldOut::catalog()).unwrap_err().to_string(),
        "the code \"sold_out\" has two meanings: `Orders::SoldOut` (status 409, type \"sold_out\", \
         retry never) and `SoldOut` (status 410, type \"sold_out\", retry always)",
    );
}

#[test]
fn a_layers_catalog_follows_its_settings() {
    let gone = ErrorLayer::new().envelope::<SuccessFlag>().catalog().get("gone").unwrap();
    assert_eq!(gone.example(), r#"{"success":false,"error":"The resource has been removed."}"#);
    assert!(ErrorLayer::new().map_failures(|_| Orders::NotFound).catalog().is_empty());
}

#[test]
fn an_example_is_what_the_error_sends() {
    assert_eq!(
        SoldOut::catalog().get("sold_out").unwrap().example(),
        *SoldOut.to_response().body()
    );
}

#[test]
fn a_hand_written_catalog_is_nested_like_a_derived_one() {
    #[derive(Debug)]
    struct ByHand;

    impl ApiError for ByHand {
        fn code(&self) -> &str {
            SoldOut.code()
        }

        fn status(&self) -> http::StatusCode {
            SoldOut.status()
        }

        fn catalog() -> apifault::Catalog {
            SoldOut::catalog()
        }
    }

    #[derive(Debug, ApiError)]
    #[api(transparent, envelope = SuccessFlag)]
    struct Outer(ByHand);

    let example = Outer::catalog().get("sold_out").unwrap().example();
    assert_eq!(example, r#"{"success":false,"error":"Sold out"}"#);
}

#[test]
fn a_boxed_error_can_list_a_routes_codes() {
    #[derive(Debug, ApiError)]
    #[api(status = 404, codes = Code)]
    struct Missing;

    struct Route;

    impl CodeList<Box<Missing>> for Route {
        const CODES: &[Code] = &[Code::Missing];
    }

    assert_eq!(Only::<Box<Missing>, Route>::catalog().len(), 1);
}

#[test]
fn an_example_has_no_computed_members() {
    struct Stamped;

    impl Envelope for Stamped {
        const BODY: Members =
            &[("code", Member::Code), ("at", Member::Computed(|_| Some(1.into())))];
    }

    let entry = SoldOut::catalog().in_envelope::<Stamped>().get("sold_out").unwrap();
    assert_eq!(entry.example(), r#"{"code":"sold_out"}"#);
}
