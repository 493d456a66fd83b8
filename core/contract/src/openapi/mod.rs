//! OpenAPI on plain JSON. `apifault::openapi` has these items and their documentation.

pub(super) mod apply;
pub(super) mod components;
mod corrections;
pub(super) mod inline;
pub(super) mod listed;
pub(super) mod listing;
pub(super) mod merge;
mod narrow;
mod overlap;
pub(super) mod responses;
pub(super) mod route;
mod servers;
pub(super) mod sharing;
mod typed;
pub(super) mod varying;
mod version_3_0;

use std::fmt;

use apifault_runtime::Catalog;
use serde_json::{Map, Value, json};

use self::responses::Inputs;
use self::route::METHODS;

/// The sections of the components that are added to.
const SECTIONS: [&str; 4] = ["schemas", "examples", "headers", "responses"];

/// Adds errors to one operation, merged with what it has at the same status.
///
/// A response that is a `$ref` is left as it is. An operation does not say which version of OpenAPI it is in, so
/// this writes 3.1. In a 3.0 spec, each function that takes the whole spec then corrects that.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// let mut spec = serde_json::json!({ "paths": { "/orders": { "post": {} } } });
/// apifault::openapi::add_to_operation(&mut spec["paths"]["/orders"]["post"], &SoldOut::catalog())?;
/// assert!(spec["paths"]["/orders"]["post"]["responses"]["409"].is_object());
/// # Ok::<(), apifault::openapi::SpecError>(())
/// ```
///
/// # Errors
///
/// If `operation` or its `responses` is not an object, as when a look-up by path has found nothing.
pub fn add_to_operation(operation: &mut Value, catalog: &Catalog) -> Result<(), SpecError> {
    add(responses_of(operation, "")?, &responses::by_status(catalog));
    Ok(())
}

/// Adds the errors that all routes have in common, as [`add_to_operation`] does.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// let mut spec = serde_json::json!({ "paths": { "/orders": { "post": {} } } });
/// apifault::openapi::add_to_all(&mut spec, &SoldOut::catalog())?;
/// assert!(spec["paths"]["/orders"]["post"]["responses"]["409"].is_object());
/// # Ok::<(), apifault::openapi::SpecError>(())
/// ```
///
/// # Errors
///
/// If a part of `spec` that must be an object is not one. No error has then been added.
pub fn add_to_all(spec: &mut Value, catalog: &Catalog) -> Result<(), SpecError> {
    let common = by_status_for(spec, catalog);
    all_responses(spec)?.into_iter().for_each(|responses| add(responses, &common));
    follow_the_version(spec)
}

/// Adds to each operation those of a layer's codes that it can really answer with.
///
/// Give it `ErrorLayer::catalog()`, which has a code for every error status. An operation with a
/// body gets 400, 413, 415 and 422. One that lists parameters, or has a `{…}` in its path, gets
/// 400 and 404. Each gets 500.
///
/// ```
/// # use serde_json::json;
/// # #[derive(Debug, apifault::ApiError)]
/// # enum Layer { #[api(status = 415)] A, #[api(status = 418)] B, #[api(status = 500)] C }
/// # let catalog = <Layer as apifault::ApiError>::catalog();
/// let mut spec = json!({ "paths": { "/orders": { "get": {}, "post": { "requestBody": { "content": {} } } } } });
/// apifault::openapi::add_rejections(&mut spec, &catalog)?;
/// assert!(spec["paths"]["/orders"]["post"]["responses"]["415"].is_object());
/// assert!(spec["paths"]["/orders"]["get"]["responses"]["415"].is_null());
/// # Ok::<(), apifault::openapi::SpecError>(())
/// ```
///
/// # Errors
///
/// As [`add_to_all`].
pub fn add_rejections(spec: &mut Value, catalog: &Catalog) -> Result<(), SpecError> {
    let all = by_status_for(spec, catalog);
    for Operation { responses, inputs } in operations(spec)? {
        add(responses, &responses::rejections(&all, inputs));
    }
    follow_the_version(spec)
}

