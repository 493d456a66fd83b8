//! The headers that a code is sent with.

use apifault_runtime::catalog::Entry;
use apifault_runtime::envelope::{Layout, RetryAfter};
use apifault_runtime::interop::catalog::InspectEntry;
use apifault_runtime::interop::envelope::InspectLayout;
use apifault_runtime::interop::headers::{RATE_LIMIT, RATE_REMAINING, RATE_RESET, RETRY_AFTER_MS};

use crate::terms::HeaderSettings;

/// A name, a JSON type and a description.
pub(crate) type Header<'a> = (&'a str, &'static str, &'static str);

/// The names of the headers that have the request's id.
pub(crate) fn of_the_id<'a>(
    layout: &Layout,
    settings: &'a HeaderSettings,
) -> impl Iterator<Item = &'a str> {
    let of_the_envelope = layout.request_id_header().filter(|_| settings.id.is_some());
    settings.id.as_deref().into_iter().chain(of_the_envelope)
}

pub(crate) fn says_whether_to_retry(layout: &Layout, settings: &HeaderSettings) -> bool {
    layout.should_retry_header() && !settings.omits_should_retry
}

/// Those that follow from the envelope and the retry class, and not from the code.
#[cfg(feature = "openapi")]
pub(crate) fn of_its_kind<'a>(entry: &Entry, settings: &'a HeaderSettings) -> Vec<Header<'a>> {
    use apifault_runtime::catalog::RetryClass;
    use apifault_runtime::interop::headers::SHOULD_RETRY;

    let id = "The request's id, to quote when asking for help.";
    let mut headers: Vec<_> =
        of_the_id(entry.layout(), settings).map(|name| (name, "string", id)).collect();
    if says_whether_to_retry(entry.layout(), settings) && entry.retry_class() != RetryClass::Pending
    {
        headers.push((SHOULD_RETRY, "boolean", "Whether trying again can help."));
    }
    // A conditional code can inherit a wait from an inner error.
    if entry.retry_class() == RetryClass::Conditional {
        headers.extend(of_a_wait(entry.layout()));
    }
    headers
}

pub(crate) fn of_this_code(entry: &Entry) -> Vec<Header<'static>> {
    let (row, mut headers) = (entry.row(), Vec::new());
    if row.wait_field || row.wait_ms.is_some() {
        headers.extend(of_a_wait(entry.layout()));
    }
    if row.rate_limit_field {
        headers.push((RATE_LIMIT, "integer", "Requests allowed in one window."));
        headers.push((RATE_REMAINING, "integer", "Requests left in this window."));
        headers.push((RATE_RESET, "integer", "When the allowance is renewed, in Unix seconds."));
    }
    let added = entry.wrappings().flat_map(|outer| outer.headers);
    let own = row.headers.iter().map(|(name, _)| name).chain(added);
    headers.extend(own.map(|name| (*name, "string", "Sent with some of these codes.")));
    headers
}

pub(crate) fn of_a_wait<'a>(layout: &Layout) -> impl Iterator<Item = Header<'a>> {
    let standard = match layout.retry_after() {
        RetryAfter::Date => ("retry-after", "string", "When to try again, as an HTTP date."),
        _ => ("retry-after", "integer", "Seconds to wait before trying again."),
    };
    let millis =
        (RETRY_AFTER_MS, "integer", "The wait in milliseconds, if it is not whole seconds.");
    [standard]
        .into_iter()
        .chain((layout.retry_after() == RetryAfter::SecondsAndMillis).then_some(millis))
}
