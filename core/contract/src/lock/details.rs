//! The type of each value in a code's details: from the catalog, or from a file of format 2.

use std::collections::BTreeMap;

use apifault_runtime::interop::catalog::{SchemaDepth, Shape, shape_of};
use apifault_runtime::{Catalog, Pointer};
use serde_json::Value;

use super::detail_type::{DetailType, IntegerSize, Kind};
use crate::common::code_facts::details_of;

/// By pointer within the details. `*` stands for each item of a list and each value of a map.
pub(super) type DetailTypes = BTreeMap<String, DetailType>;

/// Deeper values are not locked.
const MAX_DEPTH: usize = 32;

/// A value's type, and the values inside it by their keys.
struct Tree(DetailType, Vec<(String, Tree)>);

pub(super) fn of_a_code(catalog: &Catalog, code: &str) -> DetailTypes {
    let mut types = DetailTypes::new();
    for detail in details_of(catalog, code) {
        let at = Pointer::from_iter(detail.key()).to_string();
        Tree::of_shape(shape_of(&detail)).add_as_a_detail(at, detail.is_optional(), &mut types);
    }
    types
}

/// Format 2 has one text for each detail, such as `optional list<string | null>`.
pub(super) fn of_format_2(texts: BTreeMap<String, String>) -> Option<DetailTypes> {
    let mut types = DetailTypes::new();
    for (at, text) in texts {
        let required = text.strip_prefix("optional ");
        Tree::of_format_2(required.unwrap_or(&text), 0)?.add_as_a_detail(
            at,
            required.is_some(),
            &mut types,
        );
    }
    Some(types)
}

impl Tree {
    fn new(kind: Kind, inside: impl IntoIterator<Item = (impl ToString, Self)>) -> Self {
        let inside = inside.into_iter().map(|(key, tree)| (key.to_string(), tree));
        Self(DetailType::of(kind), inside.collect())
    }

    fn leaf(kind: Kind) -> Self {
        Self(DetailType::of(kind), Vec::new())
    }

    fn nullable(mut self) -> Self {
        self.0.is_nullable = true;
        self
    }

    fn own(self) -> Self {
        let inside = self.1.into_iter().map(|(key, tree)| (key, tree.own()));
        Self(DetailType { is_own: true, ..self.0 }, inside.collect())
    }

    fn add_as_a_detail(mut self, at: String, is_optional: bool, types: &mut DetailTypes) {
        self.0.is_optional = is_optional;
        // The members of an optional `details` struct are as good as optional details.
        if at.is_empty() && self.0.kind == Kind::Object {
            self.1.iter_mut().for_each(|(_, member)| member.0.is_optional |= is_optional);
        }
        self.add(at, types);
    }

    fn add(self, at: String, types: &mut DetailTypes) {
        for (key, inner) in self.1 {
            inner.add(format!("{at}{}", Pointer::root().join(&*key)), types);
        }
        types.insert(at, self.0);
    }

    fn of_shape(shape: &Shape) -> Self {
        match shape {
            Shape::Any => Self::leaf(Kind::Any),
            Shape::Unknown => Self::leaf(Kind::Unknown).own(),
            // A full schema would overflow the stack for some types that utoipa has.
            Shape::Foreign(_, schema) => Self::of_schema(&schema(SchemaDepth::Shallow), 0).own(),
            Shape::Boolean => Self::leaf(Kind::Boolean),
            Shape::Integer(integer) => {
                let (is_signed, bits) = (integer.is_signed(), integer.bits());
                Self::leaf(Kind::Integer(Some(IntegerSize { is_signed, bits: bits..=bits })))
            }
            Shape::Number => Self::leaf(Kind::Number),
            Shape::String | Shape::Pointer => Self::leaf(Kind::String),
            Shape::List(item) => Self::new(Kind::List, [("*", Self::of_shape(item))]),
            Shape::Map(value) => Self::new(Kind::Map, [("*", Self::of_shape(value))]),
            Shape::Nullable(inner) => Self::of_shape(inner).nullable(),
            Shape::Tuple(items) => {
                Self::new(Kind::Tuple, items.iter().map(Self::of_shape).enumerate())
            }
            Shape::Object(members) => Self::new(
                Kind::Object,
                members.iter().map(|(key, shape)| (key, Self::of_shape(shape))),
            ),
        }
    }