/// Adds a component schema that lists today's codes, so that a generated client has a type for them.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// let mut spec = serde_json::json!({ "paths": { "/orders": { "post": {} } } });
/// apifault::openapi::add_code_schema(&mut spec, "ErrorCode", &SoldOut::catalog())?;
/// assert_eq!(spec["components"]["schemas"]["ErrorCode"]["enum"][0], "sold_out");
/// # Ok::<(), apifault::openapi::SpecError>(())
/// ```
///
/// # Errors
///
/// As [`add_to_all`].
pub fn add_code_schema(spec: &mut Value, name: &str, catalog: &Catalog) -> Result<(), SpecError> {
    section(spec, "schemas")?.insert(name.to_owned(), responses::codes_schema(catalog));
    Ok(())
}

/// Types the details of each code in `catalog`, and moves the schemas, examples, headers and
/// repeated responses of those codes to the components. Call it last, with all the codes.
///
/// Every error response then refers to `ErrorBody`, or to `ApiError` if the code is at the body's top level. `ApiError`
/// is `anyOf` a schema for each code with details, and `OtherApiError`, which takes any code. Its discriminator maps
/// today's codes, unless one comes from a field. `apply` does this job and more, from a contract.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// let mut spec = serde_json::json!({ "paths": { "/orders": { "post": {} } } });
/// apifault::openapi::add_to_all(&mut spec, &SoldOut::catalog())?;
/// apifault::openapi::share(&mut spec, &SoldOut::catalog())?;
/// assert!(spec["components"]["schemas"]["ApiError"].is_object());
/// # Ok::<(), apifault::openapi::SpecError>(())
/// ```
///
/// # Errors
///
/// As [`add_to_all`].
pub fn share(spec: &mut Value, catalog: &Catalog) -> Result<(), SpecError> {
    let existing = components::Components::of(spec);
    let mut trial = json!({ "components": spec["components"] });
    for name in SECTIONS {
        section(&mut trial, name)?;
    }
    follow_the_version(spec)?;
    all_responses(spec)?.into_iter().for_each(repeat_varying);
    let responses = all_responses(spec)?.into_iter().flatten();
    let responses = responses.map(|(status, response)| (status.clone(), response)).collect();
    for (name, added) in
        sharing::share(responses, existing, catalog, |json| Some(json.clone())).added
    {
        section(spec, name)?.extend(added);
    }
    Ok(())
}

/// Turns the union of errors that [`share`] has written from an `anyOf` into a `oneOf`.
///
/// openapi-typescript and openapi-generator's typescript-fetch need this form. Its Java clients
/// that use Jackson need the other. For utoipa or aide, call this on the spec as JSON. What `apply` writes
/// needs no such step.
///
/// ```
/// # use apifault::{ApiError, openapi};
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 402)]
/// # struct NoCredit(#[api(detail = "needed")] u16);
/// # let mut spec = serde_json::json!({ "paths": { "/a": { "get": {} } } });
/// # openapi::add_to_all(&mut spec, &NoCredit::catalog())?;
/// openapi::share(&mut spec, &NoCredit::catalog())?;
/// openapi::use_one_of(&mut spec);
/// assert!(spec["components"]["schemas"]["ApiError"]["oneOf"].is_array());
/// # Ok::<(), openapi::SpecError>(())
/// ```
pub fn use_one_of(spec: &mut Value) {
    if let Some(Value::Object(schemas)) = spec.pointer_mut("/components/schemas") {
        typed::use_one_of(schemas);
    }
}

/// A spec that cannot be read or added to, most often because a part of it is not a JSON object.
///
/// ```
/// # use apifault::ApiError;
/// # #[derive(Debug, ApiError)]
/// # #[api(status = 409)]
/// # struct SoldOut;
/// let mut spec = serde_json::json!({ "paths": {} });
/// let misspelt = &mut spec["paths"]["/ordres"]["post"];
/// assert!(apifault::openapi::add_to_operation(misspelt, &SoldOut::catalog()).is_err());
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SpecError(String);

