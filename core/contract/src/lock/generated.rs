//! Keeps a committed file in step with the code that generates it.

use std::path::Path;

use super::{Mode, VARIABLE, file, mode_from_the_environment};
use crate::reference::clients::class_names::moved_classes;

/// Checks that the file at `path` holds `text`, such as a generated client. With
/// `APIFAULT_LOCK=update` it writes the file instead.
///
/// Line ends may differ, since git can change them. If a Python client's class would get another name or
/// another code, writing the file takes `APIFAULT_LOCK=accept-breaking`.
///
/// ```
/// # use apifault::{ApiError, reference::Reference};
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("shop_errors.py");
/// let reference = Reference::new("Shop errors", SoldOut::catalog());
/// # std::fs::write(&path, reference.to_python()).unwrap();
/// apifault::lock::assert_generated(&reference.to_python(), path);
/// ```
///
/// # Panics
///
/// If the file differs or is missing and may not be written, or if it cannot be read or written.
#[track_caller]
pub fn assert_generated(text: &str, path: impl AsRef<Path>) {
    let (path, mode) = (path.as_ref(), mode_from_the_environment());
    let shown = path.display();
    let problem = match file::read(path) {
        Ok(Some(bytes)) if String::from_utf8_lossy(&bytes).lines().eq(text.lines()) => return,
        Ok(Some(bytes)) => {
            let moved = moved_classes(&String::from_utf8_lossy(&bytes), text);
            assert!(
                moved.is_empty() || mode == Mode::AcceptBreaking,
                "{shown} would name its classes differently:\n  {}\nThis breaks callers. Give a new code \
                 another `type`, or run this test with {VARIABLE}=accept-breaking to accept it.",
                moved.join("\n  "),
            );
            "is out of date"
        }
        Ok(None) => "does not exist",
        Err(error) => panic!("{shown} cannot be read: {error}"),
    };
    assert!(
        mode != Mode::Verify,
        "{shown} {problem}; run this test with {VARIABLE}=update to write it, and commit it"
    );
    if let Err(error) = file::replace(path, text) {
        panic!("{shown} cannot be written: {error}");
    }
}
