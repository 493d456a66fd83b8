//! The body that stands for a code in the reference.

use http::StatusCode;
use serde_json::{Value, json};

use super::resolved::{Choices, Resolved};
use crate::model::catalog::inspect::InspectEntry;
use crate::model::catalog::{Entry, RetryClass};
use crate::model::declared::{Declared, SchemaDepth, Slot};
use crate::model::{ApiError, Details, Retry};

const POINTER: &str = "/field";
const TEXT: &str = "string";

impl Entry {
    /// A body with this code, from the encoder that responses use. Its details and `param` have
    /// made-up values, and a message that depends on fields is replaced by the description.
    #[must_use]
    pub fn example(&self) -> String {
        body_of(&Example { entry: *self, depth: SchemaDepth::Shallow, is_for_callers: false }, None)
    }
}

/// As [`Entry::example`], but a code or type that comes from a field is made up too.
pub fn example_for_callers(entry: &Entry, depth: SchemaDepth, status: StatusCode) -> String {
    body_of(&Example { entry: *entry, depth, is_for_callers: true }, Some(status))
}

fn body_of(example: &Example, status: Option<StatusCode>) -> String {
    let entry = &example.entry;
    let choices = Choices { layout: Some(entry.layout), type_layout: None, status };
    let mut resolved = Resolved::new(example, choices);
    (resolved.docs_url, resolved.is_example) = (entry.docs_url, true);
    resolved.domain = entry.domain;
    resolved.wrapper = entry.wrappings().any(|outer| outer.has_roles).then_some(example);
    String::from_utf8_lossy(&resolved.body(None, &mut Vec::new())).into_owned()
}

#[derive(Debug)]
struct Example {
    entry: Entry,
    depth: SchemaDepth,
    is_for_callers: bool,
}

impl ApiError for Example {
    fn code(&self) -> &str {
        if self.is_for_callers && self.entry.row().code_field { TEXT } else { self.entry.code() }
    }

    fn status(&self) -> StatusCode {
        self.entry.status()
    }

    fn param(&self) -> Option<&str> {
        self.entry.row().param_field.then_some(POINTER)
    }

    fn write_details(&self, out: &mut Details<'_>) {
        for detail in self.entry.own_details() {
            let value = sample(&detail.shape.schema(self.depth));
            match detail.key() {
                Some(key) => out.add_member(key, &value),
                None => out.whole(&value),
            }
        }
    }

    /// There are no fields, so the message is the description, and a condition does not hold.
    fn __fill<'e>(&'e self, slot: &mut Slot<'e, '_, '_>) {
        let row = self.entry.row();
        match slot {
            Slot::Message(out) => out.text(row.description()),
            Slot::Type(error_type) if self.is_for_callers && row.type_field => **error_type = TEXT,
            Slot::Condition(class) if row.retry == RetryClass::Conditional => {
                **class = Some(Retry::Never);
            }
            _ => {}
        }
    }

    fn __declared(&self) -> Declared<'_> {
        Declared::Own(self.entry.table, self.entry.index)
    }
}

/// A value that fits `schema`, as far as its type, its choices and its own examples go.
fn sample(schema: &Value) -> Value {
    let given = [&schema["examples"][0], &schema["example"], &schema["const"], &schema["enum"][0]];
    if let Some(value) = given.into_iter().find(|value| !value.is_null()) {
        return value.clone();
    }
    let listed = |key: &str| schema[key].as_array().into_iter().flatten();
    let choice = listed("anyOf").chain(listed("oneOf")).find(|choice| choice["type"] != "null");
    let members = schema["properties"].as_object().into_iter().flatten();
    let own = || members.map(|(key, schema)| (key.clone(), sample(schema)));
    let mut parts = choice.into_iter().chain(listed("allOf")).map(sample);
    if let Some(mut whole) = parts.next() {
        if let Value::Object(whole) = &mut whole {
            whole.extend(parts.filter_map(|part| part.as_object().cloned()).flatten().chain(own()));
        }
        return whole;
    }
    let kind = listed("type").find(|kind| *kind != "null").unwrap_or(&schema["type"]);
    match (kind.as_str(), schema["format"].as_str()) {
        (Some("null"), _) => Value::Null,
        (Some("boolean"), _) => true.into(),
        (Some("integer" | "number"), _) => {
            let bound = |key: &str| schema[key].as_f64().map(|bound| bound as i64);
            bound("minimum").unwrap_or(1).max(1).min(bound("maximum").unwrap_or(i64::MAX)).into()
        }
        (Some("string"), Some("json-pointer")) => POINTER.into(),
        (Some("string"), Some("date-time")) => "2030-01-01T00:00:00Z".into(),
        (Some("string"), Some("date")) => "2030-01-01".into(),
        (Some("string"), Some("uuid")) => "00000000-0000-4000-8000-000000000000".into(),
        (Some("string"), _) => TEXT.into(),
        (Some("array"), _) if schema["prefixItems"].is_array() => {
            listed("prefixItems").map(sample).collect()
        }
        (Some("array"), _) => json!([sample(&schema["items"])]),
        _ if schema["additionalProperties"].is_object() && schema["properties"].is_null() => {
            json!({ "key": sample(&schema["additionalProperties"]) })
        }
        _ => own().collect(),
    }
}
