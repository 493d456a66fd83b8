//! Writes ten enums of 500 codes each, `Part0` to `Part9`, and `Widest`, which holds as many types
//! as one error may. Also switches the snapshots on, if this is the compiler that they were made with.

use std::env;
use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;

/// rustc's wording changes between releases. To move to a new one, change this and `COMPILER` in
/// `.ci/run`, and run the test with `TRYBUILD=overwrite`.
const SNAPSHOT_COMPILER: &str = "rustc 1.95.0 ";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    check_the_compiler()?;
    write_the_enums()
}

fn check_the_compiler() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rustc-check-cfg=cfg(snapshot_compiler)");
    println!("cargo::rerun-if-env-changed=APIFAULT_REQUIRE_SNAPSHOTS");
    let version = Command::new(env::var("RUSTC")?).arg("--version").output()?.stdout;
    if version.starts_with(SNAPSHOT_COMPILER.as_bytes()) {
        println!("cargo::rustc-cfg=snapshot_compiler");
    } else if env::var_os("APIFAULT_REQUIRE_SNAPSHOTS").is_some() {
        return Err(format!("the snapshots are of {SNAPSHOT_COMPILER}and no other").into());
    }
    Ok(())
}

fn write_the_enums() -> Result<(), Box<dyn std::error::Error>> {
    let mut source = String::new();
    for part in 0..10 {
        writeln!(source, "#[derive(Debug, apifault::ApiError)] pub enum Part{part} {{")?;
        for number in part * 500..(part + 1) * 500 {
            writeln!(source, "#[api(code = \"BIG{number:04}\", status = 400)] V{number},")?;
        }
        writeln!(source, "}}")?;
    }
    let mut variants = String::new();
    for number in 1..1024 {
        writeln!(
            source,
            "#[derive(Debug, apifault::ApiError)] #[api(status = 400)] pub struct S{number};"
        )?;
        writeln!(variants, "#[api(transparent)] V{number}(S{number}),")?;
    }
    writeln!(source, "#[derive(Debug, apifault::ApiError)] pub enum Widest {{ {variants} }}")?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(std::fs::write(PathBuf::from(env::var("OUT_DIR")?).join("parts.rs"), source)?)
}
