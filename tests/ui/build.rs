//! Writes ten enums of 500 codes each, `Part0` to `Part9`, and `Widest`, which holds as many types
//! as one error may.

use std::fmt::Write;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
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
    Ok(std::fs::write(PathBuf::from(std::env::var("OUT_DIR")?).join("parts.rs"), source)?)
}
