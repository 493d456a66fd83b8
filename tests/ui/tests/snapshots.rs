use std::io::Write;
use std::process::Command;

/// rustc's wording changes between releases. To move to a new one, change this and run the test
/// with `TRYBUILD=overwrite`.
const SNAPSHOT_COMPILER: &str = "rustc 1.95.0 ";

#[test]
fn mistakes_are_rejected_with_these_messages() {
    let rustc = std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let version = Command::new(rustc).arg("--version").output().unwrap().stdout;
    let version = String::from_utf8(version).unwrap();
    if version.starts_with(SNAPSHOT_COMPILER) {
        let cases = trybuild::TestCases::new();
        cases.pass("tests/warned/*.rs");
        return cases.compile_fail("tests/rejected/*.rs");
    }
    let note = format!("SKIPPED: the snapshots are of {SNAPSHOT_COMPILER}and this is {version}");
    assert!(std::env::var_os("APIFAULT_REQUIRE_SNAPSHOTS").is_none(), "{note}");
    // The test harness would swallow `eprintln!`.
    std::io::stderr().write_all(note.as_bytes()).unwrap();
}
