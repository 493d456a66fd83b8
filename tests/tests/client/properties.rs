use std::time::{Duration, UNIX_EPOCH};

use apifault::client::RemoteError;
use apifault::{ApiError, ProviderError, RateLimit, Reply, Retry};
use apifault_tests::{any_json, any_text, in_each_envelope, seeded};
use http::{HeaderValue, Response};
use proptest::prelude::*;
use serde_json::Value;

#[derive(Debug, ApiError)]
#[api(code = "E1", status = 409, message = "{message}")]
struct Everything {
    message: String,
    #[api(param)]
    param: String,
    #[api(details)]
    details: Value,
    #[api(provider_errors)]
    attempts: Vec<ProviderError>,
    #[api(retryable)]
    retryable: bool,
    #[api(retry_after)]
    wait: Option<Duration>,
    #[api(rate_limit)]
    limit: RateLimit,
}

#[test]
fn pending_work_is_polled_in_every_envelope() {
    #[derive(Debug, ApiError)]
    #[api(pending)]
    struct Pending;

    for (reply, _) in in_each_envelope(Reply::new(&Pending)) {
        assert_eq!(
            RemoteError::from_response(&reply.to_response()).unwrap().retry(),
            Retry::Poll(None)
        );
    }
}

const HEADERS: [&str; 16] = [
    "ratelimit",
    "ratelimit-remaining",
    "ratelimit-reset",
    "x-ratelimit-remaining-tokens",
    "x-ratelimit-reset-tokens",
    "x-amz-retry-after",
    "x-amzn-query-error",
    "x-amzn-errortype",
    "retry-after",
    "retry-after-ms",
    "date",
    "x-should-retry",
    "x-request-id",
    "x-ratelimit-limit",
    "x-ratelimit-remaining",
    "x-ratelimit-reset",
];

/// Pieces of JSON, which get further into the decoder than random bytes do.
const PIECES: &str = r#"{ } [ ] : , "error": "code": "data": "details": "errors": "status": "failed" "retry_after": "success": "ok": "msg": "extensions": "reason": "a#B" false null -1 1e400 "\ud800" " \ é"#;

const XML_PIECES: &str = "<Code>|</Code>|<Message>|</Message>|</Error>|<|>|&|&amp;|&#0;|&#xd800;|&x;|<![CDATA[|]]>|<!--|<!DOCTYPE a [|<?x|<script>|é|\n";

fn any_body() -> impl Strategy<Value = Vec<u8>> {
    let pieces =
        prop::collection::vec(prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()), 0..16);
    let xml = prop::collection::vec(
        prop::sample::select(XML_PIECES.split('|').collect::<Vec<_>>()),
        0..16,
    );
    prop_oneof![
        xml.prop_map(|pieces| format!("<Error>{}", pieces.concat()).into_bytes()),
        any::<Vec<u8>>(),
        pieces.prop_map(|pieces| format!("{{{}", pieces.concat()).into_bytes())
    ]
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn decoding_keeps_every_member_that_was_encoded(
        (message, param, provider, id) in (any_text(), any_text(), any_text(), "[!-~]{1,20}"),
        details in any_json(),
        retryable: bool,
        wait in prop::option::of((0..10_000_000_u64).prop_map(Duration::from_millis)),
    ) {
        let attempts = vec![ProviderError::new(&provider, &param, &message).with_error_type(&id).with_retryable(retryable)];
        let limit = RateLimit::new(60, 1, UNIX_EPOCH + Duration::from_secs(1_800_000_000));
        let sent = Everything { message, param, details, attempts, retryable, wait, limit };
        for (reply, [code_place, ..]) in in_each_envelope(Reply::new(&sent).request_id(&id)) {
            let response = reply.to_response();
            let body: Value = serde_json::from_slice(response.body()).unwrap();
            let carries = |key: &str| body["error"].get(key).or(body.get(key)).is_some();
            let got = RemoteError::from_response(&response).unwrap();
            prop_assert_eq!(got.code(), code_place.map(|_| "E1"));
            prop_assert_eq!(got.error_type(), body["error"].get("type").map(|_| "everything"));
            prop_assert_eq!(got.message(), Some(&*sent.message));
            prop_assert_eq!(got.param(), carries("param").then_some(&*sent.param));
            prop_assert_eq!(got.details().unwrap_or(&Value::Null), &sent.details);
            prop_assert_eq!(got.provider_errors(), if carries("provider_errors") { &*sent.attempts } else { &[] });
            prop_assert_eq!((got.status(), got.retry(), got.rate_limit()), (sent.status(), sent.retry(), Some(limit)));
            prop_assert_eq!(got.request_id(), Some(&*id));
        }
    }

    #[test]
    fn escaped_text_comes_back_from_xml(message in "[!-~é]([ -~é]{0,20}[!-~])?") {
        let escaped = message.replace('&', "&amp;").replace('<', "&#60;");
        let error = crate::decode(400, &[], format!("<Error><Message>{escaped}</Message></Error>"));
        prop_assert_eq!(error.message(), Some(&*message));
    }

    #[test]
    fn a_span_is_the_sum_of_its_parts(minutes in 0..999_u64, seconds in 0..60_u64, millis in 0..1000_u64) {
        let reset = format!("{minutes}m{seconds}s{millis}ms");
        let headers = [("x-ratelimit-remaining-tokens", "0"), ("x-ratelimit-reset-tokens", &reset)];
        let expected = Duration::from_millis((minutes * 60 + seconds) * 1000 + millis);
        prop_assert_eq!(crate::decode(429, &headers, "").retry_after(), Some(expected));
    }

    #[test]
    fn any_response_decodes_without_a_panic(
        status in 100..1000_u16,
        body in any_body(),
        values in prop::array::uniform16(prop_oneof!["([0-9]{0,20}\\.?[0-9]?[nmshd]{0,2}){1,3}", "((r|t|remaining|reset|\"a\")=?[0-9]{0,20}[;,] ?){1,4}", "[-+]?[0-9]{0,25}(\\.[0-9]*)?(e[0-9]{1,3})?", "0", "[ -~é]{0,29}"]),
    ) {
        let mut response = Response::builder().status(status);
        for (name, value) in HEADERS.into_iter().zip(values) {
            response = response.header(name, HeaderValue::from_bytes(value.as_bytes()).unwrap());
        }
        let error = RemoteError::from_response(&response.body(&body).unwrap());
        prop_assert!(error.is_some() || status < 400);
        for error in error.into_iter().chain(RemoteError::from_event("error", &body)) {
            let line = error.to_string();
            prop_assert!(line.len() < 1000 && !line.contains(char::is_control));
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    /// White space in front keeps the decoder from its short cut through compact JSON.
    #[test]
    fn compact_json_reads_as_any_other(members in prop::collection::vec(any_member(), 1..5), end in "[},\\] x]?") {
        let members = members.join(",");
        for body in [format!("{{{members}{end}"), format!("{{\"error\":{{{members}}}{end}")] {
            let [compact, spaced] = [body.clone(), format!(" {body}")].map(|body| {
                let error = crate::decode(400, &[], body);
                format!("{:?}", (error.code(), error.message(), error.details(), error.retry()))
            });
            prop_assert_eq!(compact, spaced, "{}", body);
        }
    }
}

fn any_member() -> impl Strategy<Value = String> {
    r#""(code|message|details|error|retryable|retry_after|é)": ?(""|"é x"|true|truer|false|null|7|-1\.5|01|\{\}|\[1, "\]"\]|\{"code":"c"\}|")"#
}
