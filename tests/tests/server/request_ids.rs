use std::collections::BTreeSet;

use apifault::layer::ErrorLayer;
use apifault_tests::logs;
use http::{HeaderName, HeaderValue};
use tower::ServiceExt;

use crate::Seen;
use crate::apps::both;

#[tokio::test]
async fn a_sane_id_is_kept_and_any_other_replaced() {
    let longest = "a".repeat(200);
    for app in both(ErrorLayer::new()).await {
        for id in ["abc-123", "quote\"and\\slash", &longest] {
            for path in ["/items/1", "/nowhere", "/spawned"] {
                let seen = Seen::of(app.get(path).header("x-request-id", id)).await;
                assert_eq!((seen.id(), seen.error("request_id").as_str()), (id, Some(id)));
            }
        }
        for id in [&b""[..], b"two words", b"\xff\xfe", &[b'a'; 201]] {
            let seen = Seen::of(
                app.get("/id").header("x-request-id", HeaderValue::from_bytes(id).unwrap()),
            )
            .await;
            assert!(seen.id().starts_with("req_") && seen.id().len() == 36);
            assert_eq!(seen.text, seen.id());
        }
    }
}

#[tokio::test]
async fn the_header_and_the_generator_can_be_changed() {
    let layer = ErrorLayer::new().request_id_header(HeaderName::from_static("x-trace"));
    for app in both(layer.make_request_id(|| "made".into())).await {
        for (incoming, expected) in [("x-trace", "given"), ("x-request-id", "made")] {
            let seen = Seen::of(app.get("/items/1").header(incoming, "given")).await;
            assert_eq!(
                (seen.header("x-trace"), seen.header("x-request-id")),
                (Some(expected), None)
            );
            assert_eq!(seen.error("request_id"), expected);
        }
    }
    for app in both(ErrorLayer::new().make_request_id(|| "not\nsane".into())).await {
        assert!(Seen::of(app.get("/id")).await.id().starts_with("req_"));
    }
}

#[tokio::test]
async fn an_event_in_a_stream_has_the_requests_id() {
    for app in both(ErrorLayer::new()).await {
        let seen = Seen::of(app.get("/events")).await;
        let data = seen.text.strip_prefix("event: error\ndata: ").unwrap();
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(data).unwrap()["error"]["request_id"],
            seen.id()
        );
        assert_eq!(logs::only("request_id", seen.id())["code"], "not_ready");
    }
}

#[tokio::test]
async fn each_digit_of_a_made_id_takes_every_value() {
    let router = axum::Router::new().fallback(async || ()).layer(ErrorLayer::new());
    let mut digits = vec![BTreeSet::new(); 32];
    // A digit misses a value once in 10^14 runs.
    for _ in 0..600 {
        let response = router.clone().oneshot(http::Request::new(String::new())).await.unwrap();
        let id = response.headers()["x-request-id"].to_str().unwrap().strip_prefix("req_").unwrap();
        digits.iter_mut().zip(id.chars()).for_each(|(seen, digit)| _ = seen.insert(digit));
    }
    assert_eq!(digits, vec![BTreeSet::from_iter("0123456789abcdef".chars()); 32]);
}

#[tokio::test]
async fn a_mapped_error_adds_no_second_id() {
    #[derive(Debug, apifault::ApiError)]
    #[api(status = 404, header("x-trace", "its own"))]
    struct Traced;

    let layer = ErrorLayer::new().request_id_header(HeaderName::from_static("x-trace"));
    let router =
        axum::Router::new().layer(layer.make_request_id(|| "made".into()).map_failures(|_| Traced));
    let response = router.oneshot(http::Request::new(String::new())).await.unwrap();
    assert_eq!(Vec::from_iter(response.headers().get_all("x-trace")), ["made"]);
}
