//! Any bytes as a lock file.

#![no_main]

use std::fs;
use std::sync::LazyLock;

use apifault::ApiError;
use apifault::lock::{Mode, check};
use apifault_fuzz::ShopError;
use libfuzzer_sys::fuzz_target;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

fuzz_target!(|input: &[u8]| {
    let (catalog, path) = (ShopError::catalog(), FOLDER.path().join("errors.lock"));
    fs::write(&path, input).unwrap();
    match check(&catalog, &path, Mode::AcceptBreaking) {
        Ok(()) => check(&catalog, &path, Mode::Verify).expect("an updated file passes"),
        Err(error) => assert_eq!(fs::read(&path).unwrap(), input, "{error}"),
    }
});
