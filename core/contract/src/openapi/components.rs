//! The components that are added to a spec, under names that are free.

use std::collections::BTreeMap;

use serde_json::{Value, json};

/// What [`share`](super::sharing::share) has added.
#[derive(Debug)]
pub struct Components {
    existing: Value,
    missing_sections: &'static [&'static str],
    /// By section, such as `schemas`, and name.
    pub(super) added: BTreeMap<&'static str, BTreeMap<String, Value>>,
}

impl Components {
    /// `existing` is the spec's own components.
    pub fn beside(existing: Value) -> Self {
        Self { existing, missing_sections: &[], added: BTreeMap::new() }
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
        let plain = |c: char| if c.is_ascii_alphanumeric() || "._-".contains(c) { c } else { '_' };
        let stem: String = name.chars().map(plain).collect();
        let added = self.added.entry(section).or_default();
        let (mut name, mut number) = (stem.clone(), 1);
        loop {
            match added.get(&name).or(self.existing[section].get(&name)) {
                None => break drop(added.insert(name.clone(), value)),
                Some(known) if *known == value => break,
                Some(_) => number += 1,
            }
            name = format!("{stem}_{number}");
        }
        json!({ "$ref": format!("#/components/{section}/{name}") })
    }
}
