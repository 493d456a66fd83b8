//! Services' own shapes, with attributes and envelope constants only.

use std::collections::BTreeMap;
use std::io;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use apifault::envelope::RetryAfter;
use apifault::{ApiError, Reply};
use http::{Response, StatusCode};
use serde_json::{Value, json};
use thiserror::Error;

use crate::Sent;

pub fn responses() -> Sent {
    let services = [
        meilisearch,
        svix,
        lemmy,
        crates_io,
        tensorzero,
        lakekeeper,
        qdrant,
        tgi,
        ruma,
        trow,
        atuin,
        vaultwarden,
        realworld,
        mas,
    ];
    services.iter().flat_map(|responses| responses()).collect()
}

envelope!(pub Meilisearch = [("message", Message), ("code", Code), ("type", Type), ("link", DocsUrl)]);

fn meilisearch() -> Sent {
    #[derive(Debug, Error, ApiError)]
    #[api(envelope = Meilisearch, docs_url = "https://docs.example/errors#{code}")]
    #[api(type = "invalid_request", expose)]
    enum Error {
        #[error("No shelf is called {0}.")]
        #[api(status = 404)]
        ShelfMissing(String),
        #[error("The lookup queue is full.")]
        #[api(status = 503, type = "system", retry_after = "10s", expose)]
        QueueFull,
        #[error("The filter cannot be read.")]
        #[api(status = 400)]
        BadFilter,
        #[error("The operator {0} cannot be used on {1}.")]
        #[api(same_as = BadFilter)]
        BadOperator(char, String),
        #[error("worker {0} stopped")]
        #[api(status = 500, type = "internal", expose)]
        Internal(u8),
    }
    assert_eq!(Error::BadFilter.code(), "bad_filter");
    vec![
        ("meilisearch/missing", Error::ShelfMissing("attic".into()).to_response()),
        ("meilisearch/busy", Error::QueueFull.to_response()),
        ("meilisearch/shared_code", Error::BadOperator('~', "colour".into()).to_response()),
        ("meilisearch/internal_exposed", Error::Internal(3).to_response()),
    ]
}

