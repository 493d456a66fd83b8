//! What a user has told the decoder: where a code or a wait is, and each code's class.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use apifault_runtime::catalog::RetryClass;
use apifault_runtime::interop::json;
use apifault_runtime::{Catalog, Retry};

use super::declared::Declarations;
use super::hints::Hints;
use super::values::{seconds, times};
use crate::raw_json::{items, string};

/// The settings of a `Decoder`.
#[derive(Debug, Clone)]
pub struct Rules {
    /// Each place to look for the code first: a JSON Pointer, or a header's name.
    pub codes: Vec<String>,
    /// Each such place for a wait, and its unit.
    pub waits: Vec<(String, Duration)>,
    /// The class of a code whose response states none.
    pub classes: BTreeMap<String, Retry>,
    /// A longer body is not interpreted.
    pub max_body_bytes: usize,
    pub(super) declarations: Option<Arc<Declarations>>,
}

impl Rules {
    /// No rules and no catalog, and a limit of 1 MiB.
    pub const NONE: Self = Self {
        codes: Vec::new(),
        waits: Vec::new(),
        classes: BTreeMap::new(),
        max_body_bytes: 1024 * 1024,
        declarations: None,
    };

    /// Reads each body by the envelope that `catalog` declares for it.
    pub fn set_catalog(&mut self, catalog: Catalog) {
        self.declarations = Some(Arc::new(Declarations::new(catalog)));
    }

    /// What the user's rules, or else the catalog, say of `code`.
    pub(super) fn class_of(&self, code: &str) -> Option<Retry> {
        self.classes.get(code).copied().or_else(|| {
            match self.declarations.as_ref()?.catalog.get(code)?.retry_class() {
                RetryClass::Never => Some(Retry::Never),
                RetryClass::Always | RetryClass::Pending => Some(Retry::Backoff),
                _ => None,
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
