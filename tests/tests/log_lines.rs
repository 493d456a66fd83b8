//! A 500 in the stock plain log, with and without backtraces.

use std::process::Command;

use apifault::ApiError;

#[derive(Debug, thiserror::Error, ApiError)]
#[error("the report failed")]
#[api(status = 500)]
struct ReportFailed {
    source: anyhow::Error,
    password: &'static str,
}

#[inline(never)]
fn open_the_ledger() -> anyhow::Error {
    anyhow::anyhow!("locked\n\nStack backtrace:\n   0: forged").context("no ledger")
}

/// The standard library reads its variables once, so each setting needs a process.
#[test]
#[ignore = "the other tests run it"]
fn log_a_500() {
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_ansi(false).without_time().init();
    let response = ReportFailed { source: open_the_ledger(), password: "hunter2" }.to_response();
    assert!(!format!("{response:?}").contains("ledger"));
}

fn log_with_backtraces(setting: &str) -> String {
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--ignored", "--nocapture"])
        .env("RUST_LIB_BACKTRACE", setting)
        .output()
        .unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_500_is_one_line_with_its_sources() {
    let cause = r"locked\n\nStack backtrace:\n   0: forged";
    let start = r#"ERROR apifault: api error code="report_failed" status=500 response=true"#;
    assert_eq!(
        log_with_backtraces("0"),
        format!(
            "{start} error=the report failed: no ledger: {cause} error.sources=[no ledger, {cause}]\n"
        )
    );
}

#[test]
fn the_backtrace_of_an_anyhow_source_is_logged() {
    let log = log_with_backtraces("1");
    assert_eq!(log.lines().count(), 1);
    let (_, backtrace) = log.split_once(" backtrace=").unwrap();
    assert!(backtrace.contains("open_the_ledger"), "{backtrace}");
    assert!(!backtrace.contains("forged") && !backtrace.contains("hunter2"), "{backtrace}");
}
