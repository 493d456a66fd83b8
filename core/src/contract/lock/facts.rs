//! What format 2 locks besides a code's meaning, as names and values in text.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::contract::common::code_facts::details_of;
use crate::model::catalog::Entry;
use crate::model::envelope::{Format, Member, Members};
use crate::model::{Catalog, Pointer};

/// A new name is an addition. A name that goes, or has another value, breaks clients.
pub(super) type Facts = BTreeMap<String, String>;

/// Comes before the type of a detail that can be left out.
pub(super) const OPTIONAL: &str = "optional ";

/// Each detail's type, by its pointer within the details.
pub(super) fn details(catalog: &Catalog, code: &str) -> Facts {
    let facts = details_of(catalog, code).into_iter().map(|detail| {
        let optional = if detail.is_optional() { OPTIONAL } else { "" };
        (Pointer::from_iter(detail.key()).to_string(), format!("{optional}{}", detail.json_type()))
    });
    facts.collect()
}

/// The content type, and what each pointer in the body holds, over all the ways that `code` is sent.
pub(super) fn envelope(catalog: &Catalog, code: &str) -> Facts {
    let ways = catalog.declarations_of(code).map(|Entry { layout, .. }| {
        let (content_type, body) = match layout.format {
            Format::Json => (layout.content_type, "json"),
            Format::Text => (layout.content_type, "message"),
            Format::Empty => ("none", "empty"),
        };
        let mut found = Vec::from(
            [("content-type", content_type), ("body", body)]
                .map(|(a, b)| (a.to_owned(), b.to_owned())),
        );
        members(layout.body, &Pointer::root(), &mut found);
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
        Member::Details => "details",
        Member::FlatDetails => "flat details",
        Member::ProviderErrors => "provider errors",
        Member::RequestId => "request id",
        Member::RetryAfterMs => "retry after ms",
        Member::DocsUrl => "docs url",
        Member::ProblemType => "problem type",
        Member::ProblemTitle => "problem title",
        Member::Computed(_) => "computed",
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
    };
    name.to_owned()
}
