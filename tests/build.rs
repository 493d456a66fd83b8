//! Writes the enums `Variants10` and `Variants1000` for the benchmark.

use std::fmt::Write;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut source = String::new();
    for count in [10, 1000] {
        writeln!(source, "#[derive(Debug, apifault::ApiError)] pub enum Variants{count} {{")?;
        for number in 0..count {
            let (status, retryable) = (400 + number * 7 % 200, number % 3 == 0);
            writeln!(source, "#[api(status = {status}, retryable = {retryable})] V{number}(u8),")?;
        }
        writeln!(source, "}}")?;
    }
    println!("cargo::rerun-if-changed=build.rs");
    Ok(std::fs::write(PathBuf::from(std::env::var("OUT_DIR")?).join("variants.rs"), source)?)
}
