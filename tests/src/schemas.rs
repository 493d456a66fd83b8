//! Follows a spec's references, and validates a body against one of its schemas.

use serde_json::{Value, json};

/// What `part` refers to, or else `part`.
pub fn resolved<'a>(part: &'a Value, spec: &'a Value) -> &'a Value {
    part["$ref"].as_str().map_or(part, |reference| spec.pointer(&reference[1..]).unwrap())
}

/// `schema` may refer to the components of `spec`.
pub fn fits(body: &Value, schema: &Value, spec: &Value) -> bool {
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler
        .add_resource("urn:spec", json!({ "allOf": [schema], "components": spec["components"] }))
        .unwrap();
    let schema = compiler.compile("urn:spec", &mut schemas).unwrap();
    schemas.validate(body, schema).is_ok()
}
