//! A library's schema of a user's type, made complete in itself.

use serde_json::{Value, json};

/// Types that use each other many times over would else grow without bounds.
const MAX_REFERENCES: usize = 1000;

/// `schema` with what each `$ref` stands for in its place. `definitions` has them by name. Where a
/// type holds itself, or is not defined, it is "any".
pub(crate) fn inlined(schema: &Value, definitions: &Value) -> Value {
    Inliner { definitions, open: Vec::new(), left: MAX_REFERENCES }.walk(schema)
}

struct Inliner<'a> {
    definitions: &'a Value,
    open: Vec<&'a str>,
    left: usize,
}

impl<'a> Inliner<'a> {
    fn walk(&mut self, schema: &'a Value) -> Value {
        match (schema, schema["$ref"].as_str()) {
            (_, Some(reference)) => {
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
            (Value::Object(members), _) => {
                // A discriminator's mapping names components that are not there.
                let kept = members.iter().filter(|(key, value)| {
                    *key != "discriminator" || value.get("propertyName").is_none()
                });
                kept.map(|(key, value)| (key.clone(), self.walk(value))).collect()
            }
            (Value::Array(items), _) => items.iter().map(|item| self.walk(item)).collect(),
            _ => schema.clone(),
        }
    }
}
