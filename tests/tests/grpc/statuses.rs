//! What a status holds.

use std::collections::HashSet;
use std::time::Duration;

use apifault::envelope::Google;
use apifault::reference::Reference;
use apifault::validation::Violation;
use apifault::{ApiError, Reply};
use serde_json::{Value, json};
use tonic::{Code, Status};
use tonic_types::StatusExt;

use crate::{Shop, busy, pushback};

fn invalid(message: &str, count: usize) -> Shop {
    let one = |at| {
        Violation::new(
            ["lines", &format!("{at}"), "qty"].into_iter().collect(),
            "range",
            "too many",
        )
    };
    Shop::Invalid(message.to_owned(), (0..count).map(one).collect())
}

#[test]
fn the_code_follows_from_the_status_and_the_retry_class() {
    for (status, is_retryable, code) in [
        (413, false, Code::InvalidArgument),
        (401, false, Code::Unauthenticated),
        (403, false, Code::PermissionDenied),
        (410, false, Code::NotFound),
        (405, false, Code::Unimplemented),
        (504, true, Code::DeadlineExceeded),
        (409, true, Code::Aborted),
        (409, false, Code::AlreadyExists),
        (416, false, Code::OutOfRange),
        (429, true, Code::ResourceExhausted),
        (499, false, Code::Cancelled),
        (402, false, Code::FailedPrecondition),
        (502, false, Code::Unavailable),
        (500, true, Code::Unavailable),
        (500, false, Code::Internal),
    ] {
        assert_eq!(
            Status::from(Shop::Other(String::new(), status, is_retryable)).code(),
            code,
            "{status}"
        );
    }
    assert_eq!(Status::from(Shop::Packing).code(), Code::Unavailable);
    assert_eq!(
        Status::from(Shop::SoldOut { item: String::new(), code: 0 }).code(),
        Code::FailedPrecondition
    );
}

#[test]
fn the_standard_details_are_there_as_they_apply() {
    let sold_out = Shop::SoldOut { item: "pen".into(), code: 5 };
    let status = Reply::new(&sold_out).request_id("r1").to_grpc_status();
    let details = status.get_error_details();
    let info = details.error_info().unwrap();
    assert_eq!(
        [&info.reason, &info.domain, &info.metadata["code"], &info.metadata["item"]],
        ["SOLD_OUT", "shop.example", "sold_out", "pen"]
    );
    assert_eq!(details.request_info().unwrap().request_id, "r1");
    assert_eq!(details.help().unwrap().links[0].url, "https://shop.example/errors#sold_out");
    assert!(details.retry_info().is_none() && details.bad_request().is_none());
    assert_eq!(status.metadata().get("x-shelf").unwrap(), "7");

    let violations =
        Status::from(invalid("m", 2)).get_details_bad_request().unwrap().field_violations;
    assert_eq!([&violations[1].field, &violations[1].description], ["lines[1].qty", "too many"]);
}

#[test]
fn an_internal_error_is_masked() {
    let status = Status::from(Shop::Database("password=hunter2"));
    let all = format!("{status:?} {}", String::from_utf8_lossy(status.details())).to_lowercase();
    assert!(
        all.contains("internal") && !all.contains("hunter2") && !all.contains("database"),
        "{all}"
    );
}

#[test]
fn pushback_says_stop_or_how_long_and_is_never_zero() {
    for (error, expected) in [
        (Shop::Internal, Some("-1")),
        (Shop::Other(String::new(), 503, false), Some("-1")),
        (Shop::Other(String::new(), 429, false), Some("-1")),
        (Shop::Other(String::new(), 404, false), None),
        (invalid("m", 1), None),
        (busy(None), None),
        (busy(Some(Duration::ZERO)), Some("10")),
        (busy(Some(Duration::from_micros(300_100))), Some("301")),
        (busy(Some(Duration::MAX)), Some("2147483647")),
    ] {
        assert_eq!(pushback(&error.into()), expected);
    }
}

#[test]
fn every_reason_fits_aip_193_and_is_its_codes_own() {
    let long = "a".repeat(70);
    let codes =
        ["BSE4003", "soldOut", "x", "X", "404", "é", "è", "_", "a.b-c", "ab_é", &long, &long[1..]];
    let reason = |code: &str| {
        Status::from(Shop::Other(code.into(), 400, false)).get_details_error_info().unwrap().reason
    };
    let reasons = codes.map(reason);
    assert_eq!([&reasons[0], &reasons[1], &reasons[8]], ["BSE4003", "SOLD_OUT", "A_B_C"]);
    assert_eq!(HashSet::<_>::from_iter(&reasons).len(), codes.len());
    for reason in reasons {
        let is_allowed = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_';
        assert!((3..=63).contains(&reason.len()) && reason.chars().all(is_allowed), "{reason}");
        assert!(reason.starts_with(char::is_alphabetic) && !reason.ends_with('_'), "{reason}");
    }
}

