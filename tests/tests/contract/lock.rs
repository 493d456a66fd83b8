use std::path::PathBuf;
use std::process::Command;

use apifault::lock::LockErrorKind::{Breaking, Damaged, Io, Missing, NewerFormat, Outdated};
use apifault::lock::Mode::{AcceptBreaking, Update, Verify};
use apifault::lock::{LockErrorKind, Mode, check};
use apifault::{ApiError, Catalog};

pub const FORMAT_1: &str = include_str!("../../data/format-1.lock");

#[derive(Debug, ApiError)]
#[expect(dead_code, reason = "only the catalog is used")]
pub enum Published {
    #[api(pending)]
    Waiting,
    /// Wording and waits are not locked.
    #[api(status = 503, retry_after = "9s", message = "Nor is this.")]
    Busy,
    #[api(status = 502)]
    Flaky(#[api(retryable)] bool),
    #[api(code = "odd \"é\"", status = 404)]
    Odd,
    #[api(public_as = Busy)]
    Internal,
}

pub struct File {
    path: PathBuf,
    folder: tempfile::TempDir,
}

impl File {
    pub fn missing() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { path: folder.path().join("errors.lock"), folder }
    }

    pub fn with(bytes: impl AsRef<[u8]>) -> Self {
        let file = Self::missing();
        std::fs::write(&file.path, bytes).unwrap();
        file
    }

    pub fn text(&self) -> String {
        std::fs::read_to_string(&self.path).unwrap()
    }

    #[track_caller]
    pub fn passes(&self, catalog: &Catalog, mode: Mode) {
        check(catalog, &self.path, mode).unwrap();
        assert_eq!(self.folder.path().read_dir().unwrap().count(), 1);
    }

    /// Also asserts that the file is untouched.
    #[track_caller]
    pub fn fails(&self, catalog: &Catalog, modes: &[Mode], kind: LockErrorKind, words: &str) {
        let before = std::fs::read(&self.path).ok();
        for mode in modes {
            let error = check(catalog, &self.path, *mode).unwrap_err();
            assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
            assert_eq!(std::fs::read(&self.path).ok(), before);
        }
    }
}

pub const EVERY_MODE: [Mode; 3] = [Verify, Update, AcceptBreaking];

pub fn without_lines(text: &str, word: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.contains(word)).collect()
}

/// As the newest format has it, for codes without details in the default envelope.
fn migrated(format_1: &str) -> String {
    let envelope = r#"{"envelope": {"/error": "object", "/error/code": "code", "/error/details": "details", "/error/message": "message", "/error/param": "param", "/error/provider_errors": "provider errors", "/error/request_id": "request id", "/error/retryable": "retryable", "/error/type": "type", "body": "json", "content-type": "application/json"}}"#;
    format_1.replace("lock 1\n", &format!("lock 3\n{envelope}\n"))
}

#[test]
fn format_1_is_read_and_migrated() {
    let file = File::with(FORMAT_1);
    file.passes(&Published::catalog(), Verify);
    assert_eq!(file.text(), FORMAT_1);

    let file = File::with(without_lines(FORMAT_1, "busy"));
    file.fails(&Published::catalog(), &[Verify], Outdated, "new: \"busy\" (status 503, type \"busy\", retry always)\nRun this test with APIFAULT_LOCK=update");
    file.passes(&Published::catalog(), Update);
    assert_eq!(file.text(), migrated(FORMAT_1));
}

#[test]
fn a_missing_file_says_how_to_make_it() {
    let file = File::missing();
    file.fails(&Published::catalog(), &[Verify], Missing, "APIFAULT_LOCK=update");
    file.passes(&Published::catalog(), Update);
    assert_eq!(
        file.text(),
        without_lines(&without_lines(&migrated(FORMAT_1), "legacy"), "Withdrawn")
    );
}

