//! What an audit has seen. Its size depends on the spec, and not on what callers send.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use apifault_contract::interop::{Content, Listing, Operation, Sent, Verdict};
use apifault_runtime::interop::text::OneLine;

use super::report::{Finding, Report};
use crate::server::layer::request::lock;
use crate::server::layer::{ErrorCode, head};

const MAX_FINDINGS_OF_AN_OPERATION: usize = 100;
const MAX_UNLISTED_ROUTES: usize = 256;
const MAX_SHOWN_CHARACTERS: usize = 200;
const MAX_NAMES_IN_A_LINE: usize = 20;

/// A report names only these, since it shows no header's own value.
const USUAL_MEDIA_TYPES: [&str; 6] = [
    "application/json",
    "application/octet-stream",
    "application/problem+json",
    "application/xml",
    "text/html",
    "text/plain",
];

/// The head of a response, in any framework.
pub(super) struct Answer<'a> {
    pub(super) status: u16,
    /// It is looked up only for an error.
    pub(super) content_type: &'a dyn Fn() -> Option<&'a [u8]>,
    pub(super) code: Option<&'a ErrorCode>,
}

pub(super) struct Seen {
    has_matched: AtomicBool,
    operations: Vec<Mutex<OfAnOperation>>,
    unlisted: Mutex<Counts<String>>,
}

#[derive(Default)]
struct OfAnOperation {
    /// By the status, the code, and what the route lists instead.
    findings: Counts<(u16, Option<String>, String)>,
    /// The keys and codes of [`Listing::errors`].
    reached: BTreeSet<(String, Option<String>)>,
    /// The variants that it has answered with, by their type.
    variants: BTreeMap<&'static str, BTreeSet<&'static str>>,
}

struct Counts<K> {
    by_key: BTreeMap<K, u64>,
    /// Those for whose key there was no room.
    others: u64,
}

impl<K> Default for Counts<K> {
    fn default() -> Self {
        Self { by_key: BTreeMap::new(), others: 0 }
    }
}

impl<K: Ord> Counts<K> {
    /// Returns whether `key` has been added.
    fn count(&mut self, key: K, max_keys: usize) -> bool {
        if self.by_key.len() == max_keys && !self.by_key.contains_key(&key) {
            self.others += 1;
            return false;
        }
        let count = self.by_key.entry(key).or_default();
        *count += 1;
        *count == 1
    }
}

impl Seen {
    pub(super) fn new(operations: usize) -> Self {
        let operations = (0..operations).map(|_| Mutex::default()).collect();
        Self { has_matched: AtomicBool::new(false), operations, unlisted: Mutex::default() }
    }

    pub(super) fn add(
        &self,
        listing: &Listing,
        position: usize,
        answer: &Answer<'_>,
        is_head: bool,
    ) {
        self.has_matched.store(true, Ordering::Relaxed);
        let error = answer.code.filter(|code| code.has_left_a_layer());
        if answer.status < 400 && error.is_none() {
            return;
        }
        let media_type = (answer.content_type)().map(head::media_type);
        let media_type = media_type.map(|name| String::from_utf8_lossy(name).to_ascii_lowercase());
        let untyped = if is_head { Content::Unknown } else { Content::Untyped };
        let content = media_type.as_deref().map_or(untyped, Content::Type);
        let code = error.and_then(ErrorCode::as_sent);
        let operation = &listing.operations()[position];
        let verdict = listing.verdict(operation, Sent { status: answer.status, content, code });

        let mut seen = lock(&self.operations[position]);
        if let Some((owner, variant)) = error.and_then(ErrorCode::public_variant) {
            seen.variants.entry(owner).or_default().insert(variant);
        }
        let lists = match verdict {
            Verdict::Listed { key, code } => {
                return seen
                    .reached
                    .extend([None, code].map(|code| (key.to_owned(), code.map(str::to_owned))));
            }
            Verdict::NoStatus { keys } => format!("the route lists {}", names(keys, "no response")),
            Verdict::NoCode { key, codes } => {
                format!("its {} lists only {}", shown(key), names(codes, ""))
            }
            Verdict::NoContent { key, media_types } => {
                let (sent, only) =
                    (in_words(content), if media_types.is_empty() { "" } else { "only " });
                format!(
                    "it {sent}, and its {} lists {only}{}",
                    shown(key),
                    names(media_types, "no body")
                )
            }
        };
        let (status, code) = (answer.status, code.map(shown));
        let is_new = seen
            .findings
            .count((status, code.clone(), lists.clone()), MAX_FINDINGS_OF_AN_OPERATION);
        // A subscriber may ask for a report.
        drop(seen);
        if is_new {
            let route = name_of(operation);
            tracing::warn!(target: "apifault::audit", route, status, code, lists, "an answer is not in the spec");
        }
    }

