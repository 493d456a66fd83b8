//! What the log and the hook learn of why and where an error was raised.

use std::error::Error;
use std::io;
use std::sync::{Arc, Mutex};

use apifault::layer::ErrorLayer;
use apifault::{ApiError, Located};
use apifault_tests::{logs, serve};
use axum::response::IntoResponse;

use crate::Seen;
use crate::apps::{App, both, serve_actix};

#[derive(Debug, thiserror::Error)]
#[error("the pool is empty\nERROR forged")]
struct PoolError(#[source] io::Error);

#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum, actix)]
enum AppError {
    #[error("internal")]
    #[api(status = 500)]
    Internal,
    #[error("query failed")]
    #[api(public_as = Internal)]
    Database(#[from] PoolError),
    #[error("bad count")]
    #[api(public_as = Internal)]
    Corrupt(#[from] std::num::ParseIntError),
    #[error("bad request")]
    #[api(status = 400)]
    Malformed(#[from] std::str::ParseBoolError),
}

const FIRST_LINE: u32 = line!() + 3;
fn load(name: &str) -> Result<String, Located<AppError>> {
    match name {
        "database" => Err(PoolError(io::Error::other("hunter2")))?,
        "corrupt" => Ok(name.parse::<u8>()?.to_string()),
        "malformed" => Ok(name.parse::<bool>()?.to_string()),
        _ => Err(AppError::Internal.into()),
    }
}

async fn handle(name: String) -> Result<String, Located<AppError>> {
    Ok(load(&name)? + ".")
}

async fn apps(layer: ErrorLayer) -> [App; 2] {
    logs::start();
    let router = axum::Router::new().route("/", axum::routing::post(handle)).layer(layer.clone());
    let actix = serve_actix!(move || {
        actix_web::App::new().route("/", actix_web::web::post().to(handle)).wrap(layer.clone())
    });
    [App::at(serve(router).await, true), App::at(actix, false)]
}

#[tokio::test]
async fn a_5xx_is_logged_with_its_chain_and_the_line_of_the_first_question_mark() {
    let cases = [
        (
            "database",
            Some(concat!(
                r#"Database("query failed: the pool is empty\nERROR forged: hunter2") < "#,
                r#"PoolError("the pool is empty\nERROR forged") < Custom("hunter2")"#,
            )),
        ),
        (
            "corrupt",
            Some(concat!(
                r#"Corrupt("bad count: invalid digit found in string") < "#,
                r#"ParseIntError("invalid digit found in string")"#,
            )),
        ),
        ("malformed", None),
        ("other", Some(r#"Internal("internal")"#)),
    ];
    for app in apps(ErrorLayer::new()).await {
        for (line, (name, exception)) in (FIRST_LINE..).zip(cases) {
            let seen = Seen::of(app.request("POST", "/").body(name)).await;
            let event = logs::only("request_id", seen.id());
            assert_eq!(event.get("exception").map(String::as_str), exception);
            assert!(event["location"].starts_with(&format!("{}:{line}:", file!())), "{event:?}");
            assert!(!event["error"].contains('\n'));

            let plain = load(name).unwrap_err().into_inner();
            let reply = apifault::Reply::new(&plain).request_id(seen.id()).quiet();
            assert_eq!(seen.text, reply.to_json());
            assert!(!format!("{:?}", seen.headers).contains("causes.rs"));
        }
    }
}

#[tokio::test]
async fn the_hook_is_given_the_cause_and_the_location() {
    let told = Arc::new(Mutex::new(Vec::new()));
    let kept = Arc::clone(&told);
    let layer = ErrorLayer::new().on_error(move |event| {
        let cause: &dyn Error = event.cause();
        let chain = std::iter::successors(Some(cause), |&error| error.source());
        let texts: Vec<_> = chain.map(ToString::to_string).collect();
        kept.lock().unwrap().push((texts, event.location().map(str::to_owned)));
    });
    for app in apps(layer).await {
        for (name, links) in [("database", 3), ("malformed", 1)] {
            let seen = Seen::of(app.request("POST", "/").body(name)).await;
            let (texts, location) = told.lock().unwrap().pop().unwrap();
            let event = logs::only("request_id", seen.id());
            assert_eq!((&texts[0], texts.len()), (&event["error"], links));
            assert_eq!(location.as_ref(), Some(&event["location"]));
            assert!(!texts.concat().contains('\n'));
        }
    }
}

#[tokio::test]
async fn a_failure_without_an_error_value_is_an_exception_too() {
    for app in both(ErrorLayer::new().catch_panics(true)).await {
        let kind_of = async |path| {
            let event = logs::only("request_id", Seen::of(app.get(path)).await.id());
            event.get("exception").map(|links| links.split('(').next().unwrap().to_owned())
        };
        assert_eq!(kind_of("/raw/panic").await.as_deref(), Some("Panic"));
        assert_eq!(kind_of("/raw/text-5xx").await.as_deref(), Some("Failure"));
        assert_eq!(kind_of("/raw/text-4xx").await, None);
    }
}

#[test]
fn a_located_error_keeps_a_response_that_is_written_by_hand() {
    struct Teapot(AppError);

    impl IntoResponse for Teapot {
        fn into_response(self) -> axum::response::Response {
            ([("x-own", "1")], apifault::Reply::new(&self.0).request_id("by-hand")).into_response()
        }
    }

    logs::start();
    let (error, line) = (Located::new(Teapot(AppError::Internal)), line!());
    assert_eq!(error.into_response().headers()["x-own"], "1");
    assert!(logs::only("request_id", "by-hand")["location"].contains(&format!(".rs:{line}:")));

    let _ = apifault::Reply::new(&AppError::Internal).request_id("afterwards").to_response();
    assert!(!logs::only("request_id", "afterwards").contains_key("location"));
}

#[test]
fn a_circular_chain_is_cut() {
    #[derive(Debug, ApiError)]
    #[api(status = 500)]
    struct Circle;

    impl std::fmt::Display for Circle {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("again")
        }
    }

    impl Error for Circle {
        fn source(&self) -> Option<&(dyn Error + 'static)> {
            Some(self)
        }
    }

    logs::start();
    let _ = apifault::Reply::new(&Circle).request_id("circle").to_response();
    assert_eq!(logs::only("request_id", "circle")["exception"].split(" < ").count(), 1 + 64);
}
