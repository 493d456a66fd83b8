//! A library's schema of a user's type, made complete in itself.

use serde_json::{Map, Value, json};

use super::corrections::corrected;

/// Types that use each other many times over would else grow without bounds.
const MAX_REFERENCES: usize = 1000;

/// `schema` with what each `$ref` stands for in its place. `definitions` has them by name. Where a
/// type holds itself, or is not defined, it is "any".
pub fn inlined(schema: &Value, definitions: &Value) -> Value {
    Inliner { definitions, open: Vec::new(), left: MAX_REFERENCES }.walk(schema)
}

struct Inliner<'a> {
    definitions: &'a Value,
    open: Vec<&'a str>,
    left: usize,
}

impl<'a> Inliner<'a> {
    fn walk(&mut self, schema: &'a Value) -> Value {
        match schema {
            Value::Object(members) => {
                let reference = schema["$ref"].as_str();
                let kept = members.iter().filter(|(key, value)| match key.as_str() {
                    "$ref" => reference.is_none(),
                    // Its mapping names components that are not there.
                    "discriminator" => value.get("propertyName").is_none(),
                    _ => true,
                });
                let own = kept.map(|(key, value)| (key.clone(), self.walk(value))).collect();
                match reference {
                    Some(reference) => together(self.target_of(reference), own),
                    None => corrected(own),
                }
            }
            Value::Array(items) => items.iter().map(|item| self.walk(item)).collect(),
            _ => schema.clone(),
        }
    }

    fn target_of(&mut self, reference: &'a str) -> Value {
        let name = reference.rsplit('/').next().unwrap_or(reference);
        let is_usable = self.left > 0 && !self.open.contains(&name);
        let Some(target) = self.definitions.get(name).filter(|_| is_usable) else {
            return json!({});
        };
        self.left -= 1;
        self.open.push(name);
        let target = self.walk(target);
        self.open.pop();
        target
    }
}

/// Keywords that describe a value and rule none out. The one beside a `$ref` is the more specific.
const ANNOTATIONS: [&str; 8] = [
    "title",
    "description",
    "default",
    "deprecated",
    "example",
    "examples",
    "readOnly",
    "writeOnly",
];

/// A reference's target and the keywords beside the reference, such as an enum's tag, as one schema.
fn together(target: Value, beside: Map<String, Value>) -> Value {
    let mut joined = match &target {
        Value::Object(members) => members.clone(),
        Value::Bool(true) if !beside.is_empty() => Map::new(),
        _ => return target,
    };
    for (key, new) in &beside {
        match (key.as_str(), joined.get_mut(key), new) {
            (_, Some(known), _) if known == new => {}
            ("properties", Some(Value::Object(known)), Value::Object(new))
                if new.keys().all(|name| !known.contains_key(name)) =>
            {
                known.extend(new.clone());
            }
            ("required", Some(Value::Array(known)), Value::Array(new)) => {
                known.retain(|name| !new.contains(name));
                known.extend(new.clone());
            }
            (_, Some(_), _) if !ANNOTATIONS.contains(&key.as_str()) => {
                return json!({ "allOf": [target, corrected(beside)] });
            }
            _ => drop(joined.insert(key.clone(), new.clone())),
        }
    }
    corrected(joined)
}
