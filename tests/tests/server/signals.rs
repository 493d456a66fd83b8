//! What a response says outright wins over what the layer would infer.

use apifault::ApiError;
use apifault::envelope::Problem;
use apifault::layer::{ErrorLayer, Failure};

use crate::Seen;
use crate::apps::App;
use crate::nested_apps::nested;

async fn plain() -> [App; 2] {
    nested(ErrorLayer::new(), ErrorLayer::new()).await
}

async fn post(app: &App, query: &str) -> Seen {
    Seen::of(app.request("POST", &format!("/described?{query}"))).await
}

#[tokio::test]
async fn a_stated_answer_or_wait_decides_whatever_the_status() {
    for app in plain().await {
        for (query, is_retryable) in [
            ("status=429&x-should-retry=false", false),
            ("status=429&x-should-retry=false&retry-after=5", false),
            ("status=429&x-should-retry=perhaps", true),
            ("status=500&x-should-retry=TRUE", true),
            ("status=409&x-should-retry=true", true),
            ("status=413&retry-after=5", true),
            ("status=529&retry-after=Fri, 01 Jan 2027 00:00:00 GMT", true),
            ("status=500&retry-after-ms=250", true),
            ("status=404&retry-after=0", false),
            ("status=500&retry-after=soon", false),
        ] {
            let seen = post(&app, query).await;
            assert_eq!(seen.error("retryable"), is_retryable, "{query}");
            assert_eq!(seen.header("x-should-retry"), Some(&*is_retryable.to_string()), "{query}");
        }
    }
}

#[tokio::test]
async fn only_a_real_key_that_the_server_honours_makes_a_post_retryable() {
    for (are_honoured, key, is_retryable) in
        [(true, "k", true), (true, "", false), (false, "k", false)]
    {
        for app in
            nested(ErrorLayer::new().trust_idempotency_keys(are_honoured), ErrorLayer::new()).await
        {
            let request =
                app.request("POST", "/described?status=504").header("idempotency-key", key);
            assert_eq!(Seen::of(request).await.error("retryable"), is_retryable);
        }
    }
}

#[tokio::test]
async fn a_mapper_can_leave_a_failure_to_the_layer() {
    #[derive(Debug, ApiError)]
    #[api(status = 400, envelope = Problem)]
    struct InvalidRequest;

    let layer = ErrorLayer::new()
        .map_some_failures(|failure: Failure| (failure.status() == 400).then_some(InvalidRequest));
    assert!(layer.catalog().get("too_many_requests").unwrap().example().contains("about:blank"));
    for app in nested(layer, ErrorLayer::new()).await {
        for (query, code, is_retryable) in [
            ("status=429", "too_many_requests", true),
            ("status=400", "invalid_request", false),
            ("status=400&x-should-retry=true", "invalid_request", true),
            ("status=400&retry-after=5", "invalid_request", true),
        ] {
            let seen = post(&app, query).await;
            assert_eq!(
                (&seen.json["code"], &seen.json["retryable"]),
                (&code.into(), &is_retryable.into())
            );
        }
    }
}

#[tokio::test]
async fn a_412_keeps_its_validator_and_a_masked_5xx_is_not_cached() {
    for app in plain().await {
        for (query, name, value) in [
            ("status=412&etag=\"7\"", "etag", Some("\"7\"")),
            ("status=404&etag=\"7\"", "etag", None),
            ("status=500&cache-control=public, max-age=60", "cache-control", Some("no-store")),
            ("status=500&cache-control=private", "cache-control", Some("private")),
            ("status=500&expires=Fri, 01 Jan 2027 00:00:00 GMT", "expires", None),
            ("status=500", "cache-control", None),
            ("status=404&cache-control=max-age=60", "cache-control", Some("max-age=60")),
        ] {
            let seen = post(&app, query).await;
            assert_eq!(
                (seen.header(name), seen.error("code").is_string()),
                (value, true),
                "{query}"
            );
        }
    }
}

#[tokio::test]
async fn text_that_is_a_json_object_passes_in_a_4xx_and_is_masked_in_a_5xx() {
    for app in plain().await {
        let object = r#" {"error":"hunter2"}"#;
        assert_eq!(post(&app, &format!("status=400&body={object}")).await.text, object);
        assert!(!post(&app, &format!("status=500&body={object}")).await.text.contains("hunter2"));
        for text in [r#"{"id"} is missing"#, r#"{"a":1} is no order"#, r#"{"a":"#, "[1]"] {
            assert_eq!(post(&app, &format!("status=400&body={text}")).await.error("message"), text);
        }
    }
}

#[tokio::test]
async fn a_failure_that_a_boxed_mapper_leaves_has_that_types_envelope() {
    #[derive(Debug, ApiError)]
    #[api(status = 400, envelope = Problem)]
    struct InvalidRequest;

    let boxed = |failure: Failure| (failure.status() == 415).then(|| Box::new(InvalidRequest));
    let shared =
        |failure: Failure| failure.violations().map(|_| std::sync::Arc::new(InvalidRequest));
    for layer in
        [ErrorLayer::new().map_some_failures(boxed), ErrorLayer::new().map_some_failures(shared)]
    {
        for app in nested(layer.clone(), ErrorLayer::new()).await {
            assert_eq!(post(&app, "status=429").await.json["title"], "Too Many Requests");
        }
        assert!(layer.catalog().get("not_found").unwrap().example().contains("about:blank"));
    }
}
