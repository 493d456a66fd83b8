//! The JSON Schema of an envelope.

use apifault_runtime::catalog::Detail;
use apifault_runtime::envelope::{Layout, Member, Members};
use apifault_runtime::interop::catalog::{SchemaDepth, Shape};
use apifault_runtime::interop::envelope::{
    Format, InspectLayout, Place, Step, is_optional, is_taken, of_the_code,
};
use serde_json::{Map, Value, json};

pub(crate) const ABOUT_THE_CODE: &str = "The error's stable code. New ones may be added.";

/// What a schema says of the members that depend on the code.
pub(crate) struct CodeSchemas<'a> {
    pub(crate) code: Value,
    /// Without any, they can be anything.
    pub(crate) details: &'a [Detail],
    /// The object that holds the code, and what stands for it.
    pub(crate) code_object: Option<(Members, Value)>,
}

impl CodeSchemas<'_> {
    /// Any code, with any details.
    pub(crate) fn any_code() -> Self {
        Self { code: json!({ "type": "string" }), details: &[], code_object: None }
    }
}

/// The object in a body that holds the code.
pub(crate) struct CodeObject {
    /// The way to it, as keys and positions.
    pub(crate) path: Vec<Value>,
    pub(crate) members: Members,
    pub(crate) code: (&'static str, Member),
}

pub(crate) fn code_object(layout: &Layout) -> Option<CodeObject> {
    let places = layout.places();
    let Place { path, member, object, .. } = of_the_code(&places)?;
    let (Step::Key(key), path) = path.split_last()? else { return None };
    Some(CodeObject { path: json_path(path)?, members: object, code: (key, *member) })
}

/// Keys and positions. `None` if a position is not fixed.
pub(crate) fn json_path(path: &[Step]) -> Option<Vec<Value>> {
    let step = |step: &Step| match *step {
        Step::Key(key) => Some(key.into()),
        Step::Position(position) => Some(position.into()),
        Step::Shifting => None,
    };
    path.iter().map(step).collect()
}

/// The way to the metadata in the first of gRPC's standard details. It has the error's own parts,
/// each as a string.
#[cfg(feature = "reference")]
pub(crate) fn grpc_metadata(standard_details: &Place) -> Option<Vec<Value>> {
    Some([json_path(&standard_details.path)?, vec![0.into(), "metadata".into()]].concat())
}

/// Whether an object's schema lists `key` as required.
pub(crate) fn requires(schema: &Value, key: &str) -> bool {
    schema["required"].as_array().is_some_and(|keys| keys.iter().any(|one| one == key))
}

/// `code` as `member` sends it.
pub(crate) fn sent_code(member: Member, code: &str) -> Value {
    let is_number = matches!(member, Member::CodeNumber)
        && apifault_runtime::interop::json::is_whole_number(code);
    is_number.then(|| code.parse().ok().map(Value::Number)).flatten().unwrap_or_else(|| code.into())
}

/// The plain string beside the list lets a generated client take a code that is newer.
#[cfg(feature = "openapi")]
pub(crate) fn untyped_body(entry: &apifault_runtime::catalog::Entry) -> Value {
    use apifault_runtime::interop::catalog::InspectEntry;

    let code =
        json!({ "anyOf": [{ "type": "string", "enum": [entry.code()] }, { "type": "string" }] });
    body(entry.layout(), &CodeSchemas { code, details: &[], code_object: None })
}

pub(crate) fn body(layout: &Layout, schemas: &CodeSchemas<'_>) -> Value {
    schema(
        if layout.format() == Format::Text {
            Member::Message
        } else {
            Member::Object(layout.body())
        },
        schemas,
    )
}

pub(crate) fn object(members: Members, schemas: &CodeSchemas<'_>) -> Value {
    let (mut properties, mut required, mut other_values) = (Map::new(), Vec::new(), None);
    for &(key, member) in members {
        if matches!(member, Member::FlatDetails) {
            add_details(flat_details(members, schemas.details), &mut properties, &mut required);
            other_values = values_of_a_map(schemas.details);
        } else {
            properties.insert(key.to_owned(), schema(member, schemas));
            required.extend(is_required(member, schemas.details).then(|| key.to_owned()));
        }
    }
    let mut object = json!({ "type": "object", "properties": properties, "required": required });
    if let Some(values) = other_values {
        object["additionalProperties"] = values;
    }
    object
}

/// A `detail` field, or a member of the struct in a `details` field.
struct DetailMember {
    key: String,
    schema: Value,
    is_required: bool,
}

fn detail_members(details: &[Detail]) -> Vec<DetailMember> {
    let members_of = |detail: &Detail| {
        let (schema, is_required) = (detail.schema(), !detail.is_optional());
        if let Some(key) = detail.key() {
            return vec![DetailMember { key: key.to_owned(), schema, is_required }];
        }
        let members = schema["properties"].as_object().into_iter().flatten();
        let member = |(key, inner): (&String, &Value)| DetailMember {
            key: key.clone(),
            schema: inner.clone(),
            is_required: is_required && requires(&schema, key),
        };
        members.map(member).collect()
    };
    details.iter().flat_map(members_of).collect()
}

/// Those that `FlatDetails` sends in `object`.
fn flat_details(object: Members, details: &[Detail]) -> Vec<DetailMember> {
    let mut members = detail_members(details);
    members.retain(|member| !is_taken(object, &member.key));
    members
}

/// The schema of the values, if the details are one map.
fn values_of_a_map(details: &[Detail]) -> Option<Value> {
    let [whole] = details else { return None };
    let values = whole.key().is_none().then(|| whole.schema()["additionalProperties"].clone());
    values.filter(|values| values.as_object().is_some_and(|schema| !schema.is_empty()))
}

fn add_details(
    members: Vec<DetailMember>,
    properties: &mut Map<String, Value>,
    required: &mut Vec<String>,
) {
    for DetailMember { key, schema, is_required } in members {
        if !properties.contains_key(&key) {
            required.extend(is_required.then(|| key.clone()));
            properties.insert(key, schema);
        }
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
            add_details(detail_members(details), &mut properties, &mut required);
            Some(json!({ "type": "object", "properties": properties, "required": required }))
        }
    }
}

