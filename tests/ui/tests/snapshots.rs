#[test]
#[cfg_attr(
    not(snapshot_compiler),
    ignore = "the snapshots are of the compiler in tests/ui/build.rs"
)]
fn mistakes_are_rejected_with_these_messages() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/warned/*.rs");
    cases.compile_fail("tests/rejected/*.rs");
}
