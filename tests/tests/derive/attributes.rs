use std::time::{Duration, UNIX_EPOCH};

use apifault::catalog::{Code, RetryClass};
use apifault::{ApiError, Pointer, ProviderError, RateLimit, Retry};
use apifault_tests::{body_of, keys};
use http::HeaderValue;
use serde_json::json;

const SECOND: Duration = Duration::from_secs(1);

#[derive(Debug, thiserror::Error, ApiError)]
#[error("shown")]
#[api(status = 400, retryable, expose, group = "Default")]
enum Defaults {
    Inherits,
    #[api(status = BAD_GATEWAY, retryable = false, group = "Own")]
    ServerSide,
    #[api(status = 500, expose)]
    ExposedByChoice,
    /// From the doc comment.
    #[api(expose = false)]
    Documented,
    /// Not this.
    #[api(code = "C1", type = "own_type", message = "From the key.")]
    Worded,
}

#[test]
fn a_variant_overrides_its_types_defaults() {
    let facts = |e: Defaults| (e.status().as_u16(), e.is_retryable(), e.message().into_owned());
    assert_eq!(facts(Defaults::Inherits), (400, true, "shown".into()));
    assert_eq!(facts(Defaults::ServerSide), (502, false, "Server side".into()));
    assert_eq!(facts(Defaults::ExposedByChoice), (500, true, "shown".into()));
    assert_eq!(facts(Defaults::Documented).2, "From the doc comment.");
    assert_eq!(facts(Defaults::Worded).2, "From the key.");
    assert_eq!((Defaults::Worded.code(), Defaults::Worded.error_type()), ("C1", "own_type"));
    let groups: Vec<_> = Defaults::catalog().iter().take(2).map(|entry| entry.group()).collect();
    assert_eq!(groups, [Some("Default"), Some("Own")]);
}