impl SpecError {
    fn not_an_object(part: &str) -> Self {
        Self(format!("{part} is not a JSON object"))
    }
}

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SpecError {}

type Object = Map<String, Value>;

fn add(responses: &mut Object, new: &responses::ByStatus) {
    merge_all(responses, new);
    repeat_varying(responses);
}

fn repeat_varying(responses: &mut Object) {
    let hidden = varying::hidden_in(responses.keys().cloned(), |key| responses.get(key).cloned());
    merge_all(responses, &hidden);
}

fn merge_all(responses: &mut Object, new: &responses::ByStatus) {
    for (status, new) in new {
        let known = responses.entry(status.to_string()).or_insert_with(|| json!({}));
        if known.get("$ref").is_none() {
            merge::merge(known, new);
        }
    }
}

fn object_mut<'a>(value: &'a mut Value, name: &str) -> Result<&'a mut Object, SpecError> {
    value.as_object_mut().ok_or_else(|| SpecError::not_an_object(name))
}

/// The member, which is made if it is missing.
fn inner<'a>(outer: &'a mut Object, key: &str) -> Result<&'a mut Object, SpecError> {
    let value = outer.entry(key).or_insert(Value::Null);
    if value.is_null() {
        *value = json!({});
    }
    object_mut(value, &format!("`{key}`"))
}

fn section<'a>(spec: &'a mut Value, name: &str) -> Result<&'a mut Object, SpecError> {
    inner(inner(object_mut(spec, "the spec")?, "components")?, name)
}

/// `place` follows the name of a part in an error.
fn responses_of<'a>(operation: &'a mut Value, place: &str) -> Result<&'a mut Object, SpecError> {
    inner(object_mut(operation, &format!("the operation{place}"))?, "responses")
        .map_err(|_| SpecError::not_an_object(&format!("`responses`{place}")))
}

fn by_status_for(spec: &Value, catalog: &Catalog) -> responses::ByStatus {
    let mut all = responses::by_status(catalog);
    if version_3_0::says_3_0(spec) {
        all.values_mut().for_each(version_3_0::rewrite_response);
    }
    all
}

/// Corrects what [`add_to_operation`] has written into a 3.0 spec.
fn follow_the_version(spec: &mut Value) -> Result<(), SpecError> {
    if version_3_0::says_3_0(spec) {
        let all = all_responses(spec)?.into_iter().flat_map(Map::values_mut);
        all.filter(|one| listed::has_codes(one)).for_each(version_3_0::rewrite_response);
    }
    Ok(())
}

struct Operation<'a> {
    responses: &'a mut Object,
    inputs: Inputs<'a>,
}

fn operations(spec: &mut Value) -> Result<Vec<Operation<'_>>, SpecError> {
    let lists_parameters =
        |item: &Value| item["parameters"].as_array().is_some_and(|all| !all.is_empty());
    let mut all = Vec::new();
    let paths = inner(object_mut(spec, "the spec")?, "paths")?;
    for (path, item) in paths.iter_mut().filter(|(path, _)| !path.starts_with("x-")) {
        let path_lists_parameters = lists_parameters(item);
        for (method, operation) in object_mut(item, &format!("the path {path:?}"))? {
            if METHODS.contains(&&**method) {
                let place = format!(" at {method} {path:?}");
                all.push(Operation {
                    inputs: Inputs {
                        path,
                        has_body: operation["requestBody"].is_object(),
                        lists_parameters: path_lists_parameters || lists_parameters(operation),
                    },
                    responses: responses_of(operation, &place)?,
                });
            }
        }
    }
    Ok(all)
}

fn all_responses(spec: &mut Value) -> Result<Vec<&mut Object>, SpecError> {
    Ok(operations(spec)?.into_iter().map(|operation| operation.responses).collect())
}
