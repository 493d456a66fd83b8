use apifault::layer::ErrorLayer;
use apifault_tests::logs;

use crate::Seen;
use crate::apps::{Compression, LONG_TEXT, both, both_with};

#[tokio::test]
async fn headers_survive_and_validators_do_not() {
    for app in both(ErrorLayer::new()).await {
        let seen = Seen::of(app.get("/raw/headers")).await;
        assert_eq!(seen.error("code"), "too_many_requests");
        let kept = ["access-control-allow-origin", "www-authenticate", "retry-after"];
        assert_eq!(kept.map(|name| seen.header(name)), [Some("*"), Some("Bearer"), Some("7")]);
        assert!(seen.headers.get_all("set-cookie").iter().eq(["a=1", "b=2"]));
        assert_eq!(
            ["etag", "last-modified", "content-language"].map(|name| seen.header(name)),
            [None; 3]
        );
        assert_eq!(Seen::of(app.get("/orders")).await.header("allow"), Some("POST"));
    }
}

#[tokio::test]
async fn compression_works_on_either_side() {
    for compression in [Compression::Inside, Compression::Outside] {
        for app in both_with(ErrorLayer::new(), compression).await {
            let get = |path| Seen::of(app.get(path).header("accept-encoding", "gzip"));
            let (handler, text, masked) =
                (get("/items/1").await, get("/raw/text-4xx").await, get("/raw/text-5xx").await);
            assert_eq!(handler.header("content-encoding"), Some("gzip"));
            assert_eq!(
                text.header("content-encoding").is_some(),
                compression == Compression::Outside
            );
            assert_eq!(
                [handler.error("message"), text.error("message")],
                ["No item 1.", LONG_TEXT]
            );
            assert!(logs::only("request_id", masked.id())["error"].contains("hunter2"));
            for seen in [handler, text, masked, get("/spawned").await, get("/nowhere").await] {
                assert_eq!(seen.error("request_id"), seen.id(), "{seen:?}");
            }
        }
    }
}

#[tokio::test]
async fn head_has_the_headers_of_get_and_no_body() {
    for app in both(ErrorLayer::new()).await {
        for path in ["/items/1", "/raw/text-4xx", "/nowhere"] {
            let (head, get) =
                (Seen::of(app.request("HEAD", path)).await, Seen::of(app.get(path)).await);
            assert_eq!((head.status, &*head.text), (get.status, ""));
            for name in ["content-type", "content-length", "x-should-retry"] {
                assert_eq!(head.header(name), get.header(name), "{name} of {path}");
            }
        }
    }
}

#[tokio::test]
async fn a_success_can_carry_a_rate_limit() {
    for app in both(ErrorLayer::new()).await {
        let seen = Seen::of(app.get("/id")).await;
        assert_eq!((seen.status.as_u16(), seen.header("x-ratelimit-remaining")), (200, Some("9")));
    }
}

#[tokio::test]
async fn no_request_header_changes_a_status_or_unmasks_a_cause() {
    use crate::apps::{Compression, both_with};

    for app in both_with(ErrorLayer::new().catch_panics(true), Compression::Inside).await {
        for (name, value) in [
            ("content-type", "application/grpc"),
            ("content-type", "application/grpc-web+proto"),
            ("content-type", "application/x-ndjson"),
            ("content-encoding", "gzip"),
            ("accept", "text/html"),
            ("accept-encoding", "gzip"),
            ("grpc-status", "0"),
            ("idempotency-key", "k"),
            ("range", "bytes=0-1"),
            ("x-request-id", "\"}"),
            ("x-should-retry", "true"),
        ] {
            for (path, status) in
                [("empty", 401), ("text-5xx", 500), ("untyped-5xx", 502), ("panic", 500)]
            {
                for method in ["GET", "POST"] {
                    let request = app.request(method, &format!("/raw/{path}")).header(name, value);
                    let seen = Seen::of(request).await;
                    assert_eq!(seen.status, status, "{name}: {value}");
                    assert!(seen.error("code").is_string() && !seen.text.contains("hunter2"));
                }
            }
        }
    }
}
