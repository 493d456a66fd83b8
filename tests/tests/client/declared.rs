//! Reading a body by its declaration, where a guess would go wrong.

use std::collections::BTreeMap;

use apifault::client::{Decoder, RemoteError};
use apifault::envelope::{Envelope, JsonApi, Member, Members};
use apifault::{ApiError, Reply};

struct Named;

impl Envelope for Named {
    const BODY: Members =
        &[("name", Member::CodeNumber), ("type", Member::Type), ("", Member::FlatDetails)];
}

struct Other;

impl Envelope for Other {
    const BODY: Members = &[("why", Member::Code), ("about", Member::Detail("id"))];
}

#[derive(Debug, ApiError)]
#[api(envelope = Named, decoded = Seen)]
enum Error {
    #[api(status = 404, code = "404", type = "shelves")]
    Missing(#[api(detail = "id")] u8),
    #[api(same_as = Missing, envelope = Other)]
    Twin(#[api(detail = "id")] u8),
    #[api(status = 409)]
    Shelves(#[api(details)] BTreeMap<String, u8>, #[api(param)] &'static str),
    #[api(pending)]
    Packing,
}

fn decoded(error: &Error) -> Option<Seen> {
    RemoteError::from_response(&error.to_response())?.decoded()
}

#[test]
fn a_decoded_enum_needs_no_catalog_to_find_the_code_and_details() {
    assert!(matches!(decoded(&Error::Missing(7)), Some(Seen::Missing(7))));
    assert!(matches!(decoded(&Error::Twin(8)), Some(Seen::Missing(8))));
    for sent in [BTreeMap::new(), BTreeMap::from([("top".to_owned(), 2)])] {
        let read = decoded(&Error::Shelves(sent.clone(), ""));
        assert!(matches!(read, Some(Seen::Shelves(read)) if read == sent));
    }
}

#[test]
fn a_newer_code_is_not_taken_for_the_code_that_its_type_is_named_as() {
    let response =
        http::Response::builder().status(400).body(r#"{"name":"new","type":"shelves"}"#).unwrap();
    assert!(RemoteError::from_response(&response).unwrap().decoded::<Seen>().is_none());
    assert_eq!(
        Decoder::new().catalog(Error::catalog()).decode(&response).unwrap().code(),
        Some("new")
    );
}

#[test]
fn accepted_work_that_looks_like_the_envelope_stays_a_success() {
    let decoder = Decoder::new().catalog(Error::catalog());
    assert!(decoder.decode(&Error::Packing.to_response()).is_some());
    let accepted =
        http::Response::builder().status(202).body(r#"{"name":"job-1","type":"export"}"#);
    assert!(decoder.decode(&accepted.unwrap()).is_none());
}

#[test]
fn a_success_that_shares_the_envelope_and_repeats_its_202_stays_one() {
    #[derive(Debug, ApiError)]
    #[api(body(status, code, message, data = details), status = 404)]
    struct NotFound;

    let body = r#"{"status":202,"code":"OK","message":"Accepted","data":{"job":7}}"#;
    let accepted = http::Response::builder().status(202).body(body).unwrap();
    assert!(Decoder::new().catalog(NotFound::catalog()).decode(&accepted).is_none());
}

#[test]
fn json_api_has_its_param_without_a_catalog() {
    let response =
        Reply::new(&Error::Shelves(BTreeMap::new(), "/a")).envelope::<JsonApi>().to_response();
    assert_eq!(RemoteError::from_response(&response).unwrap().param(), Some("/a"));
}
