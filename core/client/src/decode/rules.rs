//! What a user has told the decoder: where a code or a wait is, and each code's class.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::declared::Declarations;
use super::hints::Hints;
use super::values::{seconds, times};
use crate::client::raw_json::{items, string};
use crate::model::catalog::RetryClass;
use crate::model::{Retry, json};

#[derive(Debug, Clone)]
pub(super) struct Rules {
    pub(super) codes: Vec<String>,
    pub(super) waits: Vec<(String, Duration)>,
    pub(super) classes: BTreeMap<String, Retry>,
    pub(super) declarations: Option<Arc<Declarations>>,
}

impl Rules {
    pub(super) const NONE: Self =
        Self { codes: Vec::new(), waits: Vec::new(), classes: BTreeMap::new(), declarations: None };

    /// What the user's rules, or else the catalog, say of `code`.
    pub(super) fn class_of(&self, code: &str) -> Option<Retry> {
        self.classes.get(code).copied().or_else(|| {
            match self.declarations.as_ref()?.catalog.get(code)?.retry_class() {
                RetryClass::Never => Some(Retry::Never),
                RetryClass::Always | RetryClass::Pending => Some(Retry::Backoff),
                RetryClass::Conditional => None,
            }
        })
    }

    pub(super) fn code<'a>(&self, hints: &Hints<'a>, json: &'a str) -> Option<Cow<'a, str>> {
        self.codes.iter().filter_map(|place| find(place, hints, json)).find(|code| !code.is_empty())
    }

    pub(super) fn wait(&self, hints: &Hints<'_>, json: &str) -> Option<Duration> {
        let wait = |(place, unit): &(String, Duration)| {
            Some(times(*unit, seconds(&find(place, hints, json)?)?.as_secs_f64()))
        };
        self.waits.iter().filter_map(wait).find(|wait| !wait.is_zero())
    }
}

/// The header's text, or the string or number that the pointer leads to.
fn find<'a>(place: &str, hints: &Hints<'a>, json: &'a str) -> Option<Cow<'a, str>> {
    let Some(pointer) = place.strip_prefix('/') else { return hints.named(place).map(Cow::from) };
    let raw = pointer.split('/').try_fold(json.trim(), |value, segment| {
        if value.starts_with('[') {
            return items(value).nth(segment.parse().ok()?);
        }
        let key = segment.replace("~1", "/").replace("~0", "~");
        let (_, member) = json::members(value.as_bytes()).find(|(known, _)| *known == key)?;
        str::from_utf8(member).ok().map(str::trim)
    })?;
    string(raw).or_else(|| raw.parse::<f64>().is_ok().then_some(raw.into()))
}
