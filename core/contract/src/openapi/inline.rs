//! A library's schema of a user's type, made complete in itself.

use serde_json::{Map, Value, json};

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
                corrected(kept.map(|(key, value)| (key.clone(), self.walk(value))).collect())
            }
            (Value::Array(items), _) => items.iter().map(|item| self.walk(item)).collect(),
            _ => schema.clone(),
        }
    }
}

/// Mends what a library says of Rust's types that does not hold for their JSON, or that generators
/// misread.
fn corrected(mut schema: Map<String, Value>) -> Value {
    // A key is a string in JSON, whatever it was in the map.
    let has_other_keys = |keys: &Value| keys["type"].as_str().is_some_and(|kind| kind != "string");
    if schema.get("type").is_some_and(|kind| !kind.is_object())
        && schema.get("propertyNames").is_some_and(has_other_keys)
    {
        schema.remove("propertyNames");
    }
    // A generator takes an integer of an unknown format for 32 bits with a sign.
    let format = schema.get("format").and_then(Value::as_str).map(str::to_owned);
    if let Some(format @ ("uint32" | "uint64" | "uint" | "int")) = format.as_deref() {
        schema.insert("format".to_owned(), "int64".into());
        if format == "uint32" {
            schema.entry("maximum").or_insert(u32::MAX.into());
        }
    }
    schema.into()
}
