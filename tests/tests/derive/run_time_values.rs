//! A status, a code or a type that a field chooses.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use apifault::envelope::{Envelope, Members, Problem, RetryAfter, Standard};
use apifault::{ApiError, Reply, Retry};
use apifault_tests::{any_text, body_of, seeded};
use http::StatusCode;
use proptest::prelude::*;

#[derive(Debug, ApiError)]
#[api(type = "upstream", docs_url = "https://e.example/#{code}")]
enum Error {
    #[api(status = 502)]
    Passed {
        #[api(status)]
        status: Option<u16>,
        #[api(code)]
        code: Option<String>,
        #[api(type)]
        kind: Option<&'static str>,
    },
    #[api(public_as = Passed)]
    Hidden,
    #[api(status = 500, type = "own")]
    Fixed,
}

#[derive(Debug, ApiError)]
#[api(transparent)]
struct Outer(Box<Error>);

fn passed(status: Option<u16>, code: Option<&str>, kind: Option<&'static str>) -> Outer {
    Outer(Box::new(Error::Passed { status, code: code.map(Into::into), kind }))
}

fn sent(error: &dyn ApiError) -> (u16, String, String) {
    let (status, body) = (error.to_response().status(), body_of(error));
    assert_eq!(status, error.status());
    assert_eq!(body["error"]["code"], error.code());
    assert_eq!(body["error"]["type"], error.error_type());
    (status.as_u16(), error.code().into(), error.error_type().into())
}

#[test]
fn a_field_replaces_the_declared_value_only_with_a_usable_one() {
    let declared = (502, "passed".to_owned(), "upstream".to_owned());
    assert_eq!(
        sent(&passed(Some(409), Some("taken"), Some("clash"))),
        (409, "taken".into(), "clash".into())
    );
    assert_eq!(sent(&passed(None, None, None)), declared);
    for status in [0, 99, 200, 202, 399, 600, 999, u16::MAX] {
        assert_eq!(sent(&passed(Some(status), Some(""), Some(""))), declared);
    }
    assert_eq!(sent(&Error::Hidden), declared);
    assert_eq!(sent(&Error::Fixed), (500, "fixed".into(), "own".into()));
}

#[test]
fn the_catalog_has_the_declared_values_marked_as_varying() {
    let catalog = Outer::catalog();
    let entry = catalog.get("passed").unwrap();
    assert_eq!((entry.status().as_u16(), entry.is_varying()), (502, true));
    assert!(entry.example().starts_with(r#"{"error":{"code":"passed","type":"upstream","#));
    assert!(!catalog.get("fixed").unwrap().is_varying());
}

#[test]
fn each_status_is_in_the_body_too() {
    #[derive(Debug, ApiError)]
    #[api(envelope = Problem, status = 500)]
    struct Any<S>(#[api(status)] S);

    for status in [500, 404, 500, 429] {
        assert_eq!(body_of(&Any(status))["status"], status);
    }
    assert_eq!(body_of(&Any(StatusCode::GONE))["title"], "Gone");
    assert_eq!(Any(actix_web::http::StatusCode::GONE).status(), 410);

    let response = Reply::new(&Any(404)).status(StatusCode::OK).to_response();
    assert_eq!(
        (response.status(), response.headers().get("x-should-retry")),
        (StatusCode::OK, None)
    );
    assert!(response.body().starts_with(br#"{"type":"about:blank","title":"OK","status":200,"#));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_code_from_outside_stays_text(code in any_text().prop_filter("empty", |c| !c.is_empty())) {
        let json = Reply::new(&passed(None, Some(&code), None)).envelope::<Problem>().to_json();
        let body: serde_json::Value = serde_json::from_str(&json).unwrap();
        prop_assert_eq!(&body["code"], &code);
        let fragment = body["type"].as_str().unwrap().strip_prefix("https://e.example/#").unwrap();
        prop_assert!(fragment.bytes().all(|b| b.is_ascii_alphanumeric() || b"%-._~".contains(&b)));
    }
}

#[test]
fn a_wait_can_be_a_time_and_be_sent_as_a_date() {
    struct Dated;

    impl Envelope for Dated {
        const BODY: Members = Standard::BODY;
        const RETRY_AFTER: RetryAfter = RetryAfter::Date;
    }

    #[derive(Debug, ApiError)]
    #[api(status = 429)]
    enum Limited {
        Until(#[api(retry_after)] SystemTime),
        For(#[api(retry_after)] Duration),
    }

    let date = |error: Limited| {
        let response = Reply::new(&error).envelope::<Dated>().to_response();
        assert_eq!(response.headers().get("retry-after-ms"), None);
        response.headers()["retry-after"].to_str().unwrap().to_owned()
    };
    let at = |millis| Limited::Until(UNIX_EPOCH + Duration::from_millis(millis));
    assert_eq!(date(at(1500)), "Thu, 01 Jan 1970 00:00:02 GMT");
    assert_eq!(
        date(Limited::Until(UNIX_EPOCH - Duration::from_secs(9))),
        "Thu, 01 Jan 1970 00:00:00 GMT"
    );
    assert_eq!(date(at(1 << 49)), "Fri, 31 Dec 9999 23:59:59 GMT");
    assert_eq!(at(0).retry(), Retry::After(Duration::ZERO));
    assert_eq!(at(1 << 49).to_response().headers()["retry-after"], "31536000");

    let (before, hour) = (SystemTime::now(), Duration::from_secs(3600));
    let sent = httpdate::parse_http_date(&date(Limited::For(hour))).unwrap();
    assert!(before + hour <= sent && sent <= SystemTime::now() + hour + Duration::from_secs(1));
}

#[test]
fn errors_whose_values_are_chosen_at_run_time_do_not_share_them() {
    #[derive(Debug, ApiError)]
    #[api(status = 502)]
    enum Chosen {
        #[api(message = "Fixed.")]
        Fixed(#[api(code)] &'static str),
        #[api(message = "Number {1}.", retryable)]
        Written(#[api(status)] u16, #[api(detail = "n")] u8),
        /// Described.
        Described(#[api(type)] &'static str),
    }

    let cases = [
        (Chosen::Fixed("a"), r#""a","type":"fixed","message":"Fixed.","retryable":false"#),
        (
            Chosen::Written(429, 1),
            r#""written","type":"written","message":"Number 1.","retryable":true,"details":{"n":1}"#,
        ),
        (
            Chosen::Described("b"),
            r#""described","type":"b","message":"Described.","retryable":false"#,
        ),
    ];
    for (error, members) in cases.iter().chain(cases.iter().rev()) {
        let response = error.to_response();
        assert_eq!(*response.body(), format!(r#"{{"error":{{"code":{members}}}}}"#));
        assert_eq!(response.headers()["x-should-retry"], error.is_retryable().to_string());
    }
}
