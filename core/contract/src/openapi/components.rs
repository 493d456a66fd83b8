//! The components that are added to a spec, under names that are free.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::sharing::without_empty_members;
use super::version_3_0::{in_3_0, says_3_0};

/// What has been added to a spec's components.
#[derive(Debug)]
pub struct Components {
    existing: Value,
    is_3_0: bool,
    missing_sections: &'static [&'static str],
    /// By section, such as `schemas`, and name.
    pub(super) added: BTreeMap<&'static str, BTreeMap<String, Value>>,
}

impl Components {
    /// `existing` is the spec's own components.
    pub fn beside(existing: Value) -> Self {
        Self { existing, is_3_0: false, missing_sections: &[], added: BTreeMap::new() }
    }

    /// Schemas are added in the version of OpenAPI that `spec` names.
    pub(super) fn of(spec: &Value) -> Self {
        Self { is_3_0: says_3_0(spec), ..Self::beside(spec["components"].clone()) }
    }

    pub(super) fn has(&self, section: &str, name: &str) -> bool {
        self.existing[section].get(name).is_some()
            || self.added.get(section).is_some_and(|added| added.contains_key(name))
    }

    /// For a library whose components lack these sections. What would go there stays in its place.
    #[must_use]
    pub fn without(self, missing_sections: &'static [&'static str]) -> Self {
        Self { missing_sections, ..self }
    }

    /// What was added to `section`, in a library's own type.
    pub fn read<T>(&self, section: &str, read: impl Fn(&Value) -> Option<T>) -> Vec<(String, T)> {
        let added = self.added.get(section).into_iter().flatten();
        added.filter_map(|(name, json)| Some((name.clone(), read(json)?))).collect()
    }

    /// Gives a reference to `value`. If the name stands for something else, it gains a number.
    pub(super) fn add(&mut self, section: &'static str, name: &str, value: Value) -> Value {
        if self.missing_sections.contains(&section) {
            return value;
        }
        let value = if self.is_3_0 && section == "schemas" { in_3_0(&value) } else { value };
        let plain = |c: char| if c.is_ascii_alphanumeric() || "._-".contains(c) { c } else { '_' };
        let stem: String = name.chars().map(plain).collect();
        let added = self.added.entry(section).or_default();
        let (mut name, mut number) = (stem.clone(), 1);
        loop {
            match added.get(&name).or(self.existing[section].get(&name)) {
                None => break drop(added.insert(name.clone(), value)),
                Some(known) if is_same(known, &value) => break,
                Some(_) => number += 1,
            }
            name = format!("{stem}_{number}");
        }
        json!({ "$ref": format!("#/components/{section}/{name}") })
    }
}

/// `known` may have been through a library's types. aide's give a header its default `style`.
fn is_same(known: &Value, ours: &Value) -> bool {
    if known == ours {
        return true;
    }
    let mut known = without_empty_members(known);
    if let Some(members) = known.as_object_mut() {
        members.retain(|key, value| key != "style" || value != "simple");
    }
    known == without_empty_members(ours)
}
