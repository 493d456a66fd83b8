//! The text of a lock file. `docs/lock.md` describes it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use apifault_runtime::catalog::RetryClass;
use serde_json::{Map, Value};

use super::LockErrorKind;
use super::detail_type::DetailType;
use super::details::{self, DetailTypes};
use super::facts::Facts;

const MAGIC: &str = "apifault-lock";
pub(super) const VERSION: u64 = 3;
const END: &str = "end";
const BANNER: &str = "# The published error codes. Update with APIFAULT_LOCK=update.";
const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];
const CLASSES: [RetryClass; 4] =
    [RetryClass::Never, RetryClass::Always, RetryClass::Conditional, RetryClass::Pending];

#[derive(Default)]
pub(super) struct Lock {
    pub(super) records: BTreeMap<String, Record>,
    /// The format that it was read in, or 0 for a new one.
    pub(super) version: u64,
    /// The comments above the version line, above the envelope, and at the end.
    pub(super) comments: [Vec<String>; 3],
}

#[derive(Clone)]
pub(super) struct Record {
    pub(super) meaning: Meaning,
    pub(super) payload: Payload,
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

/// What format 1 does not have. Format 2 lacks `sends` and `varying`.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Payload {
    pub(super) details: DetailTypes,
    pub(super) sends: Facts,
    pub(super) varying: BTreeSet<String>,
    /// Empty for a retired code: the others may have changed theirs since.
    pub(super) envelope: Facts,
    pub(super) grpc: Option<String>,
}

impl Payload {
    pub(super) fn may_have_sent_the_type(&self) -> bool {
        self.may_have_sent(&["type"])
    }

    /// A link to the docs can hold the code, and so can what a function computes.
    pub(super) fn may_have_sent_the_code(&self) -> bool {
        self.may_have_sent(&["code", "code number", "docs url", "problem type", "computed"])
    }

    /// A gRPC status has every part of an error.
    fn may_have_sent(&self, members: &[&str]) -> bool {
        let mut all = self.envelope.values().flat_map(|words| words.split(" or "));
        let is_one = |one: &str| members.contains(&one.trim_end_matches(" | null"));
        self.envelope.is_empty()
            || self.grpc.is_some()
            || all.any(|one| is_one(one) || one == "grpc details")
    }
}

type Failure = (LockErrorKind, String);

fn damaged(cause: impl fmt::Display) -> Failure {
    (
        LockErrorKind::Damaged,
        format!("is damaged: {cause}; repair it, or restore it from version control"),
    )
}

/// A line that is not blank, and its number.
type Line<'a> = (usize, &'a str);

impl Lock {
    /// One lock, or one for each side if a merge has left the whole file there twice.
    pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Self>, Failure> {
        let (text, is_valid) = apifault_runtime::interop::text::decode(bytes);
        if !is_valid {
            return Err(damaged("it is not UTF-8"));
        }
        let text = text.replace("\r\n", "\n");
        // A side of a merge keeps its byte-order mark.
        let lines = text.split(['\n', '\r']).map(|line| line.trim_start_matches('\u{feff}').trim());
        let lines: Vec<Line<'_>> = (1..).zip(lines).filter(|line| !line.1.is_empty()).collect();
        if let Some((number, _)) =
            lines.iter().find(|line| CONFLICT_MARKERS.iter().any(|m| line.1.starts_with(m)))
        {
            let report = format!(
                "has a merge-conflict marker on line {number}; keep the lines of both sides, and delete the markers"
            );
            return Err((LockErrorKind::Damaged, report));
        }
        let (mut sides, mut start) = (Vec::new(), 0);
        for (at, (_, line)) in lines.iter().enumerate() {
            if *line == END
                && first_entry(&lines[at + 1..]).is_some_and(|next| next.starts_with(MAGIC))
            {
                sides.push(Self::parse_side(&lines[start..=at])?);
                start = at + 1;
            }
        }
        sides.push(Self::parse_side(&lines[start..])?);
        Ok(sides)
    }

    fn parse_side(lines: &[Line<'_>]) -> Result<Self, Failure> {
        let version = version(first_entry(lines))?;

        let (mut lock, mut comments) = (Self { version, ..Self::default() }, Vec::new());
        let mut usual_envelope = None;
        let (mut has_version, mut has_end) = (false, false);
        for &(number, line) in lines {
            if line.starts_with('#') {
                comments.extend((line != BANNER).then(|| line.to_owned()));
            } else if !has_version {
                (has_version, lock.comments[0]) = (true, std::mem::take(&mut comments));
            } else if line == END {
                has_end = true;
            } else {
                let at_line = |why| damaged(format_args!("line {number} {why}"));
                let mut members: Map<String, Value> = serde_json::from_str(line)
                    .map_err(|_| at_line("is not a JSON object".into()))?;
                if version > 1 && members.keys().eq(["envelope"]) {
                    let envelope = facts(&mut members, "envelope").map_err(at_line)?;
                    if usual_envelope.replace(envelope.clone()).is_some_and(|old| old != envelope) {
                        return Err(at_line("has the envelope again, differently".into()));
                    }
                    lock.comments[1].append(&mut comments);
                    continue;
                }
                let (code, mut record) = record(members, version).map_err(at_line)?;
                record.comments = std::mem::take(&mut comments);
                lock.add(code, record).map_err(|code| {
                    damaged(format_args!("line {number} lists {code:?} again, differently"))
                })?;
            }
        }
        if !has_end {
            return Err(damaged("its last line, `end`, is missing, so it may have been cut short"));
        }
        let live = lock.records.values_mut().filter(|record| version > 1 && !record.is_retired);
        for record in live.filter(|record| record.payload.envelope.is_empty()) {
            record.payload.envelope =
                usual_envelope.clone().ok_or_else(|| damaged("it has no `envelope` line"))?;
        }
        lock.comments[2] = comments;
        Ok(lock)
    }

    /// The one that most codes have.
    fn usual_envelope(&self) -> Option<&Facts> {
        let mut counts = BTreeMap::<_, usize>::new();
        for record in self.records.values().filter(|record| !record.payload.envelope.is_empty()) {
            *counts.entry(&record.payload.envelope).or_default() += 1;
        }
        counts.into_iter().max_by_key(|(_, count)| *count).map(|(envelope, _)| envelope)
    }

    /// A merge may leave a line twice, which is harmless if the two agree.
    fn add(&mut self, code: String, record: Record) -> Result<(), String> {
        match self.records.get_mut(&code) {
            Some(known)
                if known.meaning != record.meaning
                    || known.payload != record.payload
                    || known.is_retired != record.is_retired =>
            {
                return Err(code);
            }
            Some(known) => known.comments.extend(record.comments),
            None => drop(self.records.insert(code, record)),
        }
        Ok(())
    }
}

/// The first line that is no comment.
fn first_entry<'a>(lines: &[Line<'a>]) -> Option<&'a str> {
    lines.iter().map(|line| line.1).find(|line| !line.starts_with('#'))
}

