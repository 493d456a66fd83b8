use serde_json::{Value, json};

use super::Reference;
use crate::model::catalog::RetryClass;

pub(super) fn document(reference: &Reference) -> String {
    let errors = reference.catalog.iter().map(|entry| {
        let class = entry.retry_class();
        json!({
            "code": entry.code(),
            "type": entry.error_type(),
            "status": entry.status().as_u16(),
            "retryable": (class != RetryClass::Conditional).then_some(class != RetryClass::Never),
            "retry": class.as_str(),
            "description": entry.description(),
            "group": entry.group(),
            "deprecated": entry.is_deprecated(),
            "docs_url": entry.docs_url(),
            "example": serde_json::from_str::<Value>(&entry.example()).ok(),
        })
    });
    format!("{:#}\n", json!({ "title": reference.title, "errors": errors.collect::<Value>() }))
}
