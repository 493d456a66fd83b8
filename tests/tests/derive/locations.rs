//! `Located`, and the `location` role.

use std::panic::Location;

use apifault::catalog::HasCodes;
use apifault::{ApiError, Located, Reply};
use apifault_tests::logs;
use snafu::{ResultExt, Snafu};

#[derive(Debug, Snafu, ApiError)]
#[api(axum, utoipa, aide, codes = StoreCode)]
enum StoreError {
    #[api(status = 503, retry_after = "2s", header("x-store", "main"))]
    Busy {
        #[api(detail)]
        queue: u32,
        #[snafu(implicit)]
        #[api(location)]
        location: snafu::Location,
    },
    #[api(public_as = Busy)]
    Parse {
        source: std::num::ParseIntError,
        #[snafu(implicit)]
        #[api(location)]
        location: snafu::Location,
    },
    #[api(status = 404)]
    Missing,
}

#[derive(Debug, ApiError)]
enum Outer<Place> {
    Store {
        #[api(transparent)]
        inner: Box<Located<StoreError>>,
    },
    Context {
        #[api(transparent)]
        inner: StoreError,
        #[api(location)]
        at: Option<Place>,
    },
}

fn logged_location(error: &dyn ApiError, id: &str) -> Option<String> {
    logs::start();
    let response = Reply::new(error).request_id(id).to_response();
    assert!(!format!("{response:?}").contains("locations.rs"));
    logs::only("request_id", id).remove("location")
}

#[test]
fn a_location_field_is_logged_and_never_sent() {
    let (error, line) = ("x".parse::<u8>().context(ParseSnafu).unwrap_err(), line!());
    let location = logged_location(&error, "snafu").unwrap();
    assert!(location.starts_with(&format!("{}:{line}:", file!())), "{location}");
    assert_eq!(logged_location(&StoreError::Missing, "nowhere"), None);
}

#[test]
fn the_innermost_location_wins() {
    let (busy, line) = (|| BusySnafu { queue: 1_u32 }.build(), line!());
    let context = |inner, at| Outer::Context { inner, at };
    let innermost = format!(".rs:{line}:");
    assert!(logged_location(&Located::new(busy()), "field").unwrap().contains(&innermost));
    assert!(
        logged_location(&context(busy(), Some("outer")), "inner").unwrap().contains(&innermost)
    );

    let forging = context(StoreError::Missing, Some("a\nb"));
    assert_eq!(logged_location(&forging, "outer").as_deref(), Some("a\\nb"));
    assert_eq!(logged_location(&context(StoreError::Missing, None), "none"), None);

    let inner = Box::new(Located::new(StoreError::Missing));
    let place = inner.location().to_string();
    assert_eq!(logged_location(&Outer::<&Location<'_>>::Store { inner }, "nested"), Some(place));
}

#[test]
fn a_located_error_sends_and_documents_what_its_error_does() {
    let located = Located::new(BusySnafu { queue: 7_u32 }.build());
    let parts = |error: &dyn ApiError| {
        let (parts, body) = error.to_response().into_parts();
        (parts.status, parts.headers, body)
    };
    assert_eq!(parts(&located), parts(&*located));
    assert_eq!(located.as_code(), Some(StoreCode::Busy));

    let codes =
        |catalog: apifault::Catalog| Vec::from_iter(catalog.iter().map(|entry| entry.code()));
    assert_eq!(codes(Located::<StoreError>::catalog()), ["busy", "missing"]);
    assert_eq!(codes(Outer::<u8>::catalog()), ["busy", "missing"]);

    fn by_utoipa<E: utoipa::IntoResponses>() -> serde_json::Value {
        serde_json::to_value(E::responses()).unwrap()
    }
    assert_eq!(by_utoipa::<Located<StoreError>>(), by_utoipa::<StoreError>());

    fn by_aide<E>() -> serde_json::Value
    where
        E: aide::OperationOutput + axum::response::IntoResponse + 'static,
    {
        let handler = aide::axum::routing::get(async || Ok::<String, E>(String::new()));
        let mut spec = aide::openapi::OpenApi::default();
        let _: axum::Router =
            aide::axum::ApiRouter::new().api_route("/", handler).finish_api(&mut spec);
        serde_json::to_value(spec).unwrap()["paths"]["/"]["get"]["responses"].take()
    }
    assert_eq!(by_aide::<Located<StoreError>>(), by_aide::<StoreError>());
    assert!(by_aide::<Located<StoreError>>()["503"].is_object());
}

#[test]
fn a_question_mark_locates_an_anyhow_error() {
    #[derive(Debug, thiserror::Error, ApiError)]
    #[error(transparent)]
    #[api(status = 500)]
    struct Other(#[from] anyhow::Error);

    fn run() -> Result<(), Located<Other>> {
        Err(anyhow::anyhow!("no disk"))?
    }
    assert_eq!(run().unwrap_err().location().line(), line!() - 2);
}