#[derive(Debug, ApiError)]
#[api(status = 503)]
enum Retries {
    Never,
    #[api(retry_after = "2m")]
    Fixed,
    #[api(retry_after = "1500ms")]
    FieldOverFixed(#[api(retry_after)] Option<Duration>),
    FieldWait(#[api(retry_after)] Option<Duration>),
    #[api(retryable_if = Self::is_transient, retry_after = "1s")]
    Function(u8),
    Flag(#[api(retryable)] Option<bool>),
    FlagAndWait(#[api(retryable)] bool, #[api(retry_after)] Duration),
    #[api(retry_after = "1s")]
    Inherited(#[api(retryable)] Box<Retries>),
    #[api(pending)]
    Pending(#[api(retry_after)] Option<Duration>),
    #[api(public_as = Fixed)]
    Internal,
}

impl Retries {
    fn is_transient(&self) -> bool {
        matches!(self, Self::Function(1))
    }
}

#[test]
fn each_way_to_declare_a_retry_class() {
    use Retries::*;
    let cases = [
        (Never, Retry::Never),
        (Fixed, Retry::After(120 * SECOND)),
        (FieldOverFixed(None), Retry::After(SECOND * 3 / 2)),
        (FieldOverFixed(Some(SECOND)), Retry::After(SECOND)),
        (FieldWait(None), Retry::Backoff),
        (Function(1), Retry::After(SECOND)),
        (Function(2), Retry::Never),
        (Flag(Some(true)), Retry::Backoff),
        (Flag(None), Retry::Never),
        (FlagAndWait(false, SECOND), Retry::Never),
        (Inherited(Box::new(Fixed)), Retry::After(120 * SECOND)),
        (Inherited(Box::new(FieldWait(None))), Retry::After(SECOND)),
        (Inherited(Box::new(Never)), Retry::Never),
        (Pending(None), Retry::Poll(None)),
        (Pending(Some(SECOND)), Retry::Poll(Some(SECOND))),
        (Internal, Retry::After(120 * SECOND)),
    ];
    for (error, retry) in cases {
        assert_eq!(error.retry(), retry, "{error:?}");
        assert_eq!(body_of(&error)["error"]["retryable"], retry.is_retryable(), "{error:?}");
        let response = error.to_response();
        assert_eq!(
            response.headers().contains_key("retry-after"),
            retry.wait().is_some(),
            "{error:?}"
        );
    }
    let class = |code| Retries::catalog().get(code).unwrap().retry_class();
    assert_eq!(
        ["never", "field_wait", "flag", "pending"].map(class),
        [RetryClass::Never, RetryClass::Always, RetryClass::Conditional, RetryClass::Pending],
    );
}

#[test]
fn pending_is_a_202_without_the_retry_header() {
    let response = Retries::Pending(None).to_response();
    assert_eq!(response.status(), 202);
    assert!(!response.headers().contains_key("x-should-retry"));
}

#[derive(Debug, Default, ApiError)]
#[api(status = 429, header("Link", "<a>"), header("link", "<b>"))]
struct Roles {
    #[api(detail)]
    first: Option<u8>,
    #[api(detail = "the \"second\"")]
    second: Option<&'static str>,
    #[api(param)]
    at: Option<Pointer>,
    #[api(provider_errors)]
    attempts: Option<Vec<ProviderError>>,
    #[api(rate_limit)]
    limit: Option<RateLimit>,
    #[api(header = "x-number")]
    number: Option<u32>,
    #[api(header = "x-ready")]
    ready: Option<HeaderValue>,
}

fn filled() -> Roles {
    Roles {
        first: Some(1),
        second: Some("two"),
        at: Some(Pointer::root().join("a/b").join("~").join(0)),
        attempts: Some(vec![ProviderError::from_error("north", &Retries::Fixed)]),
        limit: Some(RateLimit::new(60, 0, UNIX_EPOCH + SECOND * 3 / 2)),
        number: Some(7),
        ready: Some(HeaderValue::from_static("yes")),
    }
}

#[test]
fn each_role_reaches_its_member_or_header() {
    let error = &body_of(&filled())["error"];
    assert_eq!(error["details"], json!({ "first": 1, "the \"second\"": "two" }));
    assert_eq!(error["param"], "/a~1b/~0/0");
    let attempt = json!({ "provider": "north", "code": "fixed", "type": "fixed", "message": "Fixed", "retryable": true });
    assert_eq!(error["provider_errors"], json!([attempt]));

    let response = filled().to_response();
    let headers = response.headers();
    let names =
        ["x-ratelimit-limit", "x-ratelimit-remaining", "x-ratelimit-reset", "x-number", "x-ready"];
    assert_eq!(names.map(|name| &headers[name]), ["60", "0", "2", "7", "yes"]);
    assert!(headers.get_all("link").iter().eq(["<a>", "<b>"]));
}

#[test]
fn none_leaves_each_role_out() {
    assert_eq!(
        keys(&body_of(&Roles::default())["error"]),
        ["code", "message", "retryable", "type"]
    );
    assert_eq!(Roles::default().to_response().headers().keys_len(), 3);
}

#[derive(Debug, ApiError)]
#[api(codes = InnerCode, envelope = apifault::envelope::Problem, docs_url = "/inner#{code}")]
enum Inner {
    #[api(status = 404)]
    Missing,
}

#[derive(Debug, ApiError)]
#[api(codes = OuterCode)]
enum Outer {
    #[api(transparent)]
    Roles(Roles),
    #[api(transparent, group = "Nested")]
    Inner(Inner),
    #[api(transparent)]
    ByHand(ByHand),
}

#[derive(Debug)]
struct ByHand;

impl ApiError for ByHand {
    fn code(&self) -> &str {
        "by \"hand\""
    }

    fn status(&self) -> http::StatusCode {
        http::StatusCode::GONE
    }

    fn write_details(&self, details: &mut apifault::Details<'_>) {
        details.member("a\n", &1);
        details.whole(&"too late");
    }

    fn write_headers(&self, headers: &mut apifault::Headers<'_>) {
        headers.append("x-kept", 1);
        headers.append("Content-Length", 0);
        headers.append("not a name", 0);
    }
}

#[test]
fn transparent_forwards_everything_but_the_envelope() {
    let (outer, inner) = (Outer::Roles(filled()).to_response(), filled().to_response());
    assert_eq!(
        (outer.status(), outer.headers(), outer.body()),
        (inner.status(), inner.headers(), inner.body())
    );

    assert_eq!(body_of(&Inner::Missing)["type"], "/inner#missing");
    assert_eq!(body_of(&Outer::Inner(Inner::Missing))["error"]["code"], "missing");
    let entry = Outer::catalog().get("missing").unwrap();
    assert_eq!(
        (entry.group(), entry.docs_url().as_deref()),
        (Some("Nested"), Some("/inner#missing"))
    );
}

#[test]
fn a_hand_written_impl_works_alone_and_nested() {
    let code = "by \"hand\"";
    let expected = json!({ "code": code, "type": code, "message": "Gone", "retryable": false, "details": { "a\n": 1 } });
    for error in [&ByHand as &dyn ApiError, &Outer::ByHand(ByHand)] {
        assert_eq!(body_of(error)["error"], expected);
        let response = error.to_response();
        assert!(response.headers().keys().eq(["content-type", "x-should-retry", "x-kept"]));
    }
}

#[test]
fn the_codes_enum_covers_nested_types_with_or_without_their_own() {
    assert_eq!(OuterCode::from_code("missing"), Some(OuterCode::Inner(InnerCode::Missing)));
    let roles = OuterCode::from_code("roles").unwrap();
    assert!(matches!(roles, OuterCode::Roles(entry) if entry.status() == 429));
    assert_eq!((roles.as_str(), OuterCode::from_code("other")), ("roles", None));
}
