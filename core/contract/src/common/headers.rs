//! The headers that a code is sent with.

use apifault_runtime::catalog::Entry;
use apifault_runtime::envelope::{Layout, RetryAfter};
use apifault_runtime::interop::catalog::InspectEntry;
use apifault_runtime::interop::envelope::InspectLayout;
use apifault_runtime::interop::headers::{RATE_LIMIT, RATE_REMAINING, RATE_RESET, RETRY_AFTER_MS};

/// A name, a JSON type and a description.
pub(crate) type Header = (&'static str, &'static str, &'static str);

/// Those that follow from the envelope and the retry class, and not from the code.
#[cfg(feature = "openapi")]
pub(crate) fn of_its_kind(entry: &Entry) -> Vec<Header> {
    use apifault_runtime::catalog::RetryClass;
    use apifault_runtime::interop::headers::{REQUEST_ID, SHOULD_RETRY};

    let id = "The request's id, to quote when asking for help.";
    let mut headers = vec![(REQUEST_ID, "string", id)];
    headers.extend(entry.layout().request_id_header().map(|name| (name, "string", id)));
    if entry.layout().should_retry_header() && entry.retry_class() != RetryClass::Pending {
        headers.push((SHOULD_RETRY, "boolean", "Whether trying again can help."));
    }
    // A conditional code can inherit a wait from an inner error.
    if entry.retry_class() == RetryClass::Conditional {
        headers.extend(of_a_wait(entry.layout()));
    }
    headers
}

pub(crate) fn of_this_code(entry: &Entry) -> Vec<Header> {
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

fn of_a_wait(layout: &Layout) -> impl Iterator<Item = Header> {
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
