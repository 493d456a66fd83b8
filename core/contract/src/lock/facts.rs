//! What is locked besides a code's meaning and its details, as names and values in text.

use std::collections::{BTreeMap, BTreeSet};

use apifault_runtime::catalog::Entry;
use apifault_runtime::envelope::{Member, Members};
use apifault_runtime::interop::catalog::{InspectCatalog, InspectEntry};
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use apifault_runtime::{Catalog, Pointer};
use serde_json::Value;

use crate::common::code_facts::varying_parts;

/// A new name is an addition. A name that goes, or has another value, breaks clients.
pub(super) type Facts = BTreeMap<String, String>;

/// What a code is sent with besides its details, over all the ways that it is sent.
pub(super) fn sends(catalog: &Catalog, code: &str) -> Facts {
    let mut values = BTreeMap::<String, BTreeSet<String>>::new();
    let mut add = |name: &str, value: &str| {
        values.entry(name.to_owned()).or_default().insert(value.to_owned());
    };
    for way in catalog.declarations_of(code) {
        let row = way.row();
        if row.param_field && has(way, |member| matches!(member, Member::Param | Member::ParamPath))
        {
            add("param", SENT);
        }
        if row.provider_errors_field && has(way, |member| matches!(member, Member::ProviderErrors))
        {
            add("provider_errors", SENT);
        }
        if row.rate_limit_field {
            add("rate limit", SENT);
        }
        let added = way.wrappings().flat_map(|outer| outer.headers);
        for name in row.headers.iter().map(|(name, _)| name).chain(added) {
            add(&format!("header {name}"), SENT);
        }
        if way.layout().has(|member| matches!(member, Member::ProblemType)) {
            add("problem type", way.docs_url().as_deref().unwrap_or("about:blank"));
        }
        if let Some(domain) = way.domain() {
            add("domain", domain);
        }
    }
    values.into_iter().map(|(name, values)| (name, Vec::from_iter(values).join(" or "))).collect()
}

pub(super) const SENT: &str = "sent";
pub(super) const QUERY_PARAMETER: &str = "query parameter";

pub(super) fn sends_the_type(catalog: &Catalog, code: &str) -> bool {
    catalog.declarations_of(code).any(|way| has(way, |member| matches!(member, Member::Type)))
}

/// What is chosen at run time, and reaches callers.
pub(super) fn varying(catalog: &Catalog, code: &str) -> BTreeSet<String> {
    let parts = catalog.declarations_of(code).flat_map(|way| {
        varying_parts(way).filter(|part| match *part {
            "code" => has(way, |member| matches!(member, Member::Code | Member::CodeNumber)),
            "type" => has(way, |member| matches!(member, Member::Type)),
            _ => true,
        })
    });
    parts.map(str::to_owned).collect()
}

/// Whether the code is sent with such a member. A gRPC status has every part of an error.
fn has(way: &Entry, is_it: fn(Member) -> bool) -> bool {
    way.domain().is_some()
        || way.layout().has(|member| is_it(member) || matches!(member, Member::GrpcDetails))
}

/// The content type, and what each pointer in the body holds, over all the ways that `code` is sent.
pub(super) fn envelope(catalog: &Catalog, code: &str) -> Facts {
    let ways = catalog.declarations_of(code).map(Entry::layout).map(|layout| {
        let (content_type, body) = match layout.format() {
            Format::Json => (layout.content_type(), "json"),
            Format::Text => (layout.content_type(), "message"),
            Format::Empty => ("none", "empty"),
        };
        let mut found = Vec::from(
            [("content-type", content_type), ("body", body)]
                .map(|(a, b)| (a.to_owned(), b.to_owned())),
        );
        members(layout.body(), &Pointer::root(), &mut found);
        Facts::from_iter(found)
    });
    let ways: Vec<_> = ways.collect();
    let in_any_way = |name: &String| {
        let values = ways.iter().map(|way| way.get(name).map_or("absent", String::as_str));
        (name.clone(), Vec::from_iter(BTreeSet::from_iter(values)).join(" or "))
    };
    ways.iter().flat_map(Facts::keys).map(in_any_way).collect()
}

fn members(members: Members, at: &Pointer, found: &mut Vec<(String, String)>) {
    for &(key, member) in members {
        add(
            member,
            at.clone().join(if matches!(member, Member::FlatDetails) { "*" } else { key }),
            found,
        );
    }
}

fn add(member: Member, at: Pointer, found: &mut Vec<(String, String)>) {
    let name = describe(member, &at, found);
    found.push((at.to_string(), name));
}

/// Lock files hold these words, so they must not change.
fn describe(member: Member, at: &Pointer, found: &mut Vec<(String, String)>) -> String {
    let name = match member {
        Member::Code => "code",
        Member::CodeNumber => "code number",
        Member::Type => "type",
        Member::Message => "message",
        Member::Retryable => "retryable",
        Member::Status => "status",
        Member::StatusText => "status text",
        Member::Param => "param",
        Member::ParamPath => "param path",
        Member::QueryParameter => QUERY_PARAMETER,
        Member::Details => "details",
        Member::FlatDetails => "flat details",
        Member::ProviderErrors => "provider errors",
        Member::RequestId => "request id",
        Member::RetryAfterMs => "retry after ms",
        Member::DocsUrl => "docs url",
        Member::ProblemType => "problem type",
        Member::ProblemTitle => "problem title",
        Member::GrpcCode => "grpc code",
        Member::GrpcDetails => "grpc details",
        Member::Null => "null",
        Member::Bool(flag) => return flag.to_string(),
        Member::Number(number) => return number.to_string(),
        Member::Text(text) => return Value::from(text).to_string(),
        Member::Detail(key) => return format!("detail {}", Value::from(key)),
        Member::OrNull(inner) => return format!("{} | null", describe(*inner, at, found)),
        Member::Object(inner) | Member::OptionalObject(inner) => {
            members(inner, at, found);
            if matches!(member, Member::Object(_)) { "object" } else { "optional object" }
        }
        Member::ObjectInArray(inner) => {
            add(Member::Object(inner), at.clone().join(0), found);
            "array"
        }
        Member::Array(items) => {
            for (position, item) in items.iter().enumerate() {
                add(*item, at.clone().join(position), found);
            }
            "array"
        }
        // `Computed`.
        _ => "computed",
    };
    name.to_owned()
}
