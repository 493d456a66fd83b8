use apifault::envelope::{Envelope, Member, Members, Problem, Standard, WithoutRetryHeader};
use apifault::{ApiError, Embedded, ProviderError, Reply};
use apifault_examples::anthropic::Anthropic;
use apifault_tests::{any_json, any_text, in_each_envelope, seeded};
use proptest::prelude::*;
use serde_json::{Value, json};

/// It broke.
#[derive(Debug, ApiError)]
#[api(code = "E 1", status = 502, retryable, message = "{message}")]
struct Full {
    message: String,
    #[api(param)]
    param: &'static str,
    #[api(details)]
    details: Value,
    #[api(provider_errors)]
    attempts: Vec<ProviderError>,
}

fn full() -> Full {
    Full {
        message: "m".into(),
        param: "/p",
        details: json!("d"),
        attempts: vec![ProviderError::new("n", "c", "t")],
    }
}

#[derive(Debug, ApiError)]
#[api(status = 404)]
struct Bare;

#[test]
fn every_member_is_in_its_place() {
    let providers = r#""provider_errors":[{"provider":"n","code":"c","type":"c","message":"t","retryable":false}]"#;
    let expected = [
        r#"{"error":{"code":"E 1","type":"full","message":"m","retryable":true,"param":"/p","details":"d",PROVIDERS,"request_id":"r"}}"#,
        r#"{"status":"error","request_id":"r","error":{"code":"E 1","type":"full","message":"m","retryable":true,"details":"d",PROVIDERS}}"#,
        r#"{"error":{"code":"E 1","message":"m","retryable":true,"request_id":"r","param":"/p","details":"d"}}"#,
        r#"{"error":{"code":"E 1","message":"m","details":"d","request_id":"r"}}"#,
        r#"{"success":false,"error":"m","data":"d"}"#,
        r#"{"type":"about:blank","title":"Bad Gateway","status":502,"detail":"m","code":"E 1","retryable":true,"param":"/p","details":"d",PROVIDERS,"request_id":"r"}"#,
    ];
    for ((reply, _), expected) in
        in_each_envelope(Reply::new(&full()).request_id("r")).into_iter().zip(expected)
    {
        assert_eq!(reply.to_json(), expected.replace("PROVIDERS", providers));
        assert_eq!(reply.to_response().headers()["x-request-id"], "r");
    }
}

#[test]
fn absent_members_are_left_out() {
    let expected = [
        r#"{"error":{"code":"bare","type":"bare","message":"Bare","retryable":false}}"#,
        r#"{"status":"error","error":{"code":"bare","type":"bare","message":"Bare","retryable":false}}"#,
        r#"{"error":{"code":"bare","message":"Bare","retryable":false}}"#,
        r#"{"error":{"code":"bare","message":"Bare"}}"#,
        r#"{"success":false,"error":"Bare"}"#,
        r#"{"type":"about:blank","title":"Not Found","status":404,"detail":"Bare","code":"bare","retryable":false}"#,
    ];
    assert_eq!(in_each_envelope(Reply::new(&Bare)).map(|(reply, _)| reply.to_json()), expected);
}

#[test]
fn a_problem_with_a_docs_url_has_it_as_its_type() {
    #[derive(Debug, ApiError)]
    #[api(transparent, envelope = Problem, docs_url = "https://example.com/errors#{code}")]
    struct Documented(Full);

    let response = Documented(full()).to_response();
    assert_eq!(response.headers()["content-type"], "application/problem+json");
    let body: Value = serde_json::from_slice(response.body()).unwrap();
    assert_eq!([&body["type"], &body["title"]], ["https://example.com/errors#E%201", "It broke."]);
}

#[test]
fn an_envelope_from_another_crate_has_its_own_shape_and_header() {
    let response = Reply::new(&Bare).envelope::<Anthropic>().request_id("r").to_response();
    assert_eq!(
        response.body(),
        r#"{"type":"error","error":{"type":"bare","message":"Bare"},"request_id":"r"}"#
    );
    assert_eq!(response.headers()["request-id"], "r");
}

#[test]
fn optional_members_may_come_first() {
    struct Unusual;

    impl Envelope for Unusual {
        const BODY: Members = &[
            ("id", Member::RequestId),
            ("link", Member::DocsUrl),
            ("class", Member::Computed(|error| error.is_retryable().then(|| json!([1])))),
            ("errors\"", Member::ObjectInArray(&[("at", Member::Param)])),
        ];
    }

    assert_eq!(Reply::new(&Bare).envelope::<Unusual>().to_json(), r#"{"errors\"":[{}]}"#);
    assert_eq!(
        Reply::new(&full()).envelope::<Unusual>().request_id("r").to_json(),
        r#"{"id":"r","class":[1],"errors\"":[{"at":"/p"}]}"#,
    );
}

#[test]
fn the_retry_header_can_be_switched_off() {
    assert_eq!(Bare.to_response().headers()["x-should-retry"], "false");
    let response = Reply::new(&Bare).envelope::<WithoutRetryHeader<Standard>>().to_response();
    assert!(!response.headers().contains_key("x-should-retry"));
}

#[test]
fn an_embedded_error_is_the_standard_envelopes_inside() {
    for error in [&full() as &dyn ApiError, &Bare] {
        assert_eq!(json!(Embedded::new(error)), apifault_tests::body_of(error)["error"]);
    }
}

#[test]
fn an_event_has_one_data_line_whatever_the_details_hold() {
    #[derive(Debug, ApiError)]
    #[api(status = 500, envelope = apifault::envelope::SuccessFlag, message = "a\nb")]
    struct Raw(#[api(details)] Box<serde_json::value::RawValue>);

    let error = Raw(serde_json::from_str("[1,\n\n2]").unwrap());
    let expected =
        "event: error\ndata: {\"success\":false,\"error\":\"a\\nb\",\"data\":[1,  2]}\n\n";
    assert_eq!(Reply::new(&error).to_sse_event(), expected);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_envelope_parses_and_carries_the_same_values(message in any_text(), details in any_json(), id in any_text()) {
        let error = Full { message: message.clone(), details: details.clone(), ..full() };
        for (reply, places) in in_each_envelope(Reply::new(&error).request_id(&id)) {
            let body: Value = serde_json::from_slice(reply.to_response().body()).unwrap();
            for (place, expected) in places.into_iter().zip([json!("E 1"), json!(message), details.clone()]) {
                if let Some(place) = place {
                    prop_assert_eq!(body.pointer(place), Some(&expected));
                }
            }
        }
    }
}
