use apifault_runtime::catalog::RetryClass;
use apifault_runtime::interop::catalog::{SchemaDepth, shape_of};
use serde_json::{Value, json};

use super::Reference;
use crate::common::code_facts::{example_value, grpc_code, varying_parts};

pub(super) fn document(reference: &Reference) -> String {
    let errors = reference.catalog.iter().map(|entry| {
        let class = entry.retry_class();
        let mut error = json!({
            "code": entry.code(),
            "type": entry.error_type(),
            "status": entry.status().as_u16(),
            "retryable": (class != RetryClass::Conditional).then_some(class != RetryClass::Never),
            "retry": class.as_str(),
            "description": entry.description(),
            "group": entry.group(),
            "deprecated": entry.is_deprecated(),
            "docs_url": entry.docs_url(),
            "example": example_value(entry, SchemaDepth::Shallow, entry.status()),
        });
        let others = reference.descriptions(entry).split_off(1);
        let details = reference.details(entry).into_iter().map(|detail| {
            json!({
                "key": detail.key(),
                "optional": detail.is_optional(),
                "type": detail.json_type(),
                "schema": shape_of(&detail).schema(SchemaDepth::Shallow),
            })
        });
        let extras: [(_, Value); 6] = [
            ("help", reference.help(entry).into()),
            ("details", details.collect()),
            ("headers", reference.headers(entry).into()),
            ("grpc", grpc_code(&reference.catalog, entry.code()).into()),
            ("varying", varying_parts(entry).collect()),
            ("other_descriptions", others.into()),
        ];
        for (key, value) in extras {
            if !value.is_null() && value != json!([]) {
                error[key] = value;
            }
        }
        error
    });
    format!("{:#}\n", json!({ "title": reference.title, "errors": errors.collect::<Value>() }))
}