    /// Reads only what utoipa and schemars agree on.
    fn of_schema(schema: &Value, depth: usize) -> Self {
        let inner = |schema| Self::of_schema(schema, depth + 1);
        let listed = |key: &str| schema[key].as_array().into_iter().flatten();
        let choices: Vec<_> = listed("anyOf").chain(listed("oneOf")).collect();
        let kinds: Vec<_> =
            listed("type").chain([&schema["type"]]).filter_map(Value::as_str).collect();
        let is_nullable =
            kinds.contains(&"null") || choices.iter().any(|one| one["type"] == "null");
        let choices: Vec<_> = choices.into_iter().filter(|one| one["type"] != "null").collect();
        let tree = match (&*choices, kinds.into_iter().find(|kind| *kind != "null")) {
            // The members of a flattened type are not all known.
            _ if depth > MAX_DEPTH || schema.get("allOf").is_some() => Self::leaf(Kind::Unknown),
            ([only], None) if is_nullable => inner(only),
            ([_, ..], _) if choices.iter().all(|one| one["type"] == "string") => {
                Self::leaf(Kind::String)
            }
            ([_, ..], _) => Self::leaf(Kind::Choice),
            (_, Some("boolean")) => Self::leaf(Kind::Boolean),
            (_, Some("integer")) => Self::leaf(Kind::Integer(size_in(schema))),
            (_, Some("number")) => Self::leaf(Kind::Number),
            (_, Some("string")) => Self::leaf(Kind::String),
            (_, Some("array")) if schema["prefixItems"].is_array() => {
                Self::new(Kind::Tuple, listed("prefixItems").map(inner).enumerate())
            }
            (_, Some("array")) => Self::new(Kind::List, [("*", inner(&schema["items"]))]),
            (_, Some("object")) => match schema["properties"].as_object() {
                Some(members) => Self::new(
                    Kind::Object,
                    members.iter().map(|(key, one)| (key, inner(one).into_a_member())),
                ),
                None => Self::new(Kind::Map, [("*", inner(&schema["additionalProperties"]))]),
            },
            _ => Self::leaf(Kind::Unknown),
        };
        if is_nullable { tree.nullable() } else { tree }
    }

    /// The libraries differ in which members they call required, but both call an `Option` nullable.
    fn into_a_member(mut self) -> Self {
        self.0.is_optional = std::mem::take(&mut self.0.is_nullable);
        self
    }

    fn of_format_2(text: &str, depth: usize) -> Option<Self> {
        let inner = |text| Self::of_format_2(text, depth + 1);
        let between = |start, end| text.strip_prefix(start)?.strip_suffix(end);
        Some(if text == "any" || depth > MAX_DEPTH {
            Self::leaf(Kind::Unknown).own()
        } else if let Some(text) = text.strip_suffix(" | null") {
            inner(text)?.nullable()
        } else if let Some(item) = between("list<", '>') {
            Self::new(Kind::List, [("*", inner(item)?)])
        } else if let Some(value) = between("map<", '>') {
            Self::new(Kind::Map, [("*", inner(value)?)])
        } else if let Some(members) = between("{", '}') {
            // Only this library's own types are objects there, and their members are plain.
            let member = |text| {
                let (key, text) = str::split_once(text, ": ")?;
                Some((key, inner(text)?))
            };
            Self::new(Kind::Object, members.split(", ").map(member).collect::<Option<Vec<_>>>()?)
        } else {
            Self::leaf(Kind::parse(text)?)
        })
    }
}

fn size_in(schema: &Value) -> Option<IntegerSize> {
    let bits = match schema["format"].as_str()? {
        "int64" if schema["maximum"] != u32::MAX => 64..=64,
        "int64" | "int32" | "int16" | "int8" | "uint16" | "uint8" => 8..=32,
        _ => return None,
    };
    Some(IntegerSize {
        is_signed: schema["minimum"].as_f64().is_none_or(|least| least < 0.0),
        bits,
    })
}
