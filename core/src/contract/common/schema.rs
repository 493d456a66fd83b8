//! The JSON Schema of an envelope.

use serde_json::{Map, Value, json};

use crate::model::catalog::Detail;
use crate::model::declared::{SchemaDepth, Shape};
use crate::model::envelope::{Layout, Member, Members};

/// What a schema says of the members that depend on the code.
pub(crate) struct CodeSchemas<'a> {
    pub(crate) code: Value,
    /// Without any, they can be anything.
    pub(crate) details: &'a [Detail],
    /// Stands for the object that holds the code.
    pub(crate) code_object: Option<Value>,
}

/// The object in a body that holds the code.
pub(crate) struct CodeObject {
    /// The way to it, as keys and positions.
    pub(crate) path: Vec<Value>,
    pub(crate) members: Members,
    pub(crate) code: (&'static str, Member),
}

pub(crate) fn code_object(layout: &Layout) -> Option<CodeObject> {
    fn within(member: Member) -> Option<CodeObject> {
        let after = |step: Value, member| {
            let mut found = within(member)?;
            found.path.insert(0, step);
            Some(found)
        };
        match member {
            Member::Object(members) | Member::OptionalObject(members) => match code_key(members) {
                Some(code) => Some(CodeObject { path: Vec::new(), members, code }),
                None => members.iter().find_map(|(key, member)| after((*key).into(), *member)),
            },
            Member::ObjectInArray(members) => after(0.into(), Member::Object(members)),
            // The position of any other depends on which of those before it are present.
            Member::Array([first, ..]) => after(0.into(), *first),
            _ => None,
        }
    }
    within(Member::Object(layout.body))
}

fn code_key(members: Members) -> Option<(&'static str, Member)> {
    let text = members.iter().find(|(_, member)| matches!(member, Member::Code));
    text.or(members.iter().find(|(_, member)| matches!(member, Member::CodeNumber))).copied()
}

/// `code` as `member` sends it.
pub(crate) fn sent_code(member: Member, code: &str) -> Value {
    let is_number =
        matches!(member, Member::CodeNumber) && crate::model::json::is_whole_number(code);
    is_number.then(|| code.parse().ok().map(Value::Number)).flatten().unwrap_or_else(|| code.into())
}

/// The plain string beside the list lets a generated client take a code that is newer.
#[cfg(feature = "openapi")]
pub(crate) fn untyped_body(entry: &crate::model::catalog::Entry) -> Value {
    let code =
        json!({ "anyOf": [{ "type": "string", "enum": [entry.code()] }, { "type": "string" }] });
    body(entry.layout, &CodeSchemas { code, details: &[], code_object: None })
}

#[cfg(feature = "openapi")]
pub(crate) fn body(layout: &Layout, schemas: &CodeSchemas<'_>) -> Value {
    schema(
        if layout.format == crate::model::envelope::Format::Text {
            Member::Message
        } else {
            Member::Object(layout.body)
        },
        schemas,
    )
}

pub(crate) fn object(members: Members, schemas: &CodeSchemas<'_>) -> Value {
    let (mut properties, mut required) = (Map::new(), Vec::new());
    let details = schemas.details;
    for &(key, member) in members {
        if matches!(member, Member::FlatDetails) {
            let is_free = |key| {
                members.iter().all(|other| other.0 != key || matches!(other.1, Member::FlatDetails))
            };
            add_details(
                details.iter().filter(|d| d.key().is_some_and(is_free)),
                &mut properties,
                &mut required,
            );
        } else {
            properties.insert(key.to_owned(), schema(member, schemas));
            required.extend(is_required(member, details).then_some(key));
        }
    }
    json!({ "type": "object", "properties": properties, "required": required })
}

fn add_details<'a>(
    details: impl Iterator<Item = &'a Detail>,
    properties: &mut Map<String, Value>,
    required: &mut Vec<&'static str>,
) {
    for (key, detail) in details.filter_map(|detail| Some((detail.key()?, detail))) {
        let is_new = properties.insert(key.to_owned(), detail.schema()).is_none();
        required.extend((is_new && !detail.is_optional()).then_some(key));
    }
}

