//! Every published row, over HTTP.

use apifault_examples::Service;
use apifault_tests::audited::Audited;
use apifault_tests::{http_client, keys, rows};

use crate::Seen;

/// The optional members that each code's sample has, besides the request id.
fn optional_members(service: Service, code: &str) -> &'static [&'static str] {
    match (service, code) {
        (Service::BabySea, "BSE4003") => &["provider_errors"],
        (
            Service::BabySea,
            "BSE1003" | "BSE1004" | "BSE2002" | "BSE2003" | "BSE2007" | "BSE2008" | "BSE2011"
            | "BSE3003",
        )
        | (
            Service::Bluefly,
            "insufficient_scope"
            | "invalid_request"
            | "missing_parameter"
            | "invalid_parameter"
            | "unsupported_parameter"
            | "model_overloaded",
        ) => &["details"],
        (Service::Beatra, "invalid_request" | "unsupported_option" | "safety_rejected") => {
            &["details", "param"]
        }
        (Service::Beatra, "unsupported_capability" | "unsupported_model") => &["param"],
        (Service::Queue, "PROCESSING") => &["data"],
        _ => &[],
    }
}

#[tokio::test]
async fn all_93_rows_are_served_as_published() {
    let (http, mut count) = (http_client(), 0);
    for service in Service::ALL {
        let ((_audited, url), rows) = (Audited::spawn(service).await, rows::of(service));
        assert_eq!(service.catalog().len(), rows.len());
        for row in rows {
            let seen = Seen::of(http.get(format!("{url}/errors/{}", row.code))).await;
            assert_eq!(seen.status, row.status, "{row:?}");
            let (outer, inner): (&[_], &[_]) = match service {
                Service::BabySea => {
                    (&["error", "request_id", "status"], &["code", "message", "retryable", "type"])
                }
                Service::Beatra => (&["error"], &["code", "message", "request_id", "retryable"]),
                Service::Bluefly => (&["error"], &["code", "message", "request_id"]),
                Service::Queue => (&[], &["error", "success"]),
            };
            let mut inner = [inner, optional_members(service, &row.code)].concat();
            inner.sort_unstable();
            if service == Service::Queue {
                assert_eq!(
                    (keys(&seen.json), &seen.json["success"]),
                    (inner, &false.into()),
                    "{row:?}"
                );
            } else {
                assert_eq!(
                    (&*keys(&seen.json), keys(&seen.json["error"])),
                    (outer, inner),
                    "{row:?}"
                );
                assert_eq!(seen.error("code"), &row.code);
                assert_eq!(seen.error("type").as_str(), row.error_type.as_deref());
                assert_eq!(
                    seen.error("retryable").as_bool(),
                    (service != Service::Bluefly).then_some(row.retryable)
                );
            }
            let has_header = service != Service::Bluefly && row.status != 202;
            assert_eq!(
                seen.header("x-should-retry"),
                has_header.then_some(&*row.retryable.to_string()),
                "{row:?}"
            );

            let entry = service.catalog().get(&row.code).unwrap();
            assert_eq!(entry.group(), row.group.as_deref());
            assert_eq!(entry.retry_class() != apifault::catalog::RetryClass::Never, row.retryable);
            count += 1;
        }
    }
    assert_eq!(count, 93);
}

#[tokio::test]
async fn a_sample_answers_any_method_at_any_depth() {
    let (http, url) = (http_client(), Service::BabySea.spawn().await.unwrap());
    for (method, rest) in
        [("POST", "/v1/chat/completions"), ("DELETE", "/"), ("PATCH", ""), ("OPTIONS", "/a")]
    {
        let seen =
            Seen::of(http.request(method.parse().unwrap(), format!("{url}/errors/BSE4003{rest}")))
                .await;
        assert_eq!(seen.error("code"), "BSE4003");
    }
}

#[tokio::test]
async fn framework_failures_stay_within_each_catalog() {
    let http = http_client();
    for service in Service::ALL {
        let (_audited, url) = Audited::spawn(service).await;
        for (method, path, status) in [
            ("GET", "/nowhere", 404),
            ("GET", "/errors/pool_exhausted", 404),
            ("POST", "/errors", 405),
        ] {
            let seen =
                Seen::of(http.request(method.parse().unwrap(), format!("{url}{path}"))).await;
            assert_eq!(seen.status, status);
            match service {
                Service::Queue => assert_eq!(seen.json["success"], false),
                _ => assert!(
                    service.catalog().get(seen.error("code").as_str().unwrap()).is_some(),
                    "{seen:?}"
                ),
            }
        }
    }
}
