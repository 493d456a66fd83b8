//! What a variant adds to, or chooses for, the error inside it.

use apifault::envelope::{Bluefly, Layout, OAuth, Problem, SuccessFlag};
use apifault::{ApiError, Details, Reply};
use apifault_tests::{body_of, keys, logs};
use serde_json::{Value, json};

#[derive(Debug, ApiError)]
#[api(status = 404, docs_url = "https://inner.example/{code}")]
enum Inner {
    Bare,
    #[api(header("x-layer", "inner"))]
    Keyed(#[api(detail = "id")] u128),
    Whole(#[api(details)] Value),
    #[api(envelope = OAuth, docs_url = "https://own.example/")]
    Shaped,
    #[api(public_as = Shaped)]
    Hidden,
}

#[derive(Debug, ApiError)]
#[api(envelope = Bluefly, docs_url = "https://outer.example/{code}")]
enum Outer {
    #[api(transparent)]
    Plain(Inner),
    Traced {
        #[api(transparent)]
        inner: Box<dyn ApiError>,
        #[api(detail, header = "x-layer")]
        step: Option<&'static str>,
    },
    #[api(transparent, envelope = SuccessFlag)]
    Flagged(Inner),
}

fn traced(inner: impl ApiError + 'static, step: &'static str) -> Outer {
    Outer::Traced { inner: Box::new(inner), step: Some(step) }
}

fn details(error: &dyn ApiError) -> String {
    let json = Reply::new(error).to_json();
    json.split_once(r#""details":"#).map_or("", |(_, rest)| &rest[..rest.len() - 2]).to_owned()
}

#[test]
fn details_and_headers_come_after_the_inner_ones() {
    assert_eq!(details(&Outer::Plain(Inner::Bare)), "");
    assert_eq!(details(&traced(Inner::Bare, "a")), r#"{"step":"a"}"#);
    assert_eq!(details(&Outer::Traced { inner: Box::new(Inner::Bare), step: None }), "");
    assert_eq!(
        details(&traced(Inner::Keyed(u128::MAX), "a")),
        format!(r#"{{"id":{},"step":"a"}}"#, u128::MAX)
    );
    assert_eq!(details(&traced(Inner::Whole(json!({ "n": 1 })), "a")), r#"{"n":1,"step":"a"}"#);
    assert_eq!(details(&traced(Inner::Whole(json!({})), "a")), r#"{"step":"a"}"#);

    let response = traced(traced(Inner::Keyed(1), "near"), "far").to_response();
    assert!(response.headers().get_all("x-layer").iter().eq(["inner", "near", "far"]));
}

#[test]
fn a_detail_that_cannot_be_added_is_logged() {
    logs::start();
    for (id, error, kept) in [
        ("wrapped-twice", traced(traced(Inner::Bare, "near"), "far"), json!({ "step": "near" })),
        ("wrapped-list", traced(Inner::Whole(json!([1])), "far"), json!([1])),
    ] {
        let json = Reply::new(&error).request_id(id).to_json();
        assert_eq!(json.matches("far").count(), 0);
        assert_eq!(Details::of(&error), Some(kept));
        assert!(logs::only("request_id", id)["left_out"].contains("step"));
    }
}

#[test]
fn reading_details_logs_nothing() {
    #[derive(Debug, ApiError)]
    #[api(status = 500)]
    struct ReadQuietly(#[api(detail = "n")] Option<u8>);

    logs::start();
    assert_eq!(Details::of(&ReadQuietly(Some(1))), Some(json!({ "n": 1 })));
    assert_eq!(Details::of(&ReadQuietly(None)), None);
    assert!(
        logs::all().iter().all(|event| event.get("code").is_none_or(|code| code != "read_quietly"))
    );
}

#[test]
fn a_variants_envelope_beats_every_types_but_not_the_replys() {
    let oauth = json!({ "error": "shaped", "error_description": "Shaped", "error_uri": "https://own.example/" });
    for error in
        [Outer::Plain(Inner::Shaped), Outer::Plain(Inner::Hidden), traced(Inner::Shaped, "a")]
    {
        assert_eq!(body_of(&error), oauth);
        assert_eq!(format!("{:?}", error.layout()), format!("{:?}", Layout::of::<OAuth>()));
        assert!(
            Reply::new(&error)
                .envelope::<Problem>()
                .to_json()
                .starts_with(r#"{"type":"https://own.example/""#)
        );
    }
    assert_eq!(keys(&body_of(&Outer::Plain(Inner::Bare))["error"]), ["code", "message"]);
    assert_eq!(keys(&body_of(&Outer::Flagged(Inner::Shaped))), ["error", "success"]);

    let catalog = Outer::catalog();
    assert_eq!(
        serde_json::from_str::<Value>(&catalog.get("shaped").unwrap().example()).unwrap(),
        oauth
    );
    assert_eq!(catalog.get("bare").unwrap().docs_url().unwrap(), "https://outer.example/bare");
}