fn version(first_line: Option<&str>) -> Result<u64, Failure> {
    match first_line.and_then(|line| line.strip_prefix(MAGIC)?.trim().parse().ok()) {
        Some(version @ 1..=VERSION) => Ok(version),
        Some(version) if version > VERSION => Err((
            LockErrorKind::NewerFormat,
            format!(
                "has the newer format {version}, and this apifault reads formats up to {VERSION}; upgrade apifault"
            ),
        )),
        _ => Err(damaged(format_args!("it does not start with `{MAGIC} 1` or a later version"))),
    }
}

fn facts(members: &mut Map<String, Value>, key: &str) -> Result<Facts, String> {
    let facts = members.remove(key).map(serde_json::from_value).transpose();
    facts.map(Option::unwrap_or_default).map_err(|_| format!("has no valid `{key}`"))
}

fn record(mut members: Map<String, Value>, version: u64) -> Result<(String, Record), String> {
    let mut payload = Payload::default();
    if version > 1 {
        let texts = facts(&mut members, "details")?;
        let details = match version {
            2 => details::of_format_2(texts),
            _ => {
                texts.into_iter().map(|(at, text)| Some((at, DetailType::parse(&text)?))).collect()
            }
        };
        payload.details = details.ok_or("has no valid `details`")?;
        payload.envelope = facts(&mut members, "envelope")?;
        let grpc = members.remove("grpc").map(serde_json::from_value).transpose();
        payload.grpc = grpc.map_err(|_| "has no valid `grpc`")?;
    }
    if version > 2 {
        payload.sends = facts(&mut members, "sends")?;
        let varying = members.remove("varying").map(serde_json::from_value).transpose();
        payload.varying = varying.map_err(|_| "has no valid `varying`")?.unwrap_or_default();
    }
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
        None => Ok((code, Record { meaning, payload, is_retired, comments: Vec::new() })),
    }
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = |comments: &[String]| {
            comments.iter().map(|line| format!("{line}\n")).collect::<String>()
        };
        writeln!(f, "{BANNER}\n{}{MAGIC} {VERSION}", lines(&self.comments[0]))?;
        f.write_str(&lines(&self.comments[1]))?;
        let usual_envelope = self.usual_envelope();
        if let Some(envelope) = usual_envelope {
            writeln!(f, r#"{{"envelope": {}}}"#, object(envelope))?;
        }
        for (code, Record { meaning, payload, is_retired, comments }) in &self.records {
            let Payload { details, sends, varying, envelope, grpc } = payload;
            let has_own_envelope = !envelope.is_empty() && Some(envelope) != usual_envelope;
            let members = [
                ("code", Some(text(code))),
                ("status", Some(meaning.status.to_string())),
                ("type", Some(text(&meaning.error_type))),
                ("retry", Some(text(meaning.retry.as_str()))),
                (
                    "varying",
                    (!varying.is_empty()).then(|| {
                        format!(
                            "[{}]",
                            Vec::from_iter(varying.iter().map(|part| text(part))).join(", ")
                        )
                    }),
                ),
                ("grpc", grpc.as_deref().map(text)),
                ("details", (!details.is_empty()).then(|| object(details))),
                ("sends", (!sends.is_empty()).then(|| object(sends))),
                ("envelope", has_own_envelope.then(|| object(envelope))),
                ("retired", is_retired.then(|| "true".to_owned())),
            ];
            let present = members.into_iter().filter_map(|(key, json)| Some((key, json?)));
            writeln!(f, "{}{}", lines(comments), spaced(present))?;
        }
        writeln!(f, "{}{END}", lines(&self.comments[2]))
    }
}

fn text(text: &str) -> String {
    Value::from(text).to_string()
}

fn object(facts: &BTreeMap<String, impl ToString>) -> String {
    spaced(facts.iter().map(|(name, value)| (&**name, text(&value.to_string()))))
}

/// An object from keys and the JSON of their values.
fn spaced<'a>(members: impl Iterator<Item = (&'a str, String)>) -> String {
    let members: Vec<_> = members.map(|(key, json)| format!("{}: {json}", text(key))).collect();
    format!("{{{}}}", members.join(", "))
}
