//! The schema of one response, which has only that response's codes.

use apifault_runtime::Catalog;
use apifault_runtime::catalog::Entry;
use apifault_runtime::envelope::Layout;
use apifault_runtime::interop::catalog::InspectEntry;
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use serde_json::{Value, json};

use super::components::Components;
use super::typed::{around, code_object, for_codes, stem, with_typed_details};
use crate::common::schema::{self, CodeSchemas};
use crate::terms::Terms;

/// A name has at most this many codes in it.
const MAX_CODES_IN_A_NAME: usize = 3;

pub(super) struct Schemas<'a> {
    pub(super) terms: &'a Terms,
    pub(super) sent: &'a Catalog,
}

impl Schemas<'_> {
    /// A reference for each shape that `entries` are sent in.
    pub(super) fn of(&self, entries: &[Entry], components: &mut Components) -> Vec<Value> {
        let mut shapes = Vec::<(Value, Vec<&Entry>)>::new();
        for entry in entries {
            let shape = with_any_code(entry.layout());
            match shapes.iter_mut().find(|(known, _)| *known == shape) {
                Some((_, alike)) if alike.iter().any(|known| known.code() == entry.code()) => {}
                Some((_, alike)) => alike.push(entry),
                None => shapes.push((shape, vec![entry])),
            }
        }
        let references =
            shapes.into_iter().map(|(shape, entries)| match self.own_name_for(&shape) {
                Some(name) if components.has("schemas", name) => {
                    json!({ "$ref": format!("#/components/schemas/{name}") })
                }
                Some(name) => components.add("schemas", name, shape),
                None => self
                    .body(&entries, components)
                    .unwrap_or_else(|| components.add("schemas", "ErrorBody", shape)),
            });
        references.collect()
    }

    /// The user's schema describes one envelope: that of the contract's first type.
    fn own_name_for(&self, shape: &Value) -> Option<&str> {
        let has_its_types_envelope = |entry: &&Entry| {
            entry.row().layout.is_none() && entry.wrappings().all(|outer| outer.layout.is_none())
        };
        let usual = self.sent.iter().find(has_its_types_envelope)?.layout();
        let is_usual = usual.format() != Format::Empty && with_any_code(usual) == *shape;
        self.terms.body_schema.as_deref().filter(|_| is_usual)
    }

    /// `None` if the envelope has no code.
    fn body(&self, entries: &[&Entry], components: &mut Components) -> Option<Value> {
        let layout = entries.first()?.layout();
        let object = code_object(layout)?;
        let untyped = schema::object(object.members, &CodeSchemas::any_code());

        let (mut choices, mut plain_codes) = (Vec::new(), Vec::new());
        let mut add = |codes: &[&str], schema| {
            choices.push(components.add("schemas", &format!("{}Error", name_of(codes)), schema));
        };
        for entry in entries {
            match with_typed_details(entry, self.sent, &object) {
                Some(typed) => add(&[entry.code()], typed),
                None => plain_codes.push(entry.code()),
            }
        }
        if !plain_codes.is_empty() {
            add(&plain_codes, for_codes(untyped.clone(), &object, &plain_codes));
        }

        // No list is complete where a code comes from a field.
        let is_open =
            !self.terms.known_codes_only || entries.iter().any(|entry| entry.row().code_field);
        let name = name_of(&Vec::from_iter(entries.iter().map(|entry| entry.code())));
        let union_name = format!("{name}ApiError");
        let union = if is_open {
            let mut newer = untyped;
            newer["description"] = "An error whose code is newer than this spec.".into();
            choices.push(components.add("schemas", "NewerApiError", newer));
            components.add("schemas", &union_name, json!({ "anyOf": choices }))
        } else if choices.len() == 1 {
            choices.remove(0)
        } else {
            components.add("schemas", &union_name, json!({ "oneOf": choices }))
        };
        Some(around(union, layout, &object, &format!("{name}ErrorBody"), components))
    }
}

fn with_any_code(layout: &Layout) -> Value {
    schema::body(layout, &CodeSchemas::any_code())
}

/// As in `SoldOutOrNoCredit`, or `SoldOutAnd4More`.
fn name_of(codes: &[&str]) -> String {
    match codes {
        [first, rest @ ..] if codes.len() > MAX_CODES_IN_A_NAME => {
            format!("{}And{}More", stem(first), rest.len())
        }
        _ => Vec::from_iter(codes.iter().map(|code| stem(code))).join("Or"),
    }
}
