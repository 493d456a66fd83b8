//! Each member of an envelope, present and absent, with a template and without one.

use std::time::Duration;

use apifault::envelope::Member::*;
use apifault::envelope::{Anthropic, Envelope, JsonApi, Members, OAuth, OpenAi};
use apifault::{ApiError, Reply};
use apifault_tests::{any_json, any_text, logs, seeded};
use proptest::prelude::*;
use serde_json::{Map, Value, json};

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    Bare,
    #[api(message = "Bad {0}.")]
    Full(#[api(param)] &'static str, #[api(details)] Value, #[api(retry_after)] Duration),
    Coded(#[api(code)] &'static str),
}

fn full(param: &'static str, details: Value) -> Error {
    Error::Full(param, details, Duration::from_micros(1_500_001))
}

fn json_in<E: Envelope>(error: &Error) -> String {
    Reply::new(error).envelope::<E>().to_json()
}

struct Optional;

impl Envelope for Optional {
    const BODY: Members = &[
        ("wait", RetryAfterMs),
        ("one", Detail("a")),
        ("object", OptionalObject(&[("in", OptionalObject(&[("p", Param)])), ("id", RequestId)])),
        (
            "list",
            Array(&[Param, Number(-1), RequestId, Array(&[]), FlatDetails, OrNull(&Detail("b"))]),
        ),
        ("id", OrNull(&RequestId)),
    ];
}

#[test]
fn absent_members_leave_no_trace_but_their_null() {
    let bare = r#"{"list":[-1,[],null],"id":null}"#;
    assert_eq!(json_in::<Optional>(&Error::Bare), bare);
    assert_eq!(json_in::<Optional>(&Error::Coded("x")), bare);
    assert_eq!(
        Reply::new(&Error::Bare).envelope::<Optional>().request_id("r").to_json(),
        r#"{"object":{"id":"r"},"list":[-1,"r",[],null],"id":"r"}"#,
    );
    assert_eq!(
        json_in::<Optional>(&full("/p", json!({ "a": [1, { "b": "}" }], "b": 2 }))),
        r#"{"wait":1501,"one":[1,{"b":"}"}],"object":{"in":{"p":"/p"}},"list":["/p",-1,[],2],"id":null}"#,
    );
}

#[test]
fn only_a_valid_number_is_sent_as_one() {
    struct Numeric;

    impl Envelope for Numeric {
        const BODY: Members = &[("c", CodeNumber), ("s", StatusText)];
    }

    for (code, sent) in
        [("0", "0"), ("404", "404"), ("007", r#""007""#), ("-1", r#""-1""#), ("1e3", r#""1e3""#)]
    {
        assert_eq!(json_in::<Numeric>(&Error::Coded(code)), format!(r#"{{"c":{sent},"s":"400"}}"#));
    }
}

struct Flat;

impl Envelope for Flat {
    const BODY: Members =
        &[("a", FlatDetails), ("code", Code), ("id", RequestId), ("", FlatDetails)];
}

#[test]
fn a_flat_detail_never_takes_another_members_key() {
    logs::start();
    let error = full("", json!({ "a": 1, "code": "forged", "id": "forged" }));
    assert_eq!(json_in::<Flat>(&error), r#"{"a":1,"code":"full"}"#);

    let _ = Reply::new(&error).envelope::<Flat>().request_id("flat-clash").to_json();
    assert!(logs::only("request_id", "flat-clash")["left_out"].contains("\"code\""));
    let json =
        Reply::new(&full("", json!("text"))).envelope::<Flat>().request_id("flat-text").to_json();
    assert_eq!(json, r#"{"code":"full","id":"flat-text"}"#);
    assert_eq!(logs::only("request_id", "flat-text")["left_out"], "the details are not an object");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_details_can_be_flattened(details in prop::collection::vec((any_text(), any_json()), 0..5)) {
        let mut expected = Map::from_iter(details);
        let json = json_in::<Flat>(&full("", expected.clone().into()));
        expected.insert("code".into(), "full".into());
        prop_assert_eq!(serde_json::from_str::<Map<_, _>>(&json).unwrap(), expected);
    }
}

#[test]
fn a_pointer_becomes_a_dotted_path() {
    for (pointer, path) in [
        ("/messages/0/role", json!("messages[0].role")),
        ("/1/2/a~1b~01/07", json!("[1][2].a/b~1.07")),
        ("tools[0]", json!("tools[0]")),
        ("", Value::Null),
    ] {
        let body: Value =
            serde_json::from_str(&json_in::<OpenAi>(&full(pointer, json!(0)))).unwrap();
        assert_eq!(body["error"]["param"], path);
    }
}

#[test]
fn the_standard_formats_have_their_shapes() {
    let error = full("/a", json!({ "n": 1 }));
    assert_eq!(json_in::<OAuth>(&error), r#"{"error":"full","error_description":"Bad /a."}"#);
    assert_eq!(
        json_in::<JsonApi>(&error),
        r#"{"errors":[{"status":"400","code":"full","detail":"Bad /a.","source":{"pointer":"/a"},"meta":{"n":1}}]}"#,
    );
    assert_eq!(
        Reply::new(&error).envelope::<OpenAi>().to_sse_event(),
        "data: {\"error\":{\"message\":\"Bad /a.\",\"type\":\"full\",\"param\":\"a\",\"code\":\"full\"}}\n\n",
    );
    let response = Reply::new(&error).envelope::<Anthropic>().request_id("r").to_response();
    assert_eq!(response.headers()["request-id"], "r");
    assert_eq!(
        response.body(),
        r#"{"type":"error","error":{"type":"full","message":"Bad /a."},"request_id":"r"}"#
    );
}

#[test]
fn plain_text_is_bare_in_a_response_and_json_in_an_event() {
    struct Plain;

    impl Envelope for Plain {
        const BODY: Members = &[("error", Message)];
        const CONTENT_TYPE: &str = "text/plain";
        const PLAIN_TEXT: bool = true;
    }

    let error = full("\"\n\n", Value::Null);
    let reply = Reply::new(&error).envelope::<Plain>();
    assert_eq!(reply.to_response().body(), "Bad \"\n\n.");
    assert_eq!(reply.to_sse_event(), "event: error\ndata: {\"error\":\"Bad \\\"\\n\\n.\"}\n\n");
}
