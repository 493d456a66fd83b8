//! A checked-in record of the published codes, so that a test fails when one changes meaning.
//!
//! A service locks its whole contract, with `Contract::assert_locked`. The functions here lock a bare catalog.
//!
//! ```no_run
//! # #[derive(Debug, apifault::ApiError)]
//! # enum ShopError {}
//! use apifault::ApiError;
//!
//! apifault::lock::assert_matches(&ShopError::catalog(), "errors.lock");
//! ```
//!
//! Run the test with `APIFAULT_LOCK=update` to make the file or add new codes to it, and with
//! `APIFAULT_LOCK=accept-breaking` to remove or change codes as well.

mod changes;
pub(super) mod contract;
mod detail_changes;
mod detail_type;
mod details;
mod facts;
mod file;
mod format;
mod generated;
mod sides;

use std::fmt;
use std::path::{Path, PathBuf};

use apifault_runtime::Catalog;

use self::changes::Change;
use self::contract::Published;
use self::format::Lock;
pub use self::generated::assert_generated;

const VARIABLE: &str = "APIFAULT_LOCK";

/// What [`check`] may do to the file.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("errors.lock");
/// use apifault::lock::{Mode, check};
///
/// assert!(check(&SoldOut::catalog(), &path, Mode::Verify).is_err()); // there is no file yet
/// assert!(check(&SoldOut::catalog(), &path, Mode::Update).is_ok());
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Only compare.
    Verify,
    /// Make the file, add what is new to it, or bring it to the newest format.
    Update,
    /// Also retire removed codes and record changed ones.
    AcceptBreaking,
}

/// Compares `catalog` with the lock file at `path`, in the mode that `APIFAULT_LOCK` names.
///
/// In a test, a relative path starts at the package's folder.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("errors.lock");
/// # apifault::lock::check(&SoldOut::catalog(), &path, apifault::lock::Mode::Update).unwrap();
/// apifault::lock::assert_matches(&SoldOut::catalog(), path);
/// ```
///
/// # Panics
///
/// With a report, if [`check`] fails or the variable has an unknown value.
#[track_caller]
pub fn assert_matches(catalog: &Catalog, path: impl AsRef<Path>) {
    if let Err(error) = check(catalog, path, mode_from_the_environment()) {
        panic!("{error}");
    }
}

#[track_caller]
fn mode_from_the_environment() -> Mode {
    let value = std::env::var_os(VARIABLE).unwrap_or_default();
    match value.to_str().map(str::trim) {
        Some("") => Mode::Verify,
        Some("update") => Mode::Update,
        Some("accept-breaking") => Mode::AcceptBreaking,
        _ => {
            panic!("{VARIABLE} is {value:?}; set it to `update` or `accept-breaking`, or unset it")
        }
    }
}

/// Compares `catalog` with the lock file at `path`, and rewrites the file if `mode` allows.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("errors.lock");
/// use apifault::lock::{Mode, check};
///
/// check(&SoldOut::catalog(), &path, Mode::Update)?;
/// assert!(std::fs::read_to_string(&path)?.contains(r#""code": "sold_out", "status": 409"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If they differ in a way that `mode` does not allow, or the file cannot be read or written.
/// The file is then as it was.
pub fn check(catalog: &Catalog, path: impl AsRef<Path>, mode: Mode) -> Result<(), LockError> {
    check_published(Published { catalog, layer: None }, path.as_ref(), mode)
}

fn check_published(published: Published<'_>, path: &Path, mode: Mode) -> Result<(), LockError> {
    let fail = |kind, report| LockError { path: path.to_owned(), kind, report };
    let bytes = file::read(path)
        .map_err(|error| fail(LockErrorKind::Io, format!("cannot be read: {error}")))?;
    let sides = match &bytes {
        Some(bytes) => Lock::parse(bytes).map_err(|(kind, report)| fail(kind, report))?,
        None if mode == Mode::Verify => {
            let report = format!(
                "does not exist; run this test with {VARIABLE}=update to make it, and commit it"
            );
            return Err(fail(LockErrorKind::Missing, report));
        }
        None => vec![Lock::default()],
    };
    let before = match &*sides {
        [only] if only.version == format::VERSION => Some(only.to_string()),
        _ => None,
    };
    let (lock, changes) = sides::apply(sides, published);
    if let Some((kind, advice)) = verdict(&changes, mode) {
        let list: String = changes.iter().map(|change| format!("  {change}\n")).collect();
        return Err(fail(kind, format!("does not match the catalog:\n{list}{advice}")));
    }
    // Even without a change, an update records what has become known, such as a type's schema.
    let after = lock.to_string();
    if mode == Mode::Verify || before.is_some_and(|before| before == after) {
        return Ok(());
    }
    file::replace(path, &after)
        .map_err(|error| fail(LockErrorKind::Io, format!("cannot be written: {error}")))
}

fn verdict(changes: &[Change], mode: Mode) -> Option<(LockErrorKind, String)> {
    if changes.iter().any(Change::is_forbidden) {
        let advice =
            "Old clients still know a retired code by its old meaning. Choose another code.";
        Some((LockErrorKind::Breaking, advice.to_owned()))
    } else if mode != Mode::AcceptBreaking && changes.iter().any(Change::is_breaking) {
        let advice = format!(
            "This breaks clients. Undo it, or run this test with {VARIABLE}=accept-breaking to accept it."
        );
        Some((LockErrorKind::Breaking, advice))
    } else if mode == Mode::Verify && !changes.is_empty() {
        Some((
            LockErrorKind::Outdated,
            format!("Run this test with {VARIABLE}=update, and commit the file."),
        ))
    } else {
        None
    }
}

/// Why [`check`] failed. Its `Display` is the full report.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("errors.lock");
/// use apifault::lock::{Mode, check};
///
/// let error = check(&SoldOut::catalog(), &path, Mode::Verify).unwrap_err();
/// assert!(error.to_string().contains("APIFAULT_LOCK=update"));
/// ```
#[derive(Debug, Clone)]
pub struct LockError {
    path: PathBuf,
    kind: LockErrorKind,
    report: String,
}

/// The kinds of [`LockError`].
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("errors.lock");
/// use apifault::lock::{LockErrorKind, Mode, check};
///
/// let error = check(&SoldOut::catalog(), &path, Mode::Verify).unwrap_err();
/// assert_eq!(error.kind(), LockErrorKind::Missing);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LockErrorKind {
    /// There is no file.
    Missing,
    /// The catalog has new codes, details or members, and nothing else has changed.
    Outdated,
    /// A code was removed or changed, or a retired one is back with another meaning.
    Breaking,
    /// The file holds merge-conflict markers, or is not a lock file.
    Damaged,
    /// A later version of this library wrote the file.
    NewerFormat,
    /// The file could not be read or written.
    Io,
}

impl LockError {
    /// The kind of failure.
    #[must_use]
    pub fn kind(&self) -> LockErrorKind {
        self.kind
    }
}

impl fmt::Display for LockError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the lock file {} {}", self.path.display(), self.report)
    }
}

impl std::error::Error for LockError {}
