//! In every envelope, a response fits the schema of its very code and decodes to what was sent.
//!
//! With `APIFAULT_TYPESCRIPT_FOLDER` set, the bodies are also written there beside their TypeScript
//! module, for `tests/interop` to compile.

mod envelopes;
mod errors;

use std::fmt::Write;

use apifault::client::{Decoder, RemoteError};
use apifault::envelope::*;
use apifault::reference::Reference;
use apifault::{ApiError, Catalog, Details, Embedded, Reply, openapi};
use apifault_tests::seeded;
use bytes::Bytes;
use http::Response;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use self::envelopes::{Generated, keys_beside_flat_details};
use self::errors::{Error, errors};
use crate::clients::{sample, write_clients};

/// Under `oneOf`, a code with typed details cannot pass as the open choice.
struct Spec {
    json: Value,
    compiler: boon::Compiler,
    schemas: boon::Schemas,
}

impl Spec {
    fn of(catalog: &Catalog) -> Self {
        let mut json = json!({ "paths": { "/": { "get": {} } } });
        openapi::add_to_all(&mut json, catalog).unwrap();
        openapi::share(&mut json, catalog).unwrap();
        openapi::use_one_of(&mut json);
        let mut compiler = boon::Compiler::new();
        compiler.add_resource("urn:spec", json.clone()).unwrap();
        Self { json, compiler, schemas: boon::Schemas::new() }
    }

    fn check(&mut self, response: &Response<Bytes>, body: &Value) -> Result<(), String> {
        let status = response.status();
        let media_type = response.headers()["content-type"].to_str().unwrap().replace('/', "~1");
        let at = |key: &str| {
            let at = format!("/paths/~1/get/responses/{key}");
            let shared = self.json.pointer(&at)?["$ref"].as_str().map(|to| to[1..].to_owned());
            Some(format!("{}/content/{media_type}/schema", shared.unwrap_or(at)))
        };
        let at = at(status.as_str()).or_else(|| at(&format!("{}XX", &status.as_str()[..1])));
        let at = format!("urn:spec#{}", at.ok_or("the status is not documented")?);
        let schema = self.compiler.compile(&at, &mut self.schemas).unwrap();
        self.schemas.validate(body, schema).map_err(|error| format!("{error:#}"))
    }
}

fn sends(members: Members, is_it: fn(&Member) -> bool) -> bool {
    members.iter().any(|(_, member)| match member {
        Member::Object(inner) | Member::ObjectInArray(inner) | Member::OptionalObject(inner) => {
            sends(inner, is_it)
        }
        Member::OrNull(inner) => is_it(inner),
        _ => is_it(member) || matches!(member, Member::GrpcDetails),
    })
}

fn assert_read_as_sent<E: Envelope>(error: &Error, read: &RemoteError, body: &Value) {
    let has = |is_it| sends(E::BODY, is_it);
    if has(|member| matches!(member, Member::Code | Member::CodeNumber)) {
        assert_eq!((read.code(), read.retry()), (Some(error.code()), error.retry()), "{body}");
    }
    assert_eq!(read.retry_after(), error.retry().wait(), "{body}");
    assert_eq!(read.message(), Some(&*error.message()), "{body}");
    if has(|member| matches!(member, Member::Type)) {
        assert_eq!(read.error_type(), Some(error.error_type()), "{body}");
    }
    if has(|member| matches!(member, Member::Param)) {
        assert_eq!(read.param(), error.param(), "{body}");
    }
    let mut details = Details::of(error)
        .filter(|_| has(|member| matches!(member, Member::Details | Member::FlatDetails)));
    if let Some(taken) = keys_beside_flat_details(E::BODY) {
        details
            .iter_mut()
            .for_each(|all| all.as_object_mut().unwrap().retain(|key, _| !taken.contains(&&**key)));
        details.take_if(|all| *all == json!({}));
    }
    assert_eq!(read.details(), details.as_ref(), "{body}");
}

/// The same as the Rust client, which `assert_read_as_sent` has checked.
fn what_a_generated_client_reads<E: Envelope>(read: &RemoteError) -> Value {
    let mut members = json!({
        "message": read.message(),
        "details": read.details(),
        "param": read.param(),
        "provider_errors": read.provider_errors(),
        "request_id": read.request_id(),
        "retry_after": read.retry_after().map(|wait| wait.as_millis() as f64 / 1000.0),
    });
    if sends(E::BODY, |member| {
        matches!(member, Member::Code | Member::CodeNumber | Member::GrpcDetails)
    }) {
        members["code"] = read.code().into();
        members["retryable"] = read.retry().is_retryable().into();
    }
    members
}