/// Whether a code with these details always has the member.
fn is_required(member: Member, details: &[Detail]) -> bool {
    match member {
        Member::Details => details.iter().any(|detail| !detail.is_optional()),
        Member::Detail(key) => {
            detail_members(details).iter().any(|one| one.is_required && one.key == key)
        }
        Member::OptionalObject(members) => members.iter().any(|(_, inner)| match inner {
            Member::FlatDetails => flat_details(members, details).iter().any(|one| one.is_required),
            _ => is_required(*inner, details),
        }),
        _ => !is_optional(member),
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
            code["description"] = ABOUT_THE_CODE.into();
            code
        }
        Member::CodeNumber => json!({
            "description": ABOUT_THE_CODE,
            "anyOf": [{ "type": "integer" }, { "type": "string" }],
        }),
        Member::GrpcCode => typed("string", "The name of the gRPC code."),
        Member::GrpcDetails => json!({
            "type": "array",
            "description": "Google's standard details. The metadata of `ErrorInfo` has the error's code.",
            "items": {
                "type": "object",
                "properties": { "@type": { "type": "string" } },
                "required": ["@type"],
                "additionalProperties": {},
            },
        }),
        Member::StatusText => typed("string", "The HTTP status."),
        Member::ParamPath => typed("string", "The path of the request field at fault."),
        Member::QueryParameter => typed("string", "The name of the query parameter at fault."),
        Member::RetryAfterMs => {
            let mut wait = typed("integer", "Milliseconds to wait before trying again.");
            wait["format"] = "int64".into();
            wait
        }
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
        Member::Detail(key) => {
            let found = detail_members(known).into_iter().find(|member| member.key == key);
            found.map_or_else(untyped, |member| member.schema)
        }
        Member::Text(text) => json!({ "type": "string", "enum": [text] }),
        Member::Bool(flag) => json!({ "type": "boolean", "enum": [flag] }),
        Member::Object(members) | Member::OptionalObject(members) => match &schemas.code_object {
            Some((own, instead)) if std::ptr::eq(*own, members) => instead.clone(),
            _ => object(members, schemas),
        },
        Member::ObjectInArray(members) => {
            json!({ "type": "array", "items": schema(Member::Object(members), schemas) })
        }
        Member::ProviderErrors => json!({
            "type": "array",
            "description": "The failure of each upstream that was tried.",
            "items": Shape::PROVIDER_ERROR.schema(SchemaDepth::Full),
        }),
        // `Computed`.
        _ => json!({ "description": "Any value." }),
    }
}
