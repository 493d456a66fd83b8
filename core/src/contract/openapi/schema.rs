//! The JSON Schema of an envelope, for one code.

use serde_json::{Map, Value, json};

use crate::model::catalog::Entry;
use crate::model::envelope::{Member, Members};

pub(super) fn object(members: Members, entry: &Entry) -> Value {
    let properties: Map<_, _> =
        members.iter().map(|(key, member)| ((*key).to_owned(), schema(*member, entry))).collect();
    let required = members.iter().filter(|(_, member)| is_required(*member)).map(|(key, _)| *key);
    json!({ "type": "object", "properties": properties, "required": required.collect::<Value>() })
}

fn is_required(member: Member) -> bool {
    use Member::{Computed, Details, DocsUrl, Param, ProviderErrors, RequestId};
    !matches!(member, Param | Details | ProviderErrors | RequestId | DocsUrl | Computed(_))
}

fn schema(member: Member, entry: &Entry) -> Value {
    let typed = |kind: &str, description: &str| json!({ "type": kind, "description": description });
    match member {
        // The plain string beside the list lets a generated client take a code that is newer.
        Member::Code => json!({
            "description": "The error's stable code. New ones may be added.",
            "anyOf": [{ "type": "string", "enum": [entry.code()] }, { "type": "string" }],
        }),
        Member::Type => typed("string", "A readable name for the code."),
        Member::Message => typed("string", "What went wrong, for people. The wording may change."),
        Member::Retryable => typed("boolean", "Whether trying again can help."),
        Member::Status => typed("integer", "The HTTP status."),
        Member::Param => typed("string", "An RFC 6901 pointer to the request field at fault."),
        Member::RequestId => typed("string", "The request's id."),
        Member::DocsUrl => typed("string", "Where the code is documented."),
        Member::ProblemType => typed("string", "A URI for the kind of problem."),
        Member::ProblemTitle => typed("string", "A summary of the kind of problem."),
        Member::Details => {
            json!({ "description": "More about the error. Its shape depends on the code." })
        }
        Member::Computed(_) => json!({ "description": "Any value." }),
        Member::Text(text) => json!({ "type": "string", "enum": [text] }),
        Member::Bool(flag) => json!({ "type": "boolean", "enum": [flag] }),
        Member::Object(members) => object(members, entry),
        Member::ObjectInArray(members) => {
            json!({ "type": "array", "items": object(members, entry) })
        }
        Member::ProviderErrors => {
            let text = json!({ "type": "string" });
            json!({
                "type": "array",
                "description": "The failure of each upstream that was tried.",
                "items": {
                    "type": "object",
                    "properties": {
                        "provider": text,
                        "code": text,
                        "type": text,
                        "message": text,
                        "retryable": { "type": "boolean" },
                    },
                    "required": ["provider", "code", "type", "message", "retryable"],
                },
            })
        }
    }
}
