//! OpenAPI 3.1 response objects as JSON, for utoipa and aide to read into their own types.

mod merge;
mod schema;

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Map, Value, json};

use self::merge::merge;
use super::wording::{example_value, varying_note};
use crate::contract::markdown;
use crate::model::Catalog;
use crate::model::catalog::{Entry, RetryClass};
use crate::model::envelope::RetryAfter;
use crate::model::headers::{
    RATE_LIMIT, RATE_REMAINING, RATE_RESET, REQUEST_ID, RETRY_AFTER_MS, SHOULD_RETRY,
};

/// One response for each status.
pub(crate) fn responses(catalog: &Catalog) -> BTreeMap<u16, Value> {
    let mut responses = BTreeMap::new();
    for entry in catalog.declarations() {
        let response = response(entry);
        responses
            .entry(entry.status().as_u16())
            .and_modify(|known| merge(known, &response))
            .or_insert(response);
    }
    responses
}

/// `new`, on top of what a library's own response object says.
pub(crate) fn combine(existing: &impl Serialize, new: &Value) -> Value {
    let mut response = serde_json::to_value(existing).unwrap_or_default();
    merge(&mut response, new);
    response
}

/// The closed list of the codes.
pub(crate) fn codes_schema(catalog: &Catalog) -> Value {
    json!({
        "type": "string",
        "enum": catalog.iter().map(Entry::code).collect::<Value>(),
        "description": "The error codes that are known today. A response may carry a newer one.",
    })
}

fn response(entry: &Entry) -> Value {
    let notes = match (entry.retry_class(), entry.is_deprecated()) {
        (_, true) => " (deprecated)",
        (RetryClass::Never, _) => "",
        (RetryClass::Always, _) => " (retryable)",
        (RetryClass::Conditional, _) => " (sometimes retryable)",
        (RetryClass::Pending, _) => " (poll again)",
    };
    let (code, description) = (markdown::name(entry.code()), markdown::text(entry.description()));
    let varying = varying_note(entry).map(|note| format!(" ({note})")).unwrap_or_default();
    json!({
        "description": format!("- {code}{notes}{varying}: {description}"),
        "headers": headers(entry),
        "content": {
            entry.layout.content_type: {
                "schema": schema::body(entry),
                "examples": {
                    entry.code(): {
                        "summary": entry.description(),
                        "value": example_value(entry),
                    },
                },
            },
        },
    })
}

fn headers(entry: &Entry) -> Map<String, Value> {
    let (row, layout) = (entry.row(), entry.layout);
    let id = "The request's id, to quote when asking for help.";
    let mut headers = vec![(REQUEST_ID, "string", id)];
    headers.extend(layout.request_id_header.map(|name| (name, "string", id)));
    if layout.should_retry_header && row.retry != RetryClass::Pending {
        headers.push((SHOULD_RETRY, "boolean", "Whether trying again can help."));
    }
    // A conditional code can inherit a wait from an inner error.
    if row.wait_field || row.wait_ms.is_some() || row.retry == RetryClass::Conditional {
        headers.push(match layout.retry_after {
            RetryAfter::Date => ("retry-after", "string", "When to try again, as an HTTP date."),
            _ => ("retry-after", "integer", "Seconds to wait before trying again."),
        });
        if layout.retry_after == RetryAfter::SecondsAndMillis {
            let description = "The wait in milliseconds, if it is not whole seconds.";
            headers.push((RETRY_AFTER_MS, "integer", description));
        }
    }
    if row.rate_limit_field {
        headers.push((RATE_LIMIT, "integer", "Requests allowed in one window."));
        headers.push((RATE_REMAINING, "integer", "Requests left in this window."));
        headers.push((RATE_RESET, "integer", "When the allowance is renewed, in Unix seconds."));
    }
    let own = row
        .headers
        .iter()
        .map(|(name, _)| name)
        .chain(entry.wrapping.map_or(&[][..], |outer| outer.headers));
    headers.extend(own.map(|name| (*name, "string", "Sent with some of these codes.")));
    let described = headers.into_iter().map(|(name, kind, description)| {
        (name.to_owned(), json!({ "description": description, "schema": { "type": kind } }))
    });
    described.collect()
}
