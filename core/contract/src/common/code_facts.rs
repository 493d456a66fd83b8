//! What the reference and OpenAPI both say about a code.

use apifault_runtime::Catalog;
use apifault_runtime::catalog::{Detail, Entry};
use apifault_runtime::envelope::{Layout, Member};
use apifault_runtime::http::StatusCode;
use apifault_runtime::interop::catalog::{
    InspectCatalog, InspectEntry, SchemaDepth, example_for_callers,
};
use apifault_runtime::interop::envelope::{Fate, Format, InspectLayout};
use serde_json::Value;

pub(crate) const MAY_VARY: &str = "may vary";

/// The names of the parts that a field can replace.
pub(crate) fn varying_parts(entry: &Entry) -> impl Iterator<Item = &'static str> + use<> {
    let row = entry.row();
    let parts = [("status", row.status_field), ("code", row.code_field), ("type", row.type_field)];
    parts.into_iter().filter_map(|(name, varies)| varies.then_some(name))
}

/// Such as "status and code may vary".
pub(crate) fn varying_note(entry: &Entry) -> Option<String> {
    let parts: Vec<_> = varying_parts(entry).collect();
    let (last, rest) = parts.split_last()?;
    let and = if rest.is_empty() { "" } else { " and " };
    Some(format!("{}{and}{last} {MAY_VARY}", rest.join(", ")))
}

pub(crate) fn example_value(
    entry: &Entry,
    depth: SchemaDepth,
    status: StatusCode,
) -> Option<Value> {
    let example = example_for_callers(entry, depth, status);
    match entry.layout().format() {
        Format::Json => serde_json::from_str(&example).ok(),
        Format::Text => Some(example.into()),
        Format::Empty => None,
    }
}

/// The details of `code` that its envelope or gRPC sends, over all the types that declare it.
pub(crate) fn details_of(catalog: &Catalog, code: &str) -> Vec<Detail> {
    let ways = catalog.declarations_of(code);
    let mut details = catalog.details_of(code);
    details.retain(|detail| {
        ways.clone().any(|way| way.domain().is_some() || sends(way.layout(), detail))
    });
    details
}

/// A `details` field counts as sent if any part of it can be.
fn sends(layout: &Layout, detail: &Detail) -> bool {
    use Member::{Details, FlatDetails, GrpcDetails};
    match detail.key() {
        Some(key) => matches!(Fate::in_object(layout.body(), key), Fate::Sent),
        None => layout.has(|member| {
            matches!(member, Details | FlatDetails | GrpcDetails | Member::Detail(_))
        }),
    }
}

#[cfg(feature = "reference")]
pub(crate) fn grpc_code(catalog: &Catalog, code: &str) -> Option<&'static str> {
    catalog.declarations_of(code).find_map(Entry::grpc_code)
}
