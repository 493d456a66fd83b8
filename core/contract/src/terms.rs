//! What a `Contract` knows, for the spec and the lock.

use apifault_runtime::Catalog;
use apifault_runtime::catalog::Entry;
use apifault_runtime::envelope::Layout;
use apifault_runtime::http::StatusCode;
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry};
use apifault_runtime::interop::headers::REQUEST_ID;

/// All that a service's callers may rely on.
#[derive(Debug, Clone, Default)]
pub struct Terms {
    /// Each code in the envelope that its type gives it, which is how a route first lists it.
    pub declared: Catalog,
    /// The codes of a route that needs credentials.
    pub secured: Catalog,
    /// What the layer does.
    pub layer: LayerTerms,
    /// Whether schemas leave no room for newer codes.
    pub known_codes_only: bool,
    /// The name of the user's own schema for a body.
    pub body_schema: Option<String>,
}

impl Terms {
    /// Each code in the envelope that it is sent in.
    #[must_use]
    pub fn sent(&self) -> Catalog {
        Catalog::of(self.declared.declarations().map(|entry| self.layer.as_sent(*entry)))
    }
}

/// The default is a service without a layer.
#[derive(Debug, Clone, Default)]
pub struct LayerTerms {
    /// From `envelope_for_all`.
    pub layout_for_all: Option<&'static Layout>,
    /// The headers that it adds or takes away.
    pub headers: HeaderSettings,
    /// What it sends for each kind of failure.
    pub answers: Vec<Answer>,
}

impl LayerTerms {
    pub(crate) fn as_sent(&self, entry: Entry) -> Entry {
        let of_a_variant = entry.wrappings().find_map(|outer| outer.layout).or(entry.row().layout);
        self.layout_for_all
            .filter(|_| of_a_variant.is_none())
            .map_or(entry, |all| entry.in_layout(all))
    }
}

/// Which of the usual headers an error is sent with.
#[derive(Debug, Clone, Default)]
pub struct HeaderSettings {
    /// The one that has the request's id. Without it, an envelope's own id header is not sent either.
    pub id: Option<String>,
    /// Whether `x-should-retry` is switched off.
    pub omits_should_retry: bool,
}

impl HeaderSettings {
    /// Those of a layer as it is made.
    #[must_use]
    pub fn usual() -> Self {
        Self { id: Some(REQUEST_ID.to_owned()), omits_should_retry: false }
    }
}

/// What a layer sends for one kind of failure.
#[derive(Debug, Clone, Copy)]
pub struct Answer {
    /// The status that the framework chose.
    pub failure: StatusCode,
    /// Tells the failure from others with that status. Lock files hold it.
    pub kind: &'static str,
    /// The routes that can have the failure.
    pub occurs: Occurs,
    /// The code, in the envelope that it is sent in.
    pub entry: Entry,
    /// The status that is sent.
    pub status: StatusCode,
}

/// Which routes can have a failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Occurs {
    /// All of them.
    Anywhere,
    /// None that can be named: no route has matched, or a middleware has answered.
    OffTheRoutes,
    /// Those with a body of any kind.
    WithABody,
    /// Those with a JSON or form body.
    WithAParsedBody,
    /// Those with a parameter in this place: `path`, `query` or `header`.
    WithAParameter(&'static str),
}