fn write_typescript(name: &str, catalog: Catalog, bodies: &[Value]) {
    let Some(folder) = std::env::var_os("APIFAULT_TYPESCRIPT_FOLDER") else { return };
    let mut module = Reference::new(name, catalog).to_typescript();
    let place =
        module.lines().find_map(|line| line.strip_prefix("  { path: ")?.split_once(", key"));
    let path = place.map(|(path, _)| serde_json::from_str::<Vec<Value>>(path).unwrap());
    module.push_str("export const body = <T extends ErrorBody>(sent: T) => sent;\n");
    module.push_str("export const error = <T extends ApiError>(sent: T) => sent;\n");
    for body in bodies {
        writeln!(module, "body({body});").unwrap();
        let step = |json: Value, step: &Value| match step.as_str() {
            Some(key) => json[key].clone(),
            None => json[step.as_u64().unwrap() as usize].clone(),
        };
        if let Some(path) = &path {
            writeln!(module, "error({});", path.iter().fold(body.clone(), step)).unwrap();
        }
    }
    std::fs::write(std::path::Path::new(&folder).join(format!("{name}.ts")), module).unwrap();
}

fn assert_all_agree<E: Envelope>(name: &str) {
    let catalog = Error::catalog().in_envelope::<E>();
    let (mut spec, decoder) = (Spec::of(&catalog), Decoder::new().catalog(catalog.clone()));
    let (mut runner, mut bodies, mut samples) =
        (TestRunner::new(seeded(1)), Vec::new(), Vec::new());
    for error in (0..5).flat_map(|_| errors().new_tree(&mut runner).unwrap().current()) {
        let response = Reply::new(&error).envelope::<E>().request_id("req_1").to_response();
        let body = serde_json::from_slice(response.body()).unwrap();
        spec.check(&response, &body).unwrap_or_else(|why| panic!("{name}: {body}: {why}"));
        let read =
            decoder.decode(&response).unwrap_or_else(|| panic!("{name}: {body} is a success"));
        assert_read_as_sent::<E>(&error, &read, &body);
        assert_eq!(read.request_id(), Some("req_1"));
        bodies.push(body);
        let mut sample = sample(&response, what_a_generated_client_reads::<E>(&read));
        sample["embedded"] = json!(Embedded::quiet(&error));
        sample["declared_status"] =
            json!(catalog.get(error.code()).map(|entry| entry.status().as_u16()));
        samples.push(sample);
    }
    write_clients(name, &Reference::new(name, catalog.clone()), &samples);
    write_typescript(name, catalog, &bodies);
}

#[test]
fn in_each_built_in_envelope() {
    macro_rules! each {
        ($($envelope:ident)*) => {$(
            assert_all_agree::<$envelope>(stringify!($envelope));
            let pending = Reply::new(&Error::Packing).envelope::<$envelope>().to_response();
            let without_a_catalog = RemoteError::from_response(&pending).map(|read| read.retry());
            assert_eq!(without_a_catalog, Some(Error::Packing.retry()), stringify!($envelope));
        )*};
    }
    each!(Standard BabySea Beatra Bluefly SuccessFlag Problem OpenAi Anthropic OAuth JsonApi Google);
}

#[test]
fn in_generated_envelopes() {
    macro_rules! each {
        ($($seed:literal)*) => { $(assert_all_agree::<Generated<$seed>>(concat!("seed", $seed));)* };
    }
    each!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24);
}

#[test]
fn the_schema_of_a_code_refuses_other_details() {
    struct Flat;

    impl Envelope for Flat {
        const BODY: Members = &[("code", Member::Code), ("", Member::FlatDetails)];
    }

    let mut spec = Spec::of(&Error::catalog().in_envelope::<Flat>());
    let response = Reply::new(&Error::CodeIsTheStatus).envelope::<Flat>().to_response();
    let plan = json!({ "code": "struct", "name": "free", "seats": 1, "by_shelf": { "7": true } });
    assert_eq!(spec.check(&response, &plan), Ok(()));
    for wrong in
        [json!({ "code": "struct", "name": "free" }), json!({ "code": "map", "shelf": "top" })]
    {
        assert!(spec.check(&response, &wrong).is_err(), "{wrong}");
    }
}
