//! One code from several variants.

use std::time::Duration;

use apifault::envelope::{OAuth, Problem};
use apifault::{ApiError, Retry};
use apifault_tests::body_of;

#[derive(Debug, ApiError)]
#[api(envelope = Problem, codes = Code)]
enum Error {
    #[api(transparent)]
    #[expect(dead_code, reason = "it has no values")]
    Nothing(std::convert::Infallible),
    /// Shard "{x}" is busy.
    #[api(same_as = Busy, header("x-shard", "hot"))]
    ShardBusy(#[api(retry_after)] Duration, #[api(detail = "shard")] u8),
    /// The service is busy.
    #[api(code = "E1", type = "load", status = 503, retry_after = "9s", header("x-tier", "free"))]
    #[api(docs_url = "https://e.example/busy")]
    Busy,
    #[api(same_as = Busy)]
    SecretPoolEmpty,
    #[api(same_as = Busy, message = "{0} ahead of you.", envelope = OAuth)]
    Queued(u8, #[api(status)] u16),
    #[api(public_as = ShardBusy)]
    Hidden,
    #[api(status = 502, retryable_if = Self::is_early)]
    Flaky(u8),
    #[api(same_as = Flaky)]
    AlsoFlaky(u8),
    #[api(same_as = Flaky)]
    Decided(#[api(retryable)] bool),
}

impl Error {
    fn is_early(&self) -> bool {
        matches!(self, Self::Flaky(0) | Self::AlsoFlaky(0))
    }
}

#[test]
fn same_as_shares_the_meaning_and_keeps_its_own_words_and_fields() {
    let response = Error::ShardBusy(Duration::from_secs(2), 7).to_response();
    let headers = ["retry-after", "x-tier", "x-shard"].map(|name| &response.headers()[name]);
    assert_eq!(response.status(), 503);
    assert_eq!(headers, ["2", "free", "hot"]);
    assert_eq!(
        response.body(),
        concat!(
            r#"{"type":"https://e.example/busy","title":"The service is busy.","status":503,"#,
            r#""detail":"Shard \"{x}\" is busy.","code":"E1","retryable":true,"details":{"shard":7}}"#,
        ),
    );
    let queued = Error::Queued(3, 429);
    assert_eq!(
        (queued.status().as_u16(), queued.error_type(), queued.internal_code()),
        (429, "load", None)
    );
    assert_eq!(body_of(&queued)["error_description"], "3 ahead of you.");
    assert_eq!(body_of(&Error::Hidden)["code"], "E1");
}

#[test]
fn without_words_of_its_own_it_cannot_be_told_from_the_other() {
    let (own, other) = (Error::SecretPoolEmpty.to_response(), Error::Busy.to_response());
    assert_eq!(
        (own.status(), own.headers(), own.body()),
        (other.status(), other.headers(), other.body())
    );
}

#[test]
fn a_condition_is_shared_unless_a_field_decides() {
    let errors = [
        Error::Flaky(0),
        Error::AlsoFlaky(0),
        Error::AlsoFlaky(1),
        Error::Decided(true),
        Error::Decided(false),
    ];
    let (yes, no) = (Retry::Backoff, Retry::Never);
    assert_eq!(errors.map(|error| error.retry()), [yes, yes, no, yes, no]);
}

#[test]
fn the_code_has_one_entry() {
    let catalog = Error::catalog();
    assert!(catalog.iter().map(|entry| entry.code()).eq(["E1", "flaky"]));
    let entry = catalog.get("E1").unwrap();
    assert_eq!((entry.description(), entry.is_varying()), ("The service is busy.", true));
    assert_eq!(<Code as apifault::catalog::Code>::all(), [Code::Busy, Code::Flaky]);
}

#[test]
fn the_types_expose_reaches_it_only_if_it_reaches_the_other() {
    #[derive(Debug, thiserror::Error, ApiError)]
    #[api(expose)]
    enum Error {
        #[error("no row")]
        #[api(status = 404, message = "Not found.")]
        NotFound,
        #[error("not in the group admins")]
        #[api(same_as = NotFound)]
        Forbidden,
        #[error("It is archived.")]
        #[api(same_as = NotFound, expose)]
        Archived,
        #[error("It is taken.")]
        #[api(status = 409)]
        Taken,
    }
    let errors = [Error::NotFound, Error::Forbidden, Error::Archived, Error::Taken];
    assert_eq!(
        errors.each_ref().map(Error::message),
        ["Not found.", "Not found.", "It is archived.", "It is taken."]
    );
}
