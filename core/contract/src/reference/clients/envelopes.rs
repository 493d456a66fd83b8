//! Where a generated client finds each part of an error, as JSON that is both TypeScript and Python.

use std::collections::BTreeMap;

use apifault_runtime::Catalog;
use apifault_runtime::envelope::{Layout, Member};
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry};
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use serde_json::{Value, json};

use crate::common::schema::{grpc_metadata, json_path};
use crate::reference::typescript::{add_once, literal};

/// The items of a list, with a line for each part. `indent` is one level.
pub(super) fn table(catalog: &Catalog, indent: &str) -> String {
    let mut envelopes = Vec::new();
    for layout in catalog.declarations().map(InspectEntry::layout) {
        let line = |(name, place): (&str, Value)| {
            format!("{indent}{indent}\"{name}\": {},\n", literal(&place))
        };
        let lines: String = parts(layout).into_iter().map(line).collect();
        add_once(&mut envelopes, format!("{indent}{{\n{lines}{indent}}},\n"));
    }
    envelopes.concat()
}

pub(super) fn has_a_code(layout: &Layout) -> bool {
    parts(layout).contains_key("code")
}

fn parts(layout: &Layout) -> BTreeMap<&'static str, Value> {
    let (mut parts, mut named, mut metadata) = (BTreeMap::new(), Vec::new(), None);
    let mut add = |name, place: Value| _ = parts.entry(name).or_insert(place);
    let places = if layout.format() == Format::Json { layout.places() } else { Vec::new() };
    for place in places {
        let Some(path) = json_path(&place.path) else { continue };
        match place.member {
            Member::Code | Member::CodeNumber => add("code", path.into()),
            Member::Type => add("type", path.into()),
            Member::Message => add("message", path.into()),
            Member::Retryable => add("retryable", path.into()),
            Member::RequestId => add("requestId", path.into()),
            Member::RetryAfterMs => add("retryAfterMs", path.into()),
            Member::Param | Member::ParamPath => add("param", path.into()),
            Member::ProviderErrors => add("providerErrors", path.into()),
            Member::Details => add("details", path.into()),
            Member::Detail(key) => named.push(json!([key, path])),
            Member::FlatDetails => {
                let others =
                    place.object.iter().filter(|(_, own)| !matches!(own, Member::FlatDetails));
                add("flatDetails", json!([path, Vec::from_iter(others.map(|(key, _)| key))]));
            }
            Member::GrpcDetails => metadata = grpc_metadata(&place),
            _ => {}
        }
    }
    if let Some(metadata) = metadata {
        let keys = [
            ("code", "code"),
            ("type", "type"),
            ("retryable", "retryable"),
            ("param", "param"),
            ("detailsAsText", "details"),
            ("providerErrorsAsText", "providerErrors"),
        ];
        for (name, key) in keys {
            add(name, [metadata.clone(), vec![key.into()]].concat().into());
        }
    }
    if !named.is_empty() {
        add("namedDetails", named.into());
    }
    if layout.format() == Format::Text {
        add("message", json!([]));
    }
    if let Some(header) = layout.request_id_header() {
        add("idHeader", header.into());
    }
    parts
}
