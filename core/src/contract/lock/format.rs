//! The text of a lock file. `docs/lock.md` describes it.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::{Map, Value};

use super::LockErrorKind;
use crate::model::catalog::RetryClass;

const MAGIC: &str = "apifault-lock";
const VERSION: u64 = 1;
const END: &str = "end";
const BANNER: &str = "# The published error codes. Update with APIFAULT_LOCK=update.";
const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];
const CLASSES: [RetryClass; 4] =
    [RetryClass::Never, RetryClass::Always, RetryClass::Conditional, RetryClass::Pending];

#[derive(Default)]
pub(super) struct Lock {
    pub(super) records: BTreeMap<String, Record>,
    /// The comments above the version line, and those that no record follows.
    comments: [Vec<String>; 2],
}

pub(super) struct Record {
    pub(super) meaning: Meaning,
    pub(super) is_retired: bool,
    /// The comments above it.
    pub(super) comments: Vec<String>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Meaning {
    pub(super) status: u16,
    pub(super) error_type: String,
    pub(super) retry: RetryClass,
}

type Failure = (LockErrorKind, String);

fn damaged(cause: impl fmt::Display) -> Failure {
    (
        LockErrorKind::Damaged,
        format!("is damaged: {cause}; repair it, or restore it from version control"),
    )
}

impl Lock {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, Failure> {
        let (text, is_valid) = crate::model::text::decode(bytes);
        if !is_valid {
            return Err(damaged("it is not UTF-8"));
        }
        let text = text.replace("\r\n", "\n");
        let lines =
            || (1..).zip(text.split(['\n', '\r']).map(str::trim)).filter(|line| !line.1.is_empty());
        if let Some((number, _)) =
            lines().find(|line| CONFLICT_MARKERS.iter().any(|m| line.1.starts_with(m)))
        {
            let report = format!(
                "has a merge-conflict marker on line {number}; keep the lines of both sides, and delete the markers"
            );
            return Err((LockErrorKind::Damaged, report));
        }
        check_version(lines().map(|line| line.1).find(|line| !line.starts_with('#')))?;

        let (mut lock, mut comments) = (Self::default(), Vec::new());
        let (mut has_version, mut has_end) = (false, false);
        for (number, line) in lines() {
            if line.starts_with('#') {
                comments.extend((line != BANNER).then(|| line.to_owned()));
            } else if !has_version {
                (has_version, lock.comments[0]) = (true, std::mem::take(&mut comments));
            } else if line == END {
                has_end = true;
            } else {
                let (code, mut record) =
                    record(line).map_err(|why| damaged(format_args!("line {number} {why}")))?;
                record.comments = std::mem::take(&mut comments);
                lock.add(code, record).map_err(|code| {
                    damaged(format_args!("line {number} lists {code:?} again, differently"))
                })?;
            }
        }
        if !has_end {
            return Err(damaged("its last line, `end`, is missing, so it may have been cut short"));
        }
        lock.comments[1] = comments;
        Ok(lock)
    }

    /// A merge may leave a line twice, which is harmless if the two agree.
    fn add(&mut self, code: String, record: Record) -> Result<(), String> {
        match self.records.get_mut(&code) {
            Some(known)
                if known.meaning != record.meaning || known.is_retired != record.is_retired =>
            {
                return Err(code);
            }
            Some(known) => known.comments.extend(record.comments),
            None => drop(self.records.insert(code, record)),
        }
        Ok(())
    }
}

fn check_version(first_line: Option<&str>) -> Result<(), Failure> {
    match first_line.and_then(|line| line.strip_prefix(MAGIC)?.trim().parse().ok()) {
        Some(VERSION) => Ok(()),
        Some(version) if version > VERSION => Err((
            LockErrorKind::NewerFormat,
            format!(
                "has the newer format {version}, and this apifault reads format {VERSION}; upgrade apifault"
            ),
        )),
        _ => Err(damaged(format_args!("it does not start with `{MAGIC} {VERSION}`"))),
    }
}

fn record(line: &str) -> Result<(String, Record), String> {
    let mut members: Map<String, Value> =
        serde_json::from_str(line).map_err(|_| "is not a JSON object")?;
    let mut take = |key: &str| members.remove(key).unwrap_or_default();
    let [code, status, error_type, retry, retired] =
        ["code", "status", "type", "retry", "retired"].map(&mut take);
    let lacks = |key: &str| format!("has no valid `{key}`");
    let meaning = Meaning {
        status: status
            .as_u64()
            .and_then(|status| status.try_into().ok())
            .filter(|status| (100..600).contains(status))
            .ok_or_else(|| lacks("status"))?,
        error_type: error_type.as_str().ok_or_else(|| lacks("type"))?.to_owned(),
        retry: CLASSES
            .into_iter()
            .find(|class| retry == class.as_str())
            .ok_or_else(|| lacks("retry"))?,
    };
    let is_retired = if retired.is_null() {
        false
    } else {
        retired.as_bool().ok_or_else(|| lacks("retired"))?
    };
    let code = code.as_str().ok_or_else(|| lacks("code"))?.to_owned();
    match members.keys().next() {
        Some(unknown) => Err(format!("has the unknown member {unknown:?}")),
        None => Ok((code, Record { meaning, is_retired, comments: Vec::new() })),
    }
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = |comments: &[String]| {
            comments.iter().map(|line| format!("{line}\n")).collect::<String>()
        };
        writeln!(f, "{BANNER}\n{}{MAGIC} {VERSION}", lines(&self.comments[0]))?;
        for (code, Record { meaning, is_retired, comments }) in &self.records {
            writeln!(
                f,
                r#"{}{{"code": {}, "status": {}, "type": {}, "retry": "{}"{}}}"#,
                lines(comments),
                Value::from(&**code),
                meaning.status,
                Value::from(&*meaning.error_type),
                meaning.retry,
                if *is_retired { r#", "retired": true"# } else { "" },
            )?;
        }
        writeln!(f, "{}{END}", lines(&self.comments[1]))
    }
}
