//! What a spec lists for each operation, for the audit to hold answers against.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;

use super::SpecError;
use super::route::{Route, check_the_version, follow, object, paths, resolved, routes_at};
use super::servers::base_paths;
use super::varying::{line_of, varies};

/// How many objects deep a schema's `code` is looked for.
const MAX_CODE_DEPTH: usize = 3;

/// A spec whose operations can all be read.
#[derive(Debug)]
pub struct Listing {
    spec: Value,
    operations: Vec<Operation>,
}

/// One method at one path.
#[derive(Debug)]
pub struct Operation {
    /// As the spec has it: in lower case, unless it is one of the `additionalOperations`.
    pub method: String,
    /// As the spec has it.
    pub path: String,
    /// What can stand before `path`, from `servers`. There is at least one, which may be empty.
    pub base_paths: Arc<BTreeSet<String>>,
}

/// The head of an answer.
#[derive(Debug, Clone, Copy)]
pub struct Sent<'a> {
    /// Its status.
    pub status: u16,
    /// What it says of its body.
    pub content: Content<'a>,
    /// `None` if no layer has told it.
    pub code: Option<&'a str>,
}

/// What an answer says of its body.
#[derive(Debug, Clone, Copy)]
pub enum Content<'a> {
    /// Its media type, in lower case and without parameters.
    Type(&'a str),
    /// It has no content type.
    Untyped,
    /// It need not say, as the answer to a HEAD.
    Unknown,
}

/// What an operation lists for an answer. `key` is that of the response which applies, such as `404` or `4XX`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the variants say what their fields are")]
pub enum Verdict<'a> {
    /// The answer is listed, with its `code` if that is listed by name.
    Listed { key: &'a str, code: Option<&'a str> },
    /// No response applies. The operation has these `keys`.
    NoStatus { keys: Vec<&'a str> },
    /// The response has only these `media_types`.
    NoContent { key: &'a str, media_types: Vec<&'a str> },
    /// The response has only these `codes`.
    NoCode { key: &'a str, codes: BTreeSet<&'a str> },
}

impl Listing {
    /// The error names the part that cannot be read.
    pub fn new(spec: &(impl Serialize + ?Sized)) -> Result<Self, SpecError> {
        let spec = serde_json::to_value(spec)
            .map_err(|error| SpecError(format!("the spec cannot be written as JSON: {error}")))?;
        check_the_version(&spec)?;
        let of_the_spec =
            own_base_paths(&spec, "")?.unwrap_or_else(|| Arc::new([String::new()].into()));
        let mut operations = Vec::new();
        for (path, item) in paths(&spec)? {
            let place = format!(" at the path {path:?}");
            let Some(item) = follow(&spec, item).map_err(|to| leads_nowhere(to, &place))? else {
                continue;
            };
            let of_the_path = own_base_paths(item, &place)?.unwrap_or_else(|| of_the_spec.clone());
            for route in routes_at(&spec, path, item)? {
                let place = format!(" at {} {path:?}", route.method);
                check_responses(&spec, &route, &place)?;
                let base_paths =
                    own_base_paths(route.operation, &place)?.unwrap_or_else(|| of_the_path.clone());
                operations.push(Operation {
                    method: route.method.to_owned(),
                    path: path.clone(),
                    base_paths,
                });
            }
        }
        if operations.is_empty() {
            return Err(SpecError("`paths` has no operation".to_owned()));
        }
        operations.sort_by(|a, b| (&a.path, &a.method).cmp(&(&b.path, &b.method)));
        Ok(Self { spec, operations })
    }

