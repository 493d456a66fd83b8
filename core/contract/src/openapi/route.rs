//! The operations of a spec, and what each takes.

use serde_json::Value;

use super::{Object, SpecError};
use crate::terms::Occurs;

/// The keys of a path item's operations, in the order in which OpenAPI lists them.
pub const METHODS: [&str; 9] =
    ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];

/// A chain of references that is longer has a cycle in it.
const MAX_REFERENCES: usize = 64;

pub(super) struct Route<'a> {
    pub(super) path: &'a str,
    /// The operation's key in its path item, or in that item's `additionalOperations`.
    pub(super) method: &'a str,
    spec: &'a Value,
    item: &'a Value,
    pub(super) operation: &'a Value,
}

/// `None` for a value that is missing.
pub(super) fn object<'a>(value: &'a Value, name: &str) -> Result<Option<&'a Object>, SpecError> {
    match value {
        Value::Object(members) => Ok(Some(members)),
        Value::Null => Ok(None),
        _ => Err(SpecError::not_an_object(name)),
    }
}

/// What `value` stands for, if it is a `$ref`. `None` if that leads out of the spec, or nowhere.
pub(super) fn resolved<'a>(spec: &'a Value, value: &'a Value) -> Option<&'a Value> {
    follow(spec, value).ok()?
}

/// `None` if a `$ref` leads to another file. The error is one that leads nowhere, or in a circle.
pub(super) fn follow<'a>(
    spec: &'a Value,
    mut value: &'a Value,
) -> Result<Option<&'a Value>, &'a str> {
    for _ in 0..MAX_REFERENCES {
        let Some(reference) = value["$ref"].as_str() else { return Ok(Some(value)) };
        let Some(pointer) = reference.strip_prefix('#') else { return Ok(None) };
        // A reference is a URI, in which a path's braces are encoded.
        value = spec.pointer(&pointer.replace("%7B", "{").replace("%7D", "}")).ok_or(reference)?;
    }
    Err(value["$ref"].as_str().unwrap_or_default())
}

/// Refuses what is not an OpenAPI 3 document at all.
pub(super) fn check_the_version(spec: &Value) -> Result<(), SpecError> {
    if !spec.is_object() {
        return Err(SpecError::not_an_object("the spec"));
    }
    if spec.get("swagger").is_some() {
        return Err(SpecError("the spec is Swagger 2; write it as OpenAPI 3".to_owned()));
    }
    Ok(())
}

/// Each path with its item.
pub(super) fn paths(spec: &Value) -> Result<impl Iterator<Item = (&String, &Value)>, SpecError> {
    let all = object(&spec["paths"], "`paths`")?.into_iter().flatten();
    Ok(all.filter(|(path, _)| !path.starts_with("x-")))
}

pub(super) fn routes_at<'a>(
    spec: &'a Value,
    path: &'a str,
    item: &'a Value,
) -> Result<Vec<Route<'a>>, SpecError> {
    let members = object(item, &format!("the path {path:?}"))?.into_iter().flatten();
    let usual = members.filter(|(key, _)| METHODS.contains(&key.as_str()));
    let all = usual.chain(item["additionalOperations"].as_object().into_iter().flatten());
    all.map(|(method, operation)| {
        if !operation.is_object() {
            return Err(SpecError::not_an_object(&format!("the operation at {method} {path:?}")));
        }
        object(&operation["responses"], &format!("`responses` at {method} {path:?}"))?;
        Ok(Route { path, method, spec, item, operation })
    })
    .collect()
}

impl<'a> Route<'a> {
    /// Each by its key. One that is a `$ref` which cannot be followed is `None`.
    pub(super) fn responses(&self) -> impl Iterator<Item = (&'a str, Option<&'a Value>)> {
        let all = self.operation["responses"].as_object().into_iter().flatten();
        all.map(|(key, response)| (key.as_str(), resolved(self.spec, response)))
    }

    /// The operation's own `security` replaces the spec's. An empty requirement lets anyone in.
    pub(super) fn needs_credentials(&self) -> bool {
        let ways = self.operation["security"].as_array().or(self.spec["security"].as_array());
        let names_a_scheme = |way: &Value| way.as_object().is_some_and(|way| !way.is_empty());
        ways.is_some_and(|ways| !ways.is_empty() && ways.iter().all(names_a_scheme))
    }

    pub(super) fn can_have(&self, failure: Occurs) -> bool {
        let body = &self.operation["requestBody"];
        match failure {
            Occurs::Anywhere => true,
            Occurs::OffTheRoutes => false,
            Occurs::WithABody => body.is_object(),
            Occurs::WithAParsedBody => body.is_object() && self.may_be_parsed(body),
            // A spec may list no parameter for a `Path<u64>`, but the path shows it.
            Occurs::WithAParameter("path") => self.path.contains('{'),
            Occurs::WithAParameter(place) => self.places_of_parameters().any(|own| own == place),
        }
    }

    fn may_be_parsed(&self, body: &Value) -> bool {
        let is_parsed = |media: &String| media.contains("json") || media.contains("urlencoded");
        let content = resolved(self.spec, body).and_then(|body| body["content"].as_object());
        content.is_none_or(|content| content.is_empty() || content.keys().any(is_parsed))
    }

    fn places_of_parameters(&self) -> impl Iterator<Item = &str> {
        let all = [self.item, self.operation].map(|owner| owner["parameters"].as_array());
        all.into_iter().flatten().flatten().map(|parameter| {
            match resolved(self.spec, parameter).and_then(|parameter| parameter["in"].as_str()) {
                Some("path") => "path",
                Some("header" | "cookie") => "header",
                _ => "query",
            }
        })
    }
}
