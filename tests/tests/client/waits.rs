use std::time::{Duration, UNIX_EPOCH};

use crate::{SECOND, decode};

const DATE: (&str, &str) = ("date", "Sun, 06 Nov 1994 08:49:37 GMT");
const DATE_IN_SECONDS: u64 = 784_111_777;

#[test]
fn each_form_of_retry_after() {
    let cases = [
        ("3", Some(3 * SECOND)),
        ("0.25", Some(SECOND / 4)),
        ("Sun, 06 Nov 1994 08:49:40 GMT", Some(3 * SECOND)),
        ("Sunday, 06-Nov-94 08:49:40 GMT", Some(3 * SECOND)),
        ("Sun Nov  6 08:49:40 1994", Some(3 * SECOND)),
        ("Sun, 06 Nov 1994 08:49:30 GMT", Some(Duration::ZERO)),
        ("999999999999999999999999", Some(Duration::MAX)),
        ("-1", None),
        ("inf", None),
        ("NaN", None),
        ("1e999", None),
        ("soon", None),
    ];
    for (text, wait) in cases {
        assert_eq!(decode(503, &[DATE, ("retry-after", text)], "").retry_after(), wait, "{text}");
    }
}

#[test]
fn the_sources_of_a_wait_in_order() {
    let reset = (DATE_IN_SECONDS + 4).to_string();
    let headers = [
        ("retry-after-ms", "1000"),
        ("retry-after", "2"),
        ("x-ratelimit-remaining", "0"),
        ("x-ratelimit-reset", &reset),
        DATE,
    ];
    let wait =
        |from, body| decode(429, &headers[from..], body).retry_after().map(|wait| wait.as_secs());
    let body = r#"{"retry_after":3}"#;
    assert_eq!(
        [wait(0, body), wait(1, body), wait(2, body), wait(2, ""), wait(3, "")],
        [Some(1), Some(2), Some(3), Some(4), None]
    );
    assert_eq!(
        decode(429, &[("retry-after-ms", "junk"), ("retry-after", "2")], "").retry_after(),
        Some(2 * SECOND)
    );
}

#[test]
fn a_reset_may_be_a_time_or_a_span() {
    let at = DATE_IN_SECONDS + 4;
    for reset in [at.to_string(), format!("{at}000"), "4".to_owned()] {
        let headers = [
            ("x-ratelimit-limit", "60"),
            ("x-ratelimit-remaining", "0"),
            ("x-ratelimit-reset", &reset),
            DATE,
        ];
        assert_eq!(
            decode(403, &headers, "").rate_limit().unwrap().reset(),
            UNIX_EPOCH + Duration::from_secs(at)
        );
        assert_eq!(decode(403, &headers, "").retry(), apifault::Retry::After(4 * SECOND));
        assert!(!decode(404, &headers, "").is_retryable());
    }
}

#[test]
fn other_spellings_of_a_wait() {
    let in_headers: [&[(&str, &str)]; 11] = [
        &[("retry-after", "Sun, 06 Nov 1994 08:49:44 UTC")],
        &[("retry-after", "0"), ("x-ms-retry-after-ms", "7000")],
        &[("retry-after", "0"), ("x-ratelimit-remaining", "0.0"), ("x-ratelimit-reset", "7")],
        &[("ratelimit-remaining", "0"), ("ratelimit-reset", "7")],
        &[("ratelimit", "limit=10, remaining=0, reset=7")],
        &[("ratelimit", r#""day";r=5;t=900, "minute";r=0;t=7"#)],
        &[("ratelimit", r#""a"; r=0; t=2"#), ("ratelimit", r#""b";t=7;r=0;pk=:a=:"#)],
        &[("x-ratelimit-remaining-requests", "0"), ("x-ratelimit-reset-requests", "6s1000ms")],
        &[
            ("x-ratelimit-remaining-requests", "3"),
            ("x-ratelimit-reset-requests", "1h"),
            ("x-ratelimit-remaining-tokens", "0"),
            ("x-ratelimit-reset-tokens", "0m7.0s"),
        ],
        &[("x-rate-limit-remaining", "0"), ("x-rate-limit-reset", "784111784")],
        &[("x-ratelimit-remaining", "0"), ("x-ratelimit-reset", "Sun, 06 Nov 1994 08:49:44 GMT")],
    ];
    for headers in in_headers {
        let error = decode(429, &[headers, &[DATE]].concat(), "");
        assert_eq!(error.retry_after(), Some(7 * SECOND), "{headers:?}");
    }
    for body in [
        r#"{"retry_after":0,"retryAfterMs":7000}"#,
        r#"{"error":{"retry_after_seconds":"7"}}"#,
        r#"{"kind":"Status","details":{"retryAfterSeconds":7}}"#,
        r#"{"errors":[{"message":"m","extensions":{"retryAfter":7}}]}"#,
    ] {
        assert_eq!(decode(429, &[], body).retry_after(), Some(7 * SECOND), "{body}");
    }
    assert_eq!(decode(429, &[("ratelimit", r#""a";r=1;t=7"#)], "").retry_after(), None);
}

#[test]
fn a_reset_may_be_a_timestamp() {
    let wait = |date, reset| {
        let headers = [
            ("date", date),
            ("anthropic-ratelimit-requests-remaining", "9"),
            ("anthropic-ratelimit-requests-reset", "2999-01-01T00:00:00Z"),
            ("anthropic-ratelimit-input-tokens-remaining", "0"),
            ("anthropic-ratelimit-input-tokens-reset", reset),
        ];
        decode(429, &headers, "").retry_after()
    };
    for (date, reset) in [
        (DATE.1, "1994-11-06T08:49:44Z"),
        (DATE.1, "1994-11-06t10:19:44.000+01:30"),
        (DATE.1, "1994-11-05 23:49:44-09:00"),
        ("Tue, 29 Feb 2028 23:59:55 GMT", "2028-03-01T00:00:02Z"),
        ("Thu, 31 Dec 2099 23:59:55 GMT", "2100-01-01T00:00:02Z"),
        ("Sun, 28 Feb 2100 23:59:55 GMT", "2100-03-01T00:00:02Z"),
    ] {
        assert_eq!(wait(date, reset), Some(7 * SECOND), "{reset}");
    }
    for junk in [
        "1994-11-06T08:49:44",
        "1994-13-06T08:49:44Z",
        "1994-11-06T08:49:1e30Z",
        "9223372036854775807-11-06T08:49:44Z",
        "1970-01-01T00:00:00+01:00",
        "--T::Z",
    ] {
        assert_eq!(wait(DATE.1, junk), None, "{junk}");
    }
}