    /// Sorted by path and method.
    #[must_use]
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// An exact status hides its range, and that hides `default`.
    #[must_use]
    pub fn verdict(&self, operation: &Operation, sent: Sent<'_>) -> Verdict<'_> {
        let responses = self.responses(operation);
        let keys =
            [sent.status.to_string(), format!("{}XX", sent.status / 100), "default".to_owned()];
        let by_key = |key: &String| responses.iter().find(|(own, _)| own.eq_ignore_ascii_case(key));
        let Some(&(key, response)) = keys.iter().find_map(by_key) else {
            return Verdict::NoStatus { keys: responses.iter().map(|(key, _)| *key).collect() };
        };
        // One in another file may list anything.
        let Some(response) = response else { return Verdict::Listed { key, code: None } };

        let content = Vec::from_iter(response["content"].as_object().into_iter().flatten());
        let media = match sent.content {
            Content::Type(media_type) => media_for(media_type, &content),
            Content::Untyped if !content.is_empty() => None,
            Content::Untyped | Content::Unknown => Some(&Value::Null),
        };
        let Some(media) = media else {
            return Verdict::NoContent {
                key,
                media_types: content.iter().map(|(name, _)| name.as_str()).collect(),
            };
        };

        let codes = self.codes(response, media);
        let code = sent.code.and_then(|code| codes.names.get(code).copied());
        if sent.code.is_some() && code.is_none() && codes.is_complete {
            return Verdict::NoCode { key, codes: codes.names };
        }
        Verdict::Listed { key, code }
    }

    /// The key of each error response, once for each of its codes if it lists some.
    #[must_use]
    pub fn errors(&self, operation: &Operation) -> BTreeSet<(&str, Option<&str>)> {
        let mut all = BTreeSet::new();
        for (key, response) in self.responses(operation) {
            let response = response.unwrap_or(&Value::Null);
            let content = response["content"].as_object().into_iter().flatten();
            let codes =
                Vec::from_iter(content.flat_map(|(_, media)| written_codes(response, media).names));
            if codes.is_empty() && key.starts_with(['4', '5']) {
                all.insert((key, None));
            }
            all.extend(codes.into_iter().map(|code| (key, Some(code))));
        }
        all
    }

    /// Sorted by key. One that is in another file is `None`.
    fn responses(&self, Operation { method, path, .. }: &Operation) -> Vec<(&str, Option<&Value>)> {
        let item = resolved(&self.spec, &self.spec["paths"][path]).unwrap_or(&Value::Null);
        let operation = item.get(method).unwrap_or(&item["additionalOperations"][method]);
        let all = operation["responses"].as_object().into_iter().flatten();
        let all = all.filter(|(key, _)| !key.starts_with("x-"));
        let mut all =
            Vec::from_iter(all.map(|(key, one)| (key.as_str(), resolved(&self.spec, one))));
        all.sort_by_key(|(key, _)| *key);
        all
    }

    fn codes<'a>(&'a self, response: &'a Value, media: &'a Value) -> Codes<'a> {
        let mut written = written_codes(response, media);
        if written.names.is_empty() {
            return self.codes_in_the_schema(&media["schema"]);
        }
        // That is how a schema of the user's own stands beside ours.
        if media["schema"]["anyOf"].is_array() {
            written.names.extend(self.codes_in_the_schema(&media["schema"]).names);
        }
        written
    }

    /// The strings that the outermost members named `code` are held to.
    fn codes_in_the_schema<'a>(&'a self, schema: &'a Value) -> Codes<'a> {
        let mut level = vec![schema];
        for _ in 0..MAX_CODE_DEPTH {
            let objects = self.with_their_choices(level);
            let members =
                objects.iter().filter_map(|object| object["properties"].as_object()).flatten();
            let (codes, others): (Vec<_>, Vec<_>) = members.partition(|(name, _)| *name == "code");
            if !codes.is_empty() {
                return self.values_of(codes.into_iter().map(|(_, code)| code).collect());
            }
            level = others.into_iter().map(|(_, member)| member).collect();
        }
        Codes::default()
    }

    fn values_of<'a>(&'a self, schemas: Vec<&'a Value>) -> Codes<'a> {
        let mut codes = Codes { names: BTreeSet::new(), is_complete: true };
        for schema in self.with_their_choices(schemas) {
            let values = schema["enum"].as_array().into_iter().flatten().chain(schema.get("const"));
            let values = Vec::from_iter(values.filter_map(Value::as_str));
            codes.is_complete &= !values.is_empty() || choices(schema).next().is_some();
            codes.names.extend(values);
        }
        codes.is_complete &= !codes.names.is_empty();
        codes
    }

    /// Each of `schemas` and of those that they combine, once, however they refer to each other.
    fn with_their_choices<'a>(&'a self, mut schemas: Vec<&'a Value>) -> Vec<&'a Value> {
        let (mut all, mut seen) = (Vec::new(), HashSet::new());
        while let Some(schema) = schemas.pop() {
            let schema = resolved(&self.spec, schema).unwrap_or(&Value::Null);
            if seen.insert(std::ptr::from_ref(schema)) {
                schemas.extend(choices(schema));
                all.push(schema);
            }
        }
        all
    }
}

#[derive(Default)]
struct Codes<'a> {
    names: BTreeSet<&'a str>,
    /// Whether any other code is missing from the spec.
    is_complete: bool,
}

/// Those that apifault has written: each has an example, and a line in the description.
fn written_codes<'a>(response: &'a Value, media: &'a Value) -> Codes<'a> {
    let description = response["description"].as_str().unwrap_or_default();
    let examples = media["examples"].as_object().into_iter().flatten();
    let lines = Vec::from_iter(
        examples.filter_map(|(code, _)| Some((code.as_str(), line_of(code, description)?))),
    );
    Codes {
        is_complete: !lines.is_empty() && !lines.iter().any(|(_, line)| varies(line, "code")),
        names: lines.into_iter().map(|(code, _)| code).collect(),
    }
}

fn choices(schema: &Value) -> impl Iterator<Item = &Value> {
    ["allOf", "anyOf", "oneOf"].into_iter().filter_map(|key| schema[key].as_array()).flatten()
}

/// `text/plain` hides `text/*`, and that hides `*/*`.
fn media_for<'a>(media_type: &str, content: &[(&String, &'a Value)]) -> Option<&'a Value> {
    let range = format!("{}/*", media_type.split('/').next().unwrap_or_default());
    [media_type, &range, "*/*"].into_iter().find_map(|wanted| {
        let is_it = |name: &str| {
            name.split(';').next().is_some_and(|name| name.trim().eq_ignore_ascii_case(wanted))
        };
        content.iter().find(|(name, _)| is_it(name)).map(|(_, media)| *media)
    })
}

/// `None` if `owner` leaves them to what is around it.
fn own_base_paths(owner: &Value, place: &str) -> Result<Option<Arc<BTreeSet<String>>>, SpecError> {
    Ok(Some(base_paths(&owner["servers"], place)?).filter(|all| !all.is_empty()).map(Arc::new))
}

fn check_responses(spec: &Value, route: &Route<'_>, place: &str) -> Result<(), SpecError> {
    let all = route.operation["responses"].as_object().into_iter().flatten();
    for (key, response) in all.filter(|(key, _)| !key.starts_with("x-")) {
        let place = format!("the response {key:?}{place}");
        if let Some(response) =
            follow(spec, response).map_err(|to| leads_nowhere(to, &format!(" in {place}")))?
        {
            object(response, &place)?;
            object(&response["content"], &format!("`content` in {place}"))?;
        }
    }
    Ok(())
}

fn leads_nowhere(reference: &str, place: &str) -> SpecError {
    SpecError(format!("the `$ref` {reference:?}{place} leads nowhere, or in a circle"))
}