#[test]
fn a_breaking_change_is_reported_and_needs_its_own_consent() {
    let old = FORMAT_1
        .replace(
            r#"503, "type": "busy", "retry": "always""#,
            r#"500, "type": "b", "retry": "never""#,
        )
        .replace(r#""code": "flaky""#, r#""code": "shaky""#);
    let report = r#"
  changed: "busy" (status 500 is now status 503, type "b" is now type "busy", retry never is now retry always)
  new: "flaky" (status 502, type "flaky", retry conditional)
  removed or renamed: "shaky" (status 502, type "flaky", retry conditional)
This breaks clients."#;
    let file = File::with(old);
    file.fails(&Published::catalog(), &[Verify, Update], Breaking, report);
    file.passes(&Published::catalog(), AcceptBreaking);
    file.passes(&Published::catalog(), Verify);
    assert!(file.text().contains(r#"{"code": "shaky", "status": 502, "type": "flaky", "retry": "conditional", "retired": true}"#));
}

#[test]
fn a_retired_code_can_return_only_as_it_was() {
    #[derive(Debug, ApiError)]
    #[api(code = "legacy", status = 400, type = "legacy")]
    struct Reused;

    #[derive(Debug, ApiError)]
    #[api(status = 410)]
    struct Legacy;

    let (file, with) = (File::with(FORMAT_1), |more| Published::catalog().merge(more).unwrap());
    file.fails(
        &with(Reused::catalog()),
        &EVERY_MODE,
        Breaking,
        "back with another meaning: \"legacy\"",
    );
    file.passes(&with(Legacy::catalog()), Update);
    assert_eq!(file.text(), migrated(FORMAT_1).replace(", \"retired\": true", ""));
}

#[test]
fn the_same_entries_saved_another_way_read_the_same() {
    let mut lines: Vec<_> = FORMAT_1.lines().collect();
    lines[2..].reverse();
    let variants = [
        FORMAT_1.replace('\n', "\r\n").into_bytes(),
        FORMAT_1.replace('\n', " \n\n\t").into_bytes(),
        format!("\u{feff}{FORMAT_1}").into_bytes(),
        format!("\u{feff}{FORMAT_1}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        lines.join("\n").into_bytes(),
        format!("{FORMAT_1}{}\n", lines[3]).into_bytes(),
    ];
    for bytes in variants {
        let file = File::with(&bytes);
        file.passes(&Published::catalog(), Verify);
        assert_eq!(std::fs::read(&file.path).unwrap(), bytes);
        file.passes(&Published::catalog(), Update);
        assert_eq!(
            without_lines(&file.text(), "Withdrawn"),
            without_lines(&migrated(FORMAT_1), "Withdrawn")
        );
    }
}

#[test]
fn a_file_that_cannot_be_trusted_names_the_cause_and_is_left_alone() {
    let edit = |from, to| FORMAT_1.replacen(from, to, 1).into_bytes();
    let cases = [
        (
            edit("end\n", "<<<<<<< HEAD\n=======\n>>>>>>> b\nend\n"),
            Damaged,
            "merge-conflict marker on line 9",
        ),
        (edit("lock 1", "lock 4\nanything"), NewerFormat, "newer format 4"),
        (edit("end\n", ""), Damaged, "cut short"),
        (edit("\"always\"}", "\"alw"), Damaged, "line 3 is not a JSON object"),
        (edit("503", "\"503\""), Damaged, "line 3 has no valid `status`"),
        (edit("always", "often"), Damaged, "line 3 has no valid `retry`"),
        (edit("\"retired\"", "\"retierd\""), Damaged, "line 6 has the unknown member \"retierd\""),
        (edit("\"flaky\"", "\"busy\""), Damaged, "line 4 lists \"busy\" again"),
        (Vec::new(), Damaged, "does not start with `apifault-lock 1`"),
        ([FORMAT_1.as_bytes(), b"# \xe9"].concat(), Damaged, "not UTF-8"),
    ];
    for (bytes, kind, words) in cases {
        File::with(bytes).fails(&Published::catalog(), &EVERY_MODE, kind, words);
    }
    let folder = File::missing();
    std::fs::create_dir(&folder.path).unwrap();
    folder.fails(&Published::catalog(), &EVERY_MODE, Io, "cannot be read");
}

#[cfg(unix)]
#[test]
fn an_update_replaces_the_file_and_keeps_its_link_and_permissions() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let (target, link) = (File::with(without_lines(FORMAT_1, "busy")), File::missing());
    symlink(&target.path, &link.path).unwrap();
    std::fs::set_permissions(&target.path, std::fs::Permissions::from_mode(0o640)).unwrap();
    let before = target.path.metadata().unwrap().ino();
    link.passes(&Published::catalog(), Update);
    let after = target.path.metadata().unwrap();
    assert!(link.path.is_symlink() && after.ino() != before);
    assert_eq!((target.text(), after.mode() & 0o777), (migrated(FORMAT_1), 0o640));
}

/// The variable belongs to the process, so the test runs itself again as a child.
#[test]
fn the_variable_chooses_the_mode() {
    if let Some(path) = std::env::var_os("LOCK_UNDER_TEST") {
        return apifault::lock::assert_matches(&Published::catalog(), path);
    }
    let (outdated, broken) = (without_lines(FORMAT_1, "busy"), FORMAT_1.replace("503", "500"));
    let cases = [
        ("", &outdated, false),
        ("yes", &outdated, false),
        ("update", &outdated, true),
        ("update", &broken, false),
        ("accept-breaking", &broken, true),
    ];
    for (value, text, passes) in cases {
        let file = File::with(text);
        let mut child = Command::new(std::env::current_exe().unwrap());
        child
            .arg("the_variable_chooses_the_mode")
            .env("LOCK_UNDER_TEST", &file.path)
            .env("APIFAULT_LOCK", value);
        assert_eq!(child.output().unwrap().status.success(), passes, "{value}");
        assert_eq!(file.text(), if passes { migrated(FORMAT_1) } else { text.clone() });
    }
}
