use std::sync::{Arc, Mutex};

use apifault::ApiError;
use apifault::envelope::Problem;
use apifault::layer::{ErrorLayer, Failure};
use apifault_examples::anthropic::Anthropic;
use apifault_tests::logs;

use crate::Seen;
use crate::apps::both;

#[derive(Debug, ApiError)]
#[api(
    code = "OWN",
    status = 400,
    message = "{0}",
    header("www-authenticate", "Own"),
    header("x-own", "1")
)]
struct Own(String);

fn mapping() -> ErrorLayer {
    ErrorLayer::new().map_failures(|failure: Failure| Own(failure.message().to_owned()))
}

#[tokio::test]
async fn a_mapped_failure_has_the_services_code_and_keeps_its_status() {
    for app in both(mapping().envelope::<Problem>()).await {
        let seen = Seen::of(app.get("/raw/text-5xx")).await;
        assert_eq!(
            (seen.status.as_u16(), &seen.json["status"], &seen.json["code"]),
            (500, &500.into(), &"OWN".into())
        );
        assert!(!seen.text.contains("hunter2"));
        let event = logs::only("request_id", seen.id());
        assert_eq!([&event["code"], &event["internal_code"]], ["OWN", "internal_server_error"]);

        let seen = Seen::of(app.get("/raw/headers")).await;
        assert!(seen.headers.get_all("www-authenticate").iter().eq(["Bearer"]));
        assert_eq!(seen.header("x-own"), Some("1"));
        assert_eq!(Seen::of(app.get("/items/1")).await.error("code"), "no_item");
    }
}

#[tokio::test]
async fn the_declared_status_applies_to_all_but_routing() {
    for app in both(mapping().declared_status(true)).await {
        for (path, status) in [("/raw/text-4xx", 400), ("/nowhere", 404), ("/orders", 405)] {
            let seen = Seen::of(app.get(path)).await;
            assert_eq!((seen.status.as_u16(), seen.error("code").as_str()), (status, Some("OWN")));
        }
    }
}

#[tokio::test]
async fn a_custom_envelope_gets_its_id_header() {
    for app in both(ErrorLayer::new().envelope::<Anthropic>()).await {
        let seen = Seen::of(app.get("/nowhere")).await;
        assert!(seen.headers.get_all("request-id").iter().eq([seen.id()]));
        assert_eq!([&seen.json["request_id"], seen.error("type")], [seen.id(), "not_found"]);
    }
}

#[tokio::test]
async fn the_hook_sees_each_error_once_and_the_retry_header_can_be_off() {
    let events = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&events);
    let layer = ErrorLayer::new().should_retry_header(false).on_error(move |event| {
        sink.lock().unwrap().push(format!(
            "{} {} {:?}",
            event.code(),
            event.status().as_u16(),
            event.internal_code()
        ));
    });
    for app in both(layer).await {
        for path in ["/items/2", "/items/0", "/nowhere", "/spawned"] {
            assert_eq!(Seen::of(app.get(path)).await.header("x-should-retry"), None);
        }
        let expected =
            ["not_ready 503 Some(\"database\")", "not_found 404 None", "no_item 404 None"];
        assert_eq!(std::mem::take(&mut *events.lock().unwrap()), expected);
    }
}
