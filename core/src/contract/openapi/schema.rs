//! The JSON Schema of an envelope, for one code.

use serde_json::{Map, Value, json};

use crate::model::catalog::Entry;
use crate::model::envelope::{Member, Members};

pub(super) fn body(entry: &Entry) -> Value {
    let layout = entry.layout;
    if layout.is_plain_text { schema(Member::Message, entry) } else { object(layout.body, entry) }
}

fn object(members: Members, entry: &Entry) -> Value {
    // Flat details are further properties, which a schema allows unless it says otherwise.
    let named = members.iter().filter(|(_, member)| !matches!(member, Member::FlatDetails));
    let properties: Map<_, _> =
        named.map(|(key, member)| ((*key).to_owned(), schema(*member, entry))).collect();
    let required = members.iter().filter(|(_, member)| is_required(*member)).map(|(key, _)| *key);
    json!({ "type": "object", "properties": properties, "required": required.collect::<Value>() })
}

fn is_required(member: Member) -> bool {
    use Member::{
        Computed, Detail, Details, DocsUrl, FlatDetails, OptionalObject, Param, ParamPath,
        ProviderErrors, RequestId, RetryAfterMs,
    };
    match member {
        Param | ParamPath | Details | Detail(_) | FlatDetails | ProviderErrors | RequestId
        | DocsUrl | RetryAfterMs | Computed(_) => false,
        OptionalObject(members) => members.iter().any(|(_, member)| is_required(*member)),
        _ => true,
    }
}

fn schema(member: Member, entry: &Entry) -> Value {
    let typed = |kind: &str, description: &str| json!({ "type": kind, "description": description });
    match member {
        // The plain string beside the list lets a generated client take a code that is newer.
        Member::Code => json!({
            "description": "The error's stable code. New ones may be added.",
            "anyOf": [{ "type": "string", "enum": [entry.code()] }, { "type": "string" }],
        }),
        Member::CodeNumber => json!({
            "description": "The error's stable code. New ones may be added.",
            "anyOf": [{ "type": "integer" }, { "type": "string" }],
        }),
        Member::StatusText => typed("string", "The HTTP status."),
        Member::ParamPath => typed("string", "The path of the request field at fault."),
        Member::RetryAfterMs => typed("integer", "Milliseconds to wait before trying again."),
        Member::Null => json!({ "type": "null" }),
        Member::Number(number) => json!({ "type": "integer", "enum": [number] }),
        Member::OrNull(member) => json!({ "anyOf": [schema(*member, entry), { "type": "null" }] }),
        Member::Array([]) => json!({ "type": "array", "items": {}, "maxItems": 0 }),
        Member::Array(items) => {
            let items: Value = items.iter().map(|item| schema(*item, entry)).collect();
            json!({ "type": "array", "items": { "anyOf": items } })
        }
        Member::Type => typed("string", "A readable name for the code."),
        Member::Message => typed("string", "What went wrong, for people. The wording may change."),
        Member::Retryable => typed("boolean", "Whether trying again can help."),
        Member::Status => typed("integer", "The HTTP status."),
        Member::Param => typed("string", "An RFC 6901 pointer to the request field at fault."),
        Member::RequestId => typed("string", "The request's id."),
        Member::DocsUrl => typed("string", "Where the code is documented."),
        Member::ProblemType => typed("string", "A URI for the kind of problem."),
        Member::ProblemTitle => typed("string", "A summary of the kind of problem."),
        Member::Details | Member::Detail(_) | Member::FlatDetails => {
            json!({ "description": "More about the error. Its shape depends on the code." })
        }
        Member::Computed(_) => json!({ "description": "Any value." }),
        Member::Text(text) => json!({ "type": "string", "enum": [text] }),
        Member::Bool(flag) => json!({ "type": "boolean", "enum": [flag] }),
        Member::Object(members) | Member::OptionalObject(members) => object(members, entry),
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