#[test]
fn details_are_shed_and_then_the_message_is_cut() {
    let sent = |error: Shop| {
        let (status, mut fields) = (Status::from(error), http::HeaderMap::new());
        status.add_header(&mut fields).unwrap();
        let size: usize =
            fields.iter().map(|(name, value)| name.as_str().len() + value.len() + 32).sum();
        assert!(size <= 7 * 1024, "{size}");
        (status.message().to_owned(), status.get_details_error_info().unwrap().metadata)
    };
    let (message, metadata) = sent(invalid("Whole.", 5000));
    assert_eq!([&message, &metadata["code"]], ["Whole.", "invalid"]);
    assert!(!metadata.contains_key("details"));
    for text in ["é ", "x", "🦀"] {
        let (message, metadata) = sent(invalid(&text.repeat(50_000), 1));
        assert!(message.starts_with(&text.repeat(50)) && message.ends_with('…'));
        assert!(metadata.contains_key("details"));
    }
    assert_eq!(sent(Shop::Other("c".repeat(100_000), 400, false)).1["httpStatus"], "400");
}

#[test]
fn the_google_envelope_is_the_same_error_as_json() {
    let json = Reply::new(&busy(Some(Duration::from_millis(1500))))
        .envelope::<Google>()
        .request_id("r1")
        .to_json();
    let kind = |name| format!("type.googleapis.com/google.rpc.{name}");
    let metadata =
        json!({ "code": "busy", "type": "busy", "httpStatus": "503", "retryable": "true" });
    let details = json!([
        { "@type": kind("ErrorInfo"), "reason": "BUSY", "domain": "shop.example", "metadata": metadata },
        { "@type": kind("RetryInfo"), "retryDelay": "1.500s" },
        { "@type": kind("RequestInfo"), "requestId": "r1" },
        { "@type": kind("Help"), "links": [{ "description": "Documentation", "url": "https://shop.example/errors#busy" }] },
    ]);
    assert_eq!(
        serde_json::from_str::<Value>(&json).unwrap(),
        json!({ "error": { "code": 503, "message": "Busy", "status": "UNAVAILABLE", "details": details } })
    );
}

#[test]
fn the_reference_and_the_lock_have_the_grpc_code() {
    let reference = Reference::new("Errors", Shop::catalog());
    let path = tempfile::tempdir().unwrap();
    apifault::lock::check(&Shop::catalog(), path.path().join("lock"), apifault::lock::Mode::Update)
        .unwrap();
    let lock = std::fs::read_to_string(path.path().join("lock")).unwrap();
    for page in [reference.to_markdown(), reference.to_html(), reference.to_json(), lock] {
        assert!(page.contains("FAILED_PRECONDITION") && page.contains("UNAVAILABLE"), "{page}");
    }
}

#[test]
fn a_violations_code_is_its_reason() {
    let error = invalid("m", 1);
    let json = Reply::new(&error).envelope::<Google>().to_json();
    assert!(json.contains(r#""field":"lines[0].qty""#) && json.contains(r#""reason":"RANGE""#));
    let request = Status::from(error).get_details_bad_request().unwrap();
    assert_eq!(request.field_violations[0].reason, "RANGE");
    let remote = apifault::client::RemoteError::from(Status::from(invalid("m", 1)));
    assert!(String::from_utf8_lossy(remote.body()).contains(r#""reason":"RANGE""#));
}

#[test]
fn a_large_detail_leaves_room_for_the_small_ones() {
    for length in [3000, 6000, 100_000] {
        let status = Status::from(Shop::SoldOut { item: "x".repeat(length), code: 5 });
        let metadata = status.get_details_error_info().unwrap().metadata;
        assert_eq!(metadata.contains_key("details"), length == 3000);

        let status = Reply::new(&Shelved { note: "x".repeat(length), shelf: 7, aisle: "b" })
            .to_grpc_status();
        let metadata = status.get_details_error_info().unwrap().metadata;
        assert_eq!([&metadata["shelf"], &metadata["aisle"]], ["7", "b"]);
    }

    #[derive(Debug, ApiError)]
    #[api(status = 409)]
    struct Shelved {
        #[api(detail)]
        note: String,
        #[api(detail)]
        shelf: u8,
        #[api(detail)]
        aisle: &'static str,
    }
}