fn svix() -> Sent {
    envelope!(Flat = [("code", Code), ("detail", Message)]);
    envelope!(List = [("detail", Details)]);
    struct Empty;
    impl apifault::Envelope for Empty {
        const BODY: apifault::envelope::Members = &[];
        const SHOULD_RETRY_HEADER: bool = false;
    }

    #[derive(Debug, ApiError)]
    #[api(envelope = Flat)]
    enum Error {
        /// This key cannot do that.
        #[api(code = "no access", status = 403)]
        NoAccess,
        #[api(status = 400, message = "{1}")]
        BadRequest(#[api(code)] Option<String>, String),
        #[api(status = 422, envelope = List)]
        Validation(#[api(details)] Vec<Value>),
        #[api(status = 500, envelope = Empty)]
        Internal,
    }
    let reversed =
        Error::BadRequest(Some("window_reversed".into()), "The end is before the start.".into());
    let fault = json!({ "loc": ["body", "url"], "msg": "too long", "type": "value_error" });
    vec![
        ("svix/plain", Error::NoAccess.to_response()),
        ("svix/call_site_code", reversed.to_response()),
        ("svix/validation", Error::Validation(vec![fault]).to_response()),
        ("svix/internal", Error::Internal.to_response()),
    ]
}

fn lemmy() -> Sent {
    envelope!(Bare = [("error", Code), ("message", Detail("message")), ("cause", Message)]);
    envelope!(
        Caused = [("error", Code), ("message", Detail("message")), ("cause", Detail("cause"))]
    );

    #[derive(Debug, Error, ApiError)]
    #[api(envelope = Bare, status = 400, expose)]
    enum Kind {
        #[error("ThreadClosed")]
        ThreadClosed,
        #[error("SignupRefused")]
        SignupRefused(#[api(detail = "message")] String),
        #[error("{0}")]
        Other(#[api(detail = "message")] String),
        #[error("Gone")]
        #[api(status = 404)]
        Gone,
    }

    #[derive(Debug, ApiError)]
    #[api(envelope = Caused)]
    struct Error {
        #[api(transparent)]
        kind: Kind,
        #[api(detail)]
        cause: String,
    }
    vec![
        ("lemmy/unit", Kind::ThreadClosed.to_response()),
        ("lemmy/payload", Kind::SignupRefused("no reason given".into()).to_response()),
        ("lemmy/catch_all", Kind::Other("socket closed".into()).to_response()),
        (
            "lemmy/wrapped_cause",
            Error { kind: Kind::Gone, cause: "no such row".into() }.to_response(),
        ),
    ]
}

fn crates_io() -> Sent {
    envelope!(
        Listed = [("errors", ObjectInArray(&[("detail", Message)]))],
        const RETRY_AFTER: RetryAfter = RetryAfter::Date;
    );

    #[derive(Debug, ApiError)]
    #[api(envelope = Listed)]
    enum Error {
        /// Nothing here.
        #[api(status = 404)]
        NotFound,
        /// Too many uploads.
        #[api(status = 429)]
        TooMany(#[api(retry_after)] SystemTime),
    }

    #[derive(Debug, ApiError)]
    #[api(envelope = Listed, status = 500, message = "{1}")]
    struct Custom(#[api(status)] StatusCode, &'static str);

    let new_year = UNIX_EPOCH + Duration::from_secs(1_798_761_600);
    vec![
        ("crates.io/plain", Error::NotFound.to_response()),
        ("crates.io/any_status", Custom(StatusCode::CONFLICT, "That name is taken.").to_response()),
        ("crates.io/retry_date", Error::TooMany(new_year).to_response()),
    ]
}

envelope!(pub OnlyText = [("error", Message)]);

fn tensorzero() -> Sent {
    envelope!(Nested = [("error", Object(&[("message", Message)]))]);

    #[derive(Debug, ApiError)]
    #[api(envelope = OnlyText)]
    enum Error {
        #[api(status = 404, message = "No recipe is called {0}.")]
        UnknownRecipe(&'static str),
        #[api(status = 500, message = "The vendor said: {1}")]
        Vendor(#[api(status)] Option<StatusCode>, &'static str),
    }

    #[derive(Debug, ApiError)]
    #[api(transparent, envelope = Nested)]
    struct Compatible(Error);

    let limited = Error::Vendor(Some(StatusCode::TOO_MANY_REQUESTS), "slow down");
    vec![
        ("tensorzero/native", Error::UnknownRecipe("soup").to_response()),
        ("tensorzero/compatible", Compatible(Error::UnknownRecipe("soup")).to_response()),
        ("tensorzero/upstream_status", limited.to_response()),
    ]
}

envelope!(pub Iceberg = [("error", Object(&[("message", Message), ("type", Type), ("code", Status), ("stack", Details)]))]);

fn lakekeeper() -> Sent {
    #[derive(Debug, ApiError)]
    #[api(envelope = Iceberg, status = 404, type = "TableMissing", message = "No table is called {0}.")]
    struct TableMissing(&'static str, #[api(details)] Vec<&'static str>);

    vec![(
        "lakekeeper/missing",
        TableMissing("fruit", vec!["while loading", "Ref: 0001"]).to_response(),
    )]
}

envelope!(
    Qdrant = [("status", Object(&[("error", Message)])), ("time", Detail("time"))],
    const RETRY_AFTER: RetryAfter = RetryAfter::Seconds;
);

#[derive(Debug, ApiError)]
#[api(envelope = Qdrant)]
pub struct Timed<E>(#[api(transparent)] pub E, #[api(detail = "time")] pub f64);

fn qdrant() -> Sent {
    #[derive(Debug, ApiError)]
    enum Error {
        #[api(status = 404, message = "No set is called {0}.")]
        NotFound(&'static str),
        /// Too many reads.
        #[api(status = 429)]
        Limited(#[api(retry_after)] Duration),
    }
    vec![
        ("qdrant/timed", Timed(Error::NotFound("pets"), 0.25).to_response()),
        ("qdrant/wait", Timed(Error::Limited(Duration::from_millis(1500)), 0.25).to_response()),
    ]
}

fn tgi() -> Sent {
    envelope!(Flat = [("error", Message), ("error_type", Code)]);
    envelope!(
        InStream = [("error", Object(&[("message", Message), ("http_status_code", Number(422))]))],
        const EVENT_NAME: Option<&str> = None;
    );

    #[derive(Debug, Error, ApiError)]
    #[api(envelope = Flat, expose)]
    enum Error {
        #[error("No free slot")]
        #[api(status = 429)]
        Busy,
        #[error("Output stopped early")]
        #[api(status = 500, expose)]
        CutShort,
    }
    // The status and the header are the stream's own.
    let stream = Response::builder().header("content-type", "text/event-stream");
    let event = Reply::new(&Error::Busy).envelope::<InStream>().to_sse_event();
    vec![
        ("tgi/busy", Error::Busy.to_response()),
        ("tgi/internal_exposed", Error::CutShort.to_response()),
        ("tgi/stream_event", stream.body(event).unwrap()),
    ]
}

fn ruma() -> Sent {
    envelope!(
        Matrix = [
            ("errcode", Code),
            ("", FlatDetails),
            ("retry_after_ms", RetryAfterMs),
            ("error", Message)
        ],
        const RETRY_AFTER: RetryAfter = RetryAfter::SecondsRoundedDown;
    );

    #[derive(Debug, ApiError)]
    #[api(envelope = Matrix, code_format = "SCREAMING_SNAKE_CASE")]
    enum Error {
        /// You are not in this room.
        #[api(status = 403)]
        MForbidden,
        /// The token is stale.
        #[api(status = 401)]
        MUnknownToken {
            #[api(detail)]
            soft_logout: bool,
        },
        /// Slow down.
        #[api(status = 429)]
        MLimitExceeded(#[api(retry_after)] Duration),
        #[api(code = "M_UNKNOWN", status = 500, message = "{3}")]
        Custom(
            #[api(status)] u16,
            #[api(code)] String,
            #[api(details)] BTreeMap<String, Value>,
            String,
        ),
    }
    let limited = |millis| Error::MLimitExceeded(Duration::from_millis(millis)).to_response();
    let extra = BTreeMap::from([("shade".into(), "teal".into())]);
    let custom = Error::Custom(400, "ORG_EXAMPLE_ODD".into(), extra, "Odd request.".into());
    vec![
        ("ruma/plain", Error::MForbidden.to_response()),
        ("ruma/flat_detail", Error::MUnknownToken { soft_logout: true }.to_response()),
        ("ruma/wait_whole", limited(2000)),
        ("ruma/wait_fraction", limited(1500)),
        ("ruma/custom", custom.to_response()),
    ]
}

fn trow() -> Sent {
    envelope!(
        Registry = [(
            "errors",
            ObjectInArray(&[("code", Code), ("message", Message), ("detail", OrNull(&Details))])
        )]
    );
    envelope! {
        Bare = [("message", Message)],
        const PLAIN_TEXT: bool = true;
        const CONTENT_TYPE: &str = "application/json";
    }

    #[derive(Debug, ApiError)]
    #[api(envelope = Registry, code_format = "SCREAMING_SNAKE_CASE", status = 404)]
    enum Error {
        /// No such manifest
        ManifestUnknown(#[api(detail = "Tag")] String),
        /// Nothing here
        NotFound,
        #[api(status = 405)]
        Unsupported,
        /// Mirrors are read-only
        #[api(same_as = Unsupported)]
        UnsupportedForMirror,
        /// No such upload
        #[api(envelope = Bare)]
        BlobUploadUnknown,
    }
    assert_eq!(Error::Unsupported.status(), 405);
    vec![
        ("trow/detail", Error::ManifestUnknown("v9".into()).to_response()),
        ("trow/null_detail", Error::NotFound.to_response()),
        ("trow/shared_code", Error::UnsupportedForMirror.to_response()),
        ("trow/bare_text", Error::BlobUploadUnknown.to_response()),
    ]
}

fn atuin() -> Sent {
    envelope!(Reason = [("reason", Message)]);

    #[derive(Debug, ApiError)]
    #[api(envelope = Reason, status = 500, message = "{1}")]
    struct Error(#[api(status)] StatusCode, &'static str);

    vec![("atuin/any_status", Error(StatusCode::CONFLICT, "that name is in use").to_response())]
}

fn vaultwarden() -> Sent {
    envelope!(
        Vault = [
            ("message", Message),
            ("error", Text("")),
            ("error_description", Text("")),
            ("validationErrors", Object(&[("", Array(&[Message]))])),
            ("errorModel", Object(&[("message", Message), ("object", Text("error"))])),
            ("exceptionMessage", Null),
            ("exceptionStackTrace", Null),
            ("innerExceptionMessage", Null),
            ("object", Text("error")),
        ]
    );
    envelope!(Raw = [("", FlatDetails)]);

    #[derive(Debug, ApiError)]
    #[api(envelope = Vault, status = 400)]
    enum Error {
        #[api(message = "{0}")]
        Simple(&'static str, #[api(status)] Option<u16>),
        #[api(envelope = Raw)]
        Json(#[api(details)] Value),
    }
    let second_step = json!({ "error": "second_step", "methods": ["0"] });
    vec![
        ("vaultwarden/plain", Error::Simple("Wrong passphrase.", None).to_response()),
        ("vaultwarden/any_status", Error::Simple("No such note.", Some(404)).to_response()),
        ("vaultwarden/raw_json", Error::Json(second_step).to_response()),
    ]
}

fn realworld() -> Sent {
    envelope!(ByField = [("errors", Details)]);
    envelope! {
        Plain = [("message", Message)],
        const PLAIN_TEXT: bool = true;
        const CONTENT_TYPE: &str = "text/plain; charset=utf-8";
    }

    #[derive(Debug, Error, ApiError)]
    #[api(envelope = Plain, expose)]
    enum Error {
        #[error("the request is not valid")]
        #[api(status = 422, envelope = ByField)]
        Invalid(#[api(details)] BTreeMap<&'static str, Vec<&'static str>>),
        #[error("sign in first")]
        #[api(status = 401, header("www-authenticate", "Token"))]
        Unauthorized,
        /// something broke
        #[error(transparent)]
        #[api(status = 500)]
        Other(anyhow::Error),
    }
    vec![
        (
            "realworld/validation",
            Error::Invalid([("email", vec!["is in use"])].into()).to_response(),
        ),
        ("realworld/text", Error::Unauthorized.to_response()),
        ("realworld/catch_all", Error::Other(io::Error::other("disk").into()).to_response()),
    ]
}

fn mas() -> Sent {
    #[derive(Debug, ApiError)]
    #[api(envelope = apifault::envelope::WithoutRetryHeader<apifault::envelope::OAuth>)]
    enum Error {
        /// The grant cannot be used.
        #[api(status = 400)]
        InvalidGrant,
        #[api(public_as = InvalidGrant)]
        RefreshTokenConsumed,
        #[api(same_as = InvalidGrant, message = "Proof check: {0}")]
        PkceFailed(&'static str),
    }
    assert_eq!(Error::InvalidGrant.code(), "invalid_grant");
    vec![
        ("mas/masked", Error::RefreshTokenConsumed.to_response()),
        ("mas/shared_code", Error::PkceFailed("too short").to_response()),
    ]
}