/// `None` if nothing is known of them.
pub(crate) fn details(details: &[Detail]) -> Option<Value> {
    match details {
        [] => None,
        [whole] if whole.key().is_none() => Some(whole.schema()),
        _ if details.iter().any(|detail| detail.key().is_none()) => None,
        _ => {
            let (mut properties, mut required) = (Map::new(), Vec::new());
            add_details(details.iter(), &mut properties, &mut required);
            Some(json!({ "type": "object", "properties": properties, "required": required }))
        }
    }
}

fn is_required(member: Member, details: &[Detail]) -> bool {
    use Member::{
        Computed, DocsUrl, FlatDetails, OptionalObject, Param, ParamPath, ProviderErrors,
        RequestId, RetryAfterMs,
    };
    let mut always_sent = details.iter().filter(|detail| !detail.is_optional());
    match member {
        Member::Details => always_sent.next().is_some(),
        Member::Detail(key) => always_sent.any(|detail| detail.key() == Some(key)),
        FlatDetails => always_sent.any(|detail| detail.key().is_some()),
        Param | ParamPath | ProviderErrors | RequestId | DocsUrl | RetryAfterMs | Computed(_) => {
            false
        }
        OptionalObject(members) => members.iter().any(|(_, member)| is_required(*member, details)),
        _ => true,
    }
}

fn schema(member: Member, schemas: &CodeSchemas<'_>) -> Value {
    let known = schemas.details;
    let untyped =
        || json!({ "description": "More about the error. Its shape depends on the code." });
    let typed = |kind: &str, description: &str| json!({ "type": kind, "description": description });
    match member {
        Member::Code => {
            let mut code = schemas.code.clone();
            code["description"] = "The error's stable code. New ones may be added.".into();
            code
        }
        Member::CodeNumber => json!({
            "description": "The error's stable code. New ones may be added.",
            "anyOf": [{ "type": "integer" }, { "type": "string" }],
        }),
        Member::GrpcCode => typed("string", "The name of the gRPC code."),
        Member::GrpcDetails => json!({
            "type": "array",
            "description": "Google's standard details. The metadata of `ErrorInfo` has the error's code.",
            "items": { "type": "object", "properties": { "@type": { "type": "string" } }, "required": ["@type"] },
        }),
        Member::StatusText => typed("string", "The HTTP status."),
        Member::ParamPath => typed("string", "The path of the request field at fault."),
        Member::RetryAfterMs => typed("integer", "Milliseconds to wait before trying again."),
        Member::Null => json!({ "type": "null" }),
        Member::Number(number) => json!({ "type": "integer", "enum": [number] }),
        Member::OrNull(member) => {
            json!({ "anyOf": [schema(*member, schemas), { "type": "null" }] })
        }
        Member::Array([]) => json!({ "type": "array", "items": {}, "maxItems": 0 }),
        Member::Array(items) => {
            let items: Value = items.iter().map(|item| schema(*item, schemas)).collect();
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
        Member::Details | Member::FlatDetails => details(known).unwrap_or_else(untyped),
        Member::Detail(key) => known
            .iter()
            .find(|detail| detail.key() == Some(key))
            .map_or_else(untyped, Detail::schema),
        Member::Computed(_) => json!({ "description": "Any value." }),
        Member::Text(text) => json!({ "type": "string", "enum": [text] }),
        Member::Bool(flag) => json!({ "type": "boolean", "enum": [flag] }),
        Member::Object(members) | Member::OptionalObject(members) => {
            let instead = schemas.code_object.clone().filter(|_| code_key(members).is_some());
            instead.unwrap_or_else(|| object(members, schemas))
        }
        Member::ObjectInArray(members) => {
            json!({ "type": "array", "items": schema(Member::Object(members), schemas) })
        }
        Member::ProviderErrors => json!({
            "type": "array",
            "description": "The failure of each upstream that was tried.",
            "items": Shape::PROVIDER_ERROR.schema(SchemaDepth::Full),
        }),
    }
}
