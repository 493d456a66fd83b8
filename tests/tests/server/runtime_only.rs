//! A library on `apifault-runtime` alone is, to a server, the same as one on `apifault`.

use std::time::{Duration, UNIX_EPOCH};

use apifault as faults;
use apifault::client::RemoteError;
use apifault::layer::ErrorLayer;
use apifault::lock::{Mode, check};
use apifault::{ApiError, Catalog, RateLimit};
use apifault_runtime_only::errors as on_the_runtime;
use apifault_tests::versions::in_axum;
use apifault_tests::{http_client, logs, serve};
use axum::extract::Path;
use axum::routing::get;
use serde_json::json;

use crate::Seen;

#[path = "../../consumers/runtime-only/src/errors.rs"]
mod on_apifault;

macro_rules! service {
    ($name:ident: $library:ident, $respond:path) => {
        mod $name {
            use super::$library::{Shelf, StoreError};
            use super::*;

            #[derive(Debug, ApiError)]
            #[api(axum, utoipa, aide)]
            pub enum Error {
                #[api(transparent)]
                Store(StoreError),
            }

            fn error(number: u8) -> StoreError {
                match number {
                    0 => StoreError::NoItem { id: 7, near: vec![Shelf { row: 2 }] },
                    1 => StoreError::Busy(Duration::from_secs(3), RateLimit::new(9, 0, UNIX_EPOCH)),
                    _ => StoreError::Broken(std::io::Error::other("the disk is full")),
                }
            }

            pub fn app() -> axum::Router {
                let by_hand =
                    async |Path(number)| $respond(&error(number)).map(axum::body::Body::from);
                axum::Router::new()
                    .route(
                        &in_axum("/nested/{number}"),
                        get(async |Path(number)| Error::Store(error(number))),
                    )
                    .route(&in_axum("/by-hand/{number}"), get(by_hand))
                    .layer(ErrorLayer::new())
            }
        }
    };
}

service!(light: on_the_runtime, apifault_runtime_only::respond);
service!(full: on_apifault, ApiError::to_response);

#[tokio::test]
async fn the_bytes_and_the_log_event_are_the_same() {
    logs::start();
    let urls = [serve(light::app()).await, serve(full::app()).await];
    for path in ["nested/0", "nested/1", "nested/2", "by-hand/0", "by-hand/2"] {
        let mut outcomes = Vec::new();
        for url in &urls {
            let mut seen = Seen::of(http_client().get(format!("{url}/{path}"))).await;
            let id = seen.id().to_owned();
            assert_eq!(seen.error("request_id"), &id);
            seen.headers.remove("date");
            let event = logs::only("request_id", &id);
            outcomes.push(format!("{seen:?} {event:?}").replace(&id, "ID"));
        }
        assert_eq!(outcomes[0], outcomes[1], "{path}");
    }
}

#[test]
fn the_spec_and_the_lock_file_are_the_same() {
    let published = |catalog: Catalog| {
        let mut spec = json!({ "paths": { "/": { "get": {} } } });
        apifault::openapi::add_to_all(&mut spec, &catalog).unwrap();
        apifault::openapi::share(&mut spec, &catalog).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("errors.lock");
        check(&catalog, &path, Mode::Update).unwrap();
        (spec, std::fs::read_to_string(path).unwrap())
    };
    let (spec, lock) = published(light::Error::catalog());
    assert!(lock.contains(r#""/id": "u64""#), "{lock}");
    assert_eq!((spec, lock), published(full::Error::catalog()));
}

#[test]
fn a_client_decodes_the_librarys_errors() {
    let error = on_the_runtime::StoreError::NoItem { id: 7, near: Vec::new() };
    let remote = RemoteError::from_response(&error.to_response()).unwrap();
    assert!(matches!(remote.decoded(), Some(on_the_runtime::StoreRefusal::NoItem { id: 7, .. })));
}

#[test]
fn the_library_can_have_sets() {
    let error = on_the_runtime::FindError::NoItem { id: 7, near: Vec::new() };
    assert_eq!(on_the_runtime::FindError::catalog().len(), 1);
    assert_eq!(
        error.to_response().body(),
        on_the_runtime::StoreError::from(error).to_response().body()
    );
}
