//! Writing a response never fails.

use std::collections::HashMap;
use std::fmt;
use std::time::{Duration, UNIX_EPOCH};

use apifault::{ApiError, RateLimit, Reply};
use apifault_tests::{any_text, body_of, logs, seeded};
use proptest::prelude::*;
use serde_json::json;

#[derive(Debug)]
struct FailingDisplay;

impl fmt::Display for FailingDisplay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("half \"")?;
        Err(fmt::Error)
    }
}

impl serde::Serialize for FailingDisplay {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

type TupleKeys = HashMap<(u8, u8), u8>;

#[derive(Debug, thiserror::Error, ApiError)]
#[error("{}", FailingDisplay)]
#[api(status = 409)]
enum Hostile {
    OneBadDetail {
        #[api(detail)]
        bad: TupleKeys,
        #[api(detail)]
        good: u8,
        #[api(detail)]
        worse: FailingDisplay,
    },
    BadDetails(#[api(details)] TupleKeys),
    /// The fallback.
    #[api(message = "a {0} b")]
    BadPlaceholder(#[api(header = "x-bad")] FailingDisplay),
    #[api(expose)]
    BadDisplay,
    Header(#[api(header = "x-text")] String),
    Wait(#[api(retry_after)] Duration),
    Limit(#[api(rate_limit)] RateLimit),
}

#[test]
fn details_that_fail_to_serialize_are_left_out_and_logged() {
    logs::start();
    let bad = TupleKeys::from([((1, 2), 3)]);
    let body = body_of(&Hostile::OneBadDetail { bad: bad.clone(), good: 1, worse: FailingDisplay });
    assert_eq!(body["error"]["details"], json!({ "good": 1 }));

    let body = body_of(&Hostile::BadDetails(bad));
    let expected = json!({ "code": "bad_details", "type": "bad_details", "message": "Bad details", "retryable": false });
    assert_eq!(body["error"], expected);
    let event = logs::only("code", "bad_details");
    assert_eq!(
        [&event["level"], &event["left_out"]],
        ["WARN", "details failed to serialize: key must be a string"]
    );
}

#[test]
fn a_failing_display_gives_the_description() {
    logs::start();
    let error = Hostile::BadPlaceholder(FailingDisplay);
    assert_eq!(body_of(&error)["error"]["message"], "The fallback.");
    assert_eq!(error.message(), "The fallback.");
    assert!(!error.to_response().headers().contains_key("x-bad"));
    assert_eq!(body_of(&Hostile::BadDisplay)["error"]["message"], "Bad display");
}

#[test]
fn a_header_that_cannot_be_sent_is_dropped() {
    for text in ["a\r\nset-cookie: b", "a\n", "\0", "\x7f", "🦀", &"a".repeat(8193)] {
        let error = Hostile::Header(text.into());
        let response = Reply::new(&error).request_id(text).to_response();
        assert!(response.headers().keys().eq(["content-type", "x-should-retry"]), "{text:?}");
    }
    assert_eq!(Hostile::Header(" a b ".into()).to_response().headers()["x-text"], "a b");
}

#[test]
fn any_wait_gives_a_sane_retry_after() {
    let cases = [
        (Duration::ZERO, "0", None),
        (Duration::from_nanos(1), "1", Some("1")),
        (Duration::from_micros(1_250_001), "2", Some("1251")),
        (Duration::from_secs(30), "30", None),
        (Duration::MAX, "31536000", None),
    ];
    for (wait, seconds, millis) in cases {
        let response = Hostile::Wait(wait).to_response();
        assert_eq!(response.headers()["retry-after"], seconds);
        assert_eq!(response.headers().get("retry-after-ms").map(|ms| ms.to_str().unwrap()), millis);
    }
}

#[test]
fn any_reset_time_gives_a_number() {
    let reset = |limit| {
        Hostile::Limit(limit).to_response().headers()["x-ratelimit-reset"]
            .to_str()
            .unwrap()
            .parse::<u64>()
    };
    assert_eq!(reset(RateLimit::new(1, 0, UNIX_EPOCH - Duration::from_secs(1))), Ok(0));
    assert!(reset(RateLimit::resetting_in(1, 0, Duration::MAX)).unwrap() > 31_536_000);
}

#[test]
fn a_body_larger_than_the_buffer_is_whole() {
    #[derive(Debug, ApiError)]
    #[api(status = 400, message = "{0}")]
    struct Echo(String);

    for length in [4000, 4096, 1_000_000, 10] {
        let text = "\"".repeat(length);
        assert_eq!(body_of(&Echo(text.clone()))["error"]["message"], text);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_header_is_its_text_or_absent(text in any_text()) {
        let response = Hostile::Header(text.clone()).to_response();
        let is_sendable = text.chars().all(|c| c == '\t' || (' '..='~').contains(&c));
        let sent: Vec<_> = response.headers().get_all("x-text").iter().map(|v| v.to_str().unwrap()).collect();
        prop_assert_eq!(sent, Vec::from_iter(is_sendable.then(|| text.trim())));
    }
}

#[test]
fn declared_texts_stay_apart_whatever_they_hold() {
    #[derive(Debug, ApiError)]
    #[api(status = 400)]
    enum Error {
        /// 3:é\0
        #[api(code = "12", type = "4:", message = "7:")]
        Digits,
        #[doc = concat!("9", ":ü")]
        #[api(code = "é:1", type = "0")]
        Joined,
        #[api(code = ":", message = "", status = 599)]
        Empty,
        Keyed(
            #[api(detail = "1:2")] Option<f32>,
            #[api(detail = "é")] Vec<u8>,
            #[api(detail = "9")] bool,
        ),
    }

    let texts = |error: Error| {
        let description = Error::catalog().get(error.code()).unwrap().description();
        [error.code(), error.error_type(), &error.message(), description].map(str::to_owned)
    };
    assert_eq!(texts(Error::Digits), ["12", "4:", "7:", r"3:é\0"]);
    assert_eq!(texts(Error::Joined), ["é:1", "0", "9:ü", "9:ü"]);
    assert_eq!(texts(Error::Empty), [":", "empty", "", "Error"]);
    assert_eq!(Error::Empty.status(), 599);
    let details = Error::catalog().get("keyed").unwrap().details();
    let details = details
        .iter()
        .map(|one| format!("{} {} {}", one.key().unwrap(), one.json_type(), one.is_optional()));
    assert_eq!(
        Vec::from_iter(details),
        ["1:2 number true", "é list<integer> false", "9 boolean false"]
    );
    assert_eq!(
        body_of(&Error::Keyed(None, vec![1], true))["error"]["details"],
        json!({ "é": [1], "9": true })
    );
}

#[test]
fn a_character_is_escaped_wherever_it_stands() {
    #[derive(Debug, ApiError)]
    #[api(status = 400, message = "{0}")]
    struct Said(String);

    for character in ('\0'..='\u{a2}').chain(['\u{dc}', '\u{2028}']) {
        for (before, after) in
            (0..18).flat_map(|before| [0, 1, 7, 8, 9].map(|after| (before, after)))
        {
            let text = format!("{}{character}{}", "a".repeat(before), "!".repeat(after));
            let expected = format!(r#""message":{},"#, json!(text));
            let json = Reply::new(&Said(text)).quiet().to_json();
            assert!(json.contains(&expected), "{json:?}");
        }
    }
}
