//! Reads a body by the envelope that it was declared with, where the rest of the decoder guesses.

use std::sync::LazyLock;
use std::time::Duration;

use apifault_runtime::catalog::{Entry, RetryClass};
use apifault_runtime::envelope::{JsonApi, Layout, Member, OAuth};
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry};
use apifault_runtime::interop::envelope::{Format, InspectLayout, Place};
use apifault_runtime::{Catalog, Pointer};

use super::known_body::KnownBody;
use super::values::seconds;
use crate::raw_json::string;

/// A service's catalog, and each envelope that it sends.
#[derive(Debug)]
pub(super) struct Declarations {
    pub(super) catalog: Catalog,
    envelopes: Vec<(&'static Layout, Vec<Place>)>,
}

/// A body in a known envelope.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    body: KnownBody<'a>,
    /// Whether the body names one of the catalog's `pending` codes.
    pub(super) is_pending: bool,
}

impl Declarations {
    pub(super) fn new(catalog: Catalog) -> Self {
        let mut envelopes = Vec::<(&Layout, _)>::new();
        for layout in catalog.declarations().map(Entry::layout) {
            // The code of a gRPC error in JSON is read from its standard details.
            let is_readable = || {
                layout.format() == Format::Json
                    && !layout.has(|member| matches!(member, Member::GrpcDetails))
            };
            if !envelopes.iter().any(|(known, _)| std::ptr::eq(*known, layout)) && is_readable() {
                envelopes.push((layout, layout.places()));
            }
        }
        Self { catalog, envelopes }
    }

    /// The body in the envelope of the entry that it names. For a code that is newer or was chosen at
    /// run time, it is the first envelope that fits exactly.
    pub(super) fn read<'a>(&'a self, json: &'a str) -> Option<Reading<'a>> {
        let fitting = self.envelopes.iter().filter_map(|(layout, places)| {
            Some((*layout, Reading::of(KnownBody::new(places, json.as_bytes())?)))
        });
        let mut without_an_entry = None;
        for (layout, reading) in fitting {
            match self.entry_of(reading, layout) {
                Some(entry) => {
                    let is_pending = entry.retry_class() == RetryClass::Pending;
                    return Some(Reading { is_pending, ..reading });
                }
                None if without_an_entry.is_none() && reading.body.has_nothing_else() => {
                    without_an_entry = Some(reading);
                }
                None => {}
            }
        }
        without_an_entry
    }

    /// An envelope without the code may still tell the entry, by its type or its fixed message.
    fn entry_of(&self, reading: Reading<'_>, layout: &Layout) -> Option<&Entry> {
        let is_sent_so = |entry: &&Entry| std::ptr::eq(entry.layout(), layout);
        if let Some(code) = reading.code() {
            return self.catalog.declarations_of(&code).find(is_sent_so);
        }
        let (error_type, message) = (reading.error_type(), reading.message());
        self.catalog.declarations().filter(is_sent_so).find(|entry| match &error_type {
            Some(error_type) => entry.error_type() == error_type,
            None => message.is_some() && entry.row().fixed_message() == message.as_deref(),
        })
    }
}

/// The built-in envelopes whose members have names that say too little to guess by.
static BUILT_IN: LazyLock<[Vec<Place>; 2]> =
    LazyLock::new(|| [Layout::of::<JsonApi>(), Layout::of::<OAuth>()].map(Layout::places));

impl<'a> Reading<'a> {
    fn of(body: KnownBody<'a>) -> Self {
        Self { body, is_pending: false }
    }

    /// For a decoder without a catalog.
    pub(super) fn of_a_built_in(json: &'a str) -> Option<Self> {
        let fitting = BUILT_IN.iter().find_map(|places| KnownBody::new(places, json.as_bytes()));
        let reading = Self::of(fitting.filter(|body| body.has_nothing_else())?);
        reading.code().is_some().then_some(reading)
    }

    pub(super) fn code(self) -> Option<String> {
        self.body.code().filter(|code| !code.is_empty())
    }

    pub(super) fn error_type(self) -> Option<String> {
        self.text(|member| matches!(member, Member::Type))
    }

    pub(super) fn message(self) -> Option<String> {
        self.text(|member| matches!(member, Member::Message))
    }

    pub(super) fn param(self) -> Option<String> {
        let of_a_query = || {
            let name = self.text(|member| matches!(member, Member::QueryParameter))?;
            Some(Pointer::root().join(name).to_string())
        };
        self.text(|member| matches!(member, Member::Param | Member::ParamPath)).or_else(of_a_query)
    }

    pub(super) fn request_id(self) -> Option<String> {
        self.text(|member| matches!(member, Member::RequestId)).filter(|id| !id.is_empty())
    }

    pub(super) fn details(self) -> Option<String> {
        String::from_utf8(self.body.details()?.into_owned()).ok().filter(|json| json != "null")
    }

    pub(super) fn provider_errors(self) -> Option<&'a str> {
        self.json(|member| matches!(member, Member::ProviderErrors))
    }

    pub(super) fn retryable(self) -> Option<bool> {
        self.json(|member| matches!(member, Member::Retryable))?.parse().ok()
    }

    pub(super) fn wait(self) -> Option<Duration> {
        Some(seconds(self.json(|member| matches!(member, Member::RetryAfterMs))?)? / 1000)
    }

    fn text(self, is_it: fn(Member) -> bool) -> Option<String> {
        Some(string(self.json(is_it)?)?.into_owned())
    }

    fn json(self, is_it: fn(Member) -> bool) -> Option<&'a str> {
        str::from_utf8(self.body.find(is_it)?).ok()
    }
}
