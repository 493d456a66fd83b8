//! The derive beside the crates that write `Display` and `Error`, and what then reaches the log.

use std::io;

use anyhow::Context;
use apifault::ApiError as _;
use apifault_tests::logs;
use snafu::ResultExt;

fn logged(error: &dyn apifault::ApiError) -> logs::Fields {
    logs::start();
    error.to_response();
    logs::only("code", error.code())
}

#[test]
fn with_only_debug() {
    #[derive(Debug, apifault::ApiError)]
    #[api(status = 500)]
    struct OnlyDebug(#[expect(dead_code, reason = "only `Debug` reads it")] u8);

    let event = logged(&OnlyDebug(7));
    assert_eq!([&event["level"], &event["error"]], ["ERROR", "OnlyDebug(7)"]);
}

#[test]
fn beside_thiserror_and_anyhow() {
    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    enum WithThiserror {
        #[error(transparent)]
        #[api(status = 500)]
        FromAnyhow(#[from] anyhow::Error),
    }

    let failed = Context::context(Err::<(), _>(io::Error::other("disk\nfull")), "saving");
    let error = WithThiserror::from(failed.unwrap_err());
    assert_eq!(error.message(), "From anyhow");
    assert_eq!(logged(&error)["error"], r"saving: disk\nfull");
}

#[test]
fn beside_snafu() {
    #[derive(Debug, snafu::Snafu, apifault::ApiError)]
    enum WithSnafu {
        #[snafu(display("cannot read {path}"))]
        #[api(status = 404, expose)]
        Unreadable { path: String, source: io::Error },
    }

    let failed = ResultExt::context(
        Err::<(), _>(io::Error::other("gone")),
        UnreadableSnafu { path: "a.txt" },
    );
    let error = failed.unwrap_err();
    assert_eq!(error.message(), "cannot read a.txt");
    let event = logged(&error);
    assert_eq!([&event["level"], &event["error"]], ["INFO", "cannot read a.txt: gone"]);
}

#[test]
fn a_wrapper_with_only_debug_logs_its_inner_errors_chain() {
    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[error("inner")]
    #[api(status = 500)]
    struct Chained(#[source] io::Error);

    #[derive(Debug, apifault::ApiError)]
    #[api(transparent)]
    struct Wrapper(Chained);

    assert_eq!(logged(&Wrapper(Chained(io::Error::other("root"))))["error"], "inner: root");
}

#[test]
fn a_generic_type_logs_its_chain_when_it_is_bound_to_be_an_error() {
    #[derive(Debug, thiserror::Error, apifault::ApiError)]
    #[error("backend failed")]
    #[api(status = 500, bound = "Self: std::error::Error")]
    struct Bounded<E>(#[source] E);

    assert_eq!(logged(&Bounded(io::Error::other("root")))["error"], "backend failed: root");
}
