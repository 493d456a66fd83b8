//! An audit's findings as text.

use std::fmt;

/// What an [`Audit`](super::Audit) has seen, to print.
///
/// First come the answers that the spec lacks, with what each route does list. The rest fails nothing: the variants that
/// each route has sent, the routes that are not in the spec, and the listed errors that no request has reached. A report shows no query,
/// header or body.
///
/// ```
/// let spec = serde_json::json!({ "paths": { "/me": { "get": {} } } });
/// let report = apifault::audit::Audit::new(&spec)?.report();
/// assert!(!report.is_clean());
/// assert!(report.to_string().starts_with("No request has matched an operation of the spec."));
/// # Ok::<(), apifault::openapi::SpecError>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Report {
    has_matched: bool,
    pub(super) findings: Vec<Finding>,
    pub(super) findings_left_out: u64,
    /// A route, and the list that would name its variants.
    pub(super) attributes: Vec<[String; 2]>,
    /// A route that the spec lacks, and how often it has answered.
    pub(super) unlisted: Vec<(String, u64)>,
    /// A route, and its errors that no request has reached.
    pub(super) unreached: Vec<[String; 2]>,
}

#[derive(Debug, Clone)]
pub(super) struct Finding {
    pub(super) route: String,
    /// The status, and any code.
    pub(super) answer: String,
    pub(super) times: u64,
    /// What the route lists instead.
    pub(super) lists: String,
}

const NO_MATCH: &str = "No request has matched an operation of the spec. Check that the audit is around the app \
    that was called, and that the base path in the spec's `servers` is the one that the requests have.";

impl Report {
    pub(super) fn new(has_matched: bool) -> Self {
        Self {
            has_matched,
            findings: Vec::new(),
            findings_left_out: 0,
            attributes: Vec::new(),
            unlisted: Vec::new(),
            unreached: Vec::new(),
        }
    }

    /// Whether the spec lists every answer, and at least one request has matched an operation.
    #[must_use]
    pub fn is_clean(&self) -> bool {
        self.has_matched && self.findings.is_empty()
    }

    /// If nothing has matched, the routes that did answer show what is wrong.
    pub(super) fn without_what_fails_nothing(mut self) -> Self {
        self.attributes
            .retain(|[route, _]| self.findings.iter().any(|finding| finding.route == *route));
        let unlisted = if self.has_matched { Vec::new() } else { self.unlisted };
        Self { unlisted, unreached: Vec::new(), ..self }
    }

    fn headline(&self) -> String {
        match self.findings.len() {
            _ if !self.has_matched => NO_MATCH.to_owned(),
            0 => "Every answer is in the spec.".to_owned(),
            1 => "1 answer is not in the spec:".to_owned(),
            count => format!("{count} answers are not in the spec:"),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.headline())?;
        let times = in_one_width(self.findings.iter().map(|finding| finding.times));
        let findings =
            self.findings.iter().zip(times).map(|(Finding { route, answer, lists, .. }, times)| {
                [route.clone(), answer.clone(), times, lists.clone()]
            });
        write_rows(f, &Vec::from_iter(findings))?;
        if self.findings_left_out > 0 {
            writeln!(f, "  and {} more, for which there was no room", self.findings_left_out)?;
        }

        let times = in_one_width(self.unlisted.iter().map(|(_, times)| *times));
        let unlisted = Vec::from_iter(
            self.unlisted.iter().zip(times).map(|((route, _), times)| [route.clone(), times]),
        );
        let sections = [
            (
                "The variants that these routes have sent, for their `errors` attribute:",
                &self.attributes,
            ),
            ("These routes have answered, but have no operation in the spec:", &unlisted),
            ("No request has reached these listed errors:", &self.unreached),
        ];
        for (heading, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty()) {
            writeln!(f, "\n{heading}")?;
            write_rows(f, rows)?;
        }
        Ok(())
    }
}

/// As in `14 times` and ` 1 time`.
fn in_one_width(counts: impl Iterator<Item = u64> + Clone) -> impl Iterator<Item = String> {
    let width = counts.clone().max().unwrap_or_default().to_string().len();
    counts
        .map(move |count| format!("{count:>width$} {}", if count == 1 { "time" } else { "times" }))
}

fn write_rows<const COLUMNS: usize>(
    f: &mut fmt::Formatter<'_>,
    rows: &[[String; COLUMNS]],
) -> fmt::Result {
    let widths: [usize; COLUMNS] = std::array::from_fn(|at| {
        rows.iter().map(|row| row[at].chars().count()).max().unwrap_or_default()
    });
    for row in rows {
        let Some((last, others)) = row.split_last() else { continue };
        f.write_str("  ")?;
        for (cell, width) in others.iter().zip(widths) {
            write!(f, "{cell:width$}   ")?;
        }
        writeln!(f, "{last}")?;
    }
    Ok(())
}
