//! Copies the suites of `tests`, with the names that a service on the older versions would write.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDERS: [&str; 6] = [
    "consumers/runtime-only/src",
    "data",
    "tests/client",
    "tests/contract",
    "tests/derive",
    "tests/server",
];

/// Modules that touch no integration with two versions, or that run the example services.
const LEFT_OUT: [(&str, &str); 3] = [
    ("client", "declared decoded decoding policy properties runners services shapes waits"),
    ("contract", "aide_guards catalog reference"),
    ("server", "actix_errors actix_mappers catalogs response_error services"),
];

const NEW_NAMES: [(&str, &str); 7] = [
    // aide is for axum 0.8 alone, so a type names both versions.
    ("#[api(axum", "#[api(axum, axum07"),
    ("#[api(utoipa", "#[api(utoipa5"),
    (", utoipa,", ", utoipa5,"),
    ("apifault::axum::", "apifault::axum07::"),
    ("apifault::reqwest::", "apifault::reqwest012::"),
    ("apifault::utoipa::", "apifault::utoipa5::"),
    ("apifault_tests::", "apifault_older_tests::"),
];

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    let mut unused = BTreeSet::from(NEW_NAMES.map(|(old, _)| old));
    for folder in FOLDERS {
        println!("cargo::rerun-if-changed=../{folder}");
        copy(&Path::new("..").join(folder), &out.join(folder), &mut unused)?;
    }
    assert!(unused.is_empty(), "no test has {unused:?}; correct `NEW_NAMES`");
    for (suite, modules) in LEFT_OUT {
        let root = out.join("tests").join(suite).join("main.rs");
        let is_left_out =
            |line: &str| modules.split(' ').any(|name| line == format!("mod {name};"));
        let text = fs::read_to_string(&root)?;
        for name in modules.split(' ') {
            assert!(
                text.contains(&format!("mod {name};")),
                "{suite} has no `{name}`; correct `LEFT_OUT`"
            );
        }
        // `include!` refuses a file that has `//!` comments.
        let kept = text.lines().filter(|line| !is_left_out(line) && !line.starts_with("//!"));
        fs::write(root, kept.collect::<Vec<_>>().join("\n"))?;
    }
    println!("cargo::rustc-env=APIFAULT_OLDER_VERSIONS=1");
    Ok(())
}

/// Takes each name that it replaces out of `unused`.
fn copy(from: &Path, to: &Path, unused: &mut BTreeSet<&str>) -> io::Result<()> {
    if from.is_file() {
        let text = fs::read_to_string(from)?;
        unused.retain(|old| !text.contains(old));
        let rename = |text: String, (old, new): (&str, &str)| text.replace(old, new);
        return fs::write(to, NEW_NAMES.into_iter().fold(text, rename));
    }
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let entry = entry?;
        copy(&entry.path(), &to.join(entry.file_name()), unused)
    })
}