    pub(super) fn add_unlisted(&self, route: String) {
        lock(&self.unlisted).count(route, MAX_UNLISTED_ROUTES);
    }

    pub(super) fn report(&self, listing: &Listing) -> Report {
        let mut report = Report::new(self.has_matched.load(Ordering::Relaxed));
        for (operation, seen) in listing.operations().iter().zip(&self.operations) {
            let (route, seen) = (name_of(operation), lock(seen));
            for ((status, code, lists), &times) in &seen.findings.by_key {
                let answer = with_a_code(&status.to_string(), code.as_deref());
                report.findings.push(Finding {
                    route: route.clone(),
                    answer,
                    times,
                    lists: lists.clone(),
                });
            }
            report.findings_left_out += seen.findings.others;
            if !seen.variants.is_empty() {
                report.attributes.push([route.clone(), seen.attribute()]);
            }
            let is_unreached = |(key, code): &(&str, Option<&str>)| {
                !seen.reached.contains(&((*key).to_owned(), code.map(str::to_owned)))
            };
            let unreached = listing.errors(operation).into_iter().filter(is_unreached);
            let unreached = Vec::from_iter(unreached.map(|(key, code)| with_a_code(key, code)));
            if !unreached.is_empty() {
                report.unreached.push([route, names(unreached.iter().map(String::as_str), "")]);
            }
        }
        let unlisted = lock(&self.unlisted);
        report
            .unlisted
            .extend(unlisted.by_key.iter().map(|(route, times)| (route.clone(), *times)));
        report
            .unlisted
            .extend((unlisted.others > 0).then(|| ("others".to_owned(), unlisted.others)));
        report
    }
}

impl OfAnOperation {
    /// As in `errors(ShopError(NoSuchItem, SoldOut), SignedOut)`.
    fn attribute(&self) -> String {
        let types = self.variants.iter().map(|(owner, variants)| {
            match Vec::from_iter(variants.iter().copied()).join(", ") {
                of_a_struct if of_a_struct.is_empty() => (*owner).to_owned(),
                variants => format!("{owner}({variants})"),
            }
        });
        format!("errors({})", Vec::from_iter(types).join(", "))
    }
}

/// `text` on one line, and cut short.
pub(super) fn shown(text: &str) -> String {
    match text.char_indices().nth(MAX_SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}…", OneLine(&text[..end])),
        None => OneLine(text).to_string(),
    }
}

fn name_of(operation: &Operation) -> String {
    format!("{} {}", shown(&operation.method.to_ascii_uppercase()), shown(&operation.path))
}

fn with_a_code(status: &str, code: Option<&str>) -> String {
    code.map_or_else(|| status.to_owned(), |code| format!("{status} {code}"))
}

fn in_words(content: Content<'_>) -> String {
    match content {
        Content::Type(name) if USUAL_MEDIA_TYPES.contains(&name) => format!("is {name}"),
        Content::Type(_) => "has another content type".to_owned(),
        Content::Untyped | Content::Unknown => "has no content type".to_owned(),
    }
}

fn names<'a>(all: impl IntoIterator<Item = &'a str>, if_none: &str) -> String {
    let mut all = all.into_iter();
    let first = Vec::from_iter(all.by_ref().take(MAX_NAMES_IN_A_LINE).map(shown)).join(", ");
    match all.count() {
        0 if first.is_empty() => if_none.to_owned(),
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
