//! What a contract locks besides its catalog: the layer's answers, and the usual headers.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use apifault_runtime::Catalog;
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry};
use apifault_runtime::interop::headers::SHOULD_RETRY;

use super::facts::{Facts, SENT};
use super::{LockError, Mode, check_published, mode_from_the_environment};
use crate::common::headers;
use crate::terms::{LayerTerms, Terms};

/// What a lock file is compared with.
#[derive(Clone, Copy)]
pub(super) struct Published<'a> {
    pub(super) catalog: &'a Catalog,
    /// `None` for a bare catalog, which does not know how it is sent.
    pub(super) layer: Option<&'a LayerTerms>,
}

/// As [`check`](super::check), for a contract.
pub fn check_lock(terms: &Terms, path: &Path, mode: Mode) -> Result<(), LockError> {
    check_published(Published { catalog: &terms.sent(), layer: Some(&terms.layer) }, path, mode)
}

/// As [`assert_matches`](super::assert_matches), for a contract.
#[track_caller]
pub fn assert_locked(terms: &Terms, path: &Path) {
    if let Err(error) = check_lock(terms, path, mode_from_the_environment()) {
        panic!("{error}");
    }
}

impl Published<'_> {
    /// The failures that `code` answers, as in `"answer to a 422": "status 400"`. Where it answers only some with
    /// that status, or not all alike, their kinds follow.
    pub(super) fn answers(self, code: &str) -> Facts {
        let answers = || self.layer.into_iter().flat_map(|layer| &layer.answers);
        let mut own = BTreeMap::<_, BTreeMap<_, BTreeSet<_>>>::new();
        for answer in answers().filter(|answer| answer.entry.code() == code) {
            let by_status = own.entry(answer.failure).or_default();
            by_status.entry(answer.status.as_u16()).or_default().insert(answer.kind);
        }
        let facts = own.into_iter().map(|(failure, by_status)| {
            let mut alike = answers().filter(|answer| answer.failure == failure);
            let answers_all = by_status.len() == 1 && alike.all(|one| one.entry.code() == code);
            let ways = by_status.into_iter().map(|(status, kinds)| match answers_all {
                true => format!("status {status}"),
                false => format!("status {status} for {}", Vec::from_iter(kinds).join(", ")),
            });
            (format!("answer to a {}", failure.as_u16()), Vec::from_iter(ways).join("; "))
        });
        facts.collect()
    }

    /// The headers that the envelopes of `code` and the layer decide. Most codes share them.
    pub(super) fn usual_headers(self, code: &str) -> Facts {
        let Some(LayerTerms { headers: settings, .. }) = self.layer else { return Facts::new() };
        let all = self.catalog.declarations_of(code).map(InspectEntry::layout).flat_map(|layout| {
            let ids = headers::of_the_id(layout, settings).map(|name| (name, "request id"));
            let retry =
                headers::says_whether_to_retry(layout, settings).then_some((SHOULD_RETRY, SENT));
            ids.chain(retry).chain(headers::of_a_wait(layout).map(|(name, kind, _)| (name, kind)))
        });
        all.map(|(name, holds)| (format!("header {name}"), holds.to_owned())).collect()
    }
}
