//! Errors as a client's typed enum.

use std::borrow::Cow;

use apifault::client::RemoteError;
use apifault::envelope::{Envelope, JsonApi, Member, Members};
use apifault::validation::{Violation, Violations};
use apifault::{ApiError, Pointer, ProviderError, Reply};

use crate::decode;

#[derive(Debug, ApiError)]
#[api(decoded = Seen, status = 400)]
enum Shop<'a> {
    NoCredit {
        #[api(detail = "needed")]
        required: u128,
        #[api(detail)]
        plans: Option<&'a [Cow<'a, str>]>,
        #[expect(dead_code, reason = "it must not be sent")]
        account: u64,
    },
    Invalid(#[api(param, detail = "errors")] Violations, #[api(detail = "tried")] ProviderError),
    #[api(status = 503)]
    Busy(#[api(detail = "load")] u8),
    #[api(public_as = Busy)]
    PoolEmpty,
    #[api(transparent)]
    Auth {
        #[api(detail)]
        tenant: &'a str,
        #[api(transparent)]
        cause: Box<Auth>,
    },
    #[api(transparent)]
    Plain(Gone),
}

#[derive(Debug, ApiError)]
#[api(decoded = SeenAuth)]
enum Auth {
    #[api(status = 403)]
    NoScope(#[api(detail = "scope")] &'static str),
}

#[derive(Debug, ApiError)]
#[api(status = 410)]
struct Gone;

fn seen(error: Shop<'_>) -> Seen {
    RemoteError::from_response(&error.to_response()).unwrap().decoded().unwrap()
}

#[test]
fn details_come_back_as_owned_fields() {
    let plans = ["a\"".into()];
    let Seen::NoCredit { required, plans } =
        seen(Shop::NoCredit { required: u128::MAX, plans: Some(&plans), account: 7 })
    else {
        panic!()
    };
    assert_eq!((required, plans), (u128::MAX, Some(vec!["a\"".to_owned()])));

    let errors = Violations::from_iter([Violation::new(Pointer::root().join("a/~"), "c", "m")]);
    let tried = ProviderError::new("p", "c", "m").with_error_type("t").with_retryable(true);
    let Seen::Invalid(read, read_tried) = seen(Shop::Invalid(errors.clone(), tried.clone())) else {
        panic!()
    };
    assert_eq!((read, read_tried), (errors, tried));
}

#[test]
fn a_detail_that_an_internal_variant_lacks_is_optional() {
    assert!(matches!(seen(Shop::Busy(9)), Seen::Busy(Some(9))));
    assert!(matches!(seen(Shop::PoolEmpty), Seen::Busy(None)));
}

#[test]
fn a_nested_type_gives_its_own_enum_or_else_its_code() {
    let auth = Shop::Auth { tenant: "t", cause: Auth::NoScope("read").into() };
    let Seen::Auth { tenant, cause: SeenAuth::NoScope(scope) } = seen(auth) else { panic!() };
    assert_eq!([tenant, scope], ["t", "read"]);
    assert!(matches!(seen(Shop::Plain(Gone)), Seen::Plain(entry) if entry.code() == "gone"));
}

#[test]
fn what_does_not_fit_stays_a_whole_error() {
    let read = |body| decode(400, &[], body).decoded::<Seen>();
    assert!(read(r#"{"error":{"code":"newer"}}"#).is_none());
    assert!(read(r#"{"error":{"code":"no_credit"}}"#).is_none());
    assert!(read(r#"{"error":{"code":"no_credit","details":{"needed":"5"}}}"#).is_none());
    assert!(read("<html>").is_none());
    let extended =
        r#"{ "error" : { "code": "no_credit", "details": { "new": 1, "needed" : 5 } } }"#;
    assert!(matches!(read(extended), Some(Seen::NoCredit { required: 5, plans: None })));
}

#[test]
fn details_are_found_wherever_the_envelope_has_them() {
    struct Flat;

    impl Envelope for Flat {
        const BODY: Members =
            &[("code", Member::Code), ("n", Member::Detail("a")), ("", Member::FlatDetails)];
    }

    #[derive(Debug, ApiError)]
    #[api(decoded = Read, envelope = Flat, status = 400)]
    enum Own {
        Flat(#[api(detail = "a")] u8, #[api(detail = "b")] u8),
        #[api(envelope = JsonApi)]
        Listed(#[api(detail = "a")] u8),
    }

    let read =
        |reply: Reply<'_>| RemoteError::from_response(&reply.to_response()).unwrap().decoded();
    assert!(matches!(read(Reply::new(&Own::Flat(1, 2))), Some(Read::Flat(1, 2))));
    assert!(matches!(read(Reply::new(&Own::Listed(3))), Some(Read::Listed(3))));
    let elsewhere = Reply::new(&Own::Listed(3)).envelope::<apifault::envelope::Standard>();
    assert!(matches!(read(elsewhere), Some(Read::Listed(3))));
}

#[test]
fn the_variant_that_fits_most_wins_and_a_field_keeps_its_own_type() {
    #[derive(Debug, serde::Serialize, serde::Deserialize)]
    struct Path([u8; 2]);

    #[derive(Debug, ApiError)]
    #[api(decoded = Read, envelope = JsonApi)]
    enum Own {
        #[api(transparent)]
        Plain(Gone),
        Placed(#[api(transparent)] Gone, #[api(detail = "at")] Path),
        #[api(status = 400)]
        Bare(#[api(details)] Option<serde_json::Value>),
    }

    let read = |error: Own| RemoteError::from_response(&error.to_response()).unwrap().decoded();
    assert!(matches!(read(Own::Plain(Gone)), Some(Read::Plain(_))));
    assert!(matches!(read(Own::Placed(Gone, Path([1, 2]))), Some(Read::Placed(_, Path([1, 2])))));
    assert!(matches!(read(Own::Bare(None)), Some(Read::Bare(None))));
}
