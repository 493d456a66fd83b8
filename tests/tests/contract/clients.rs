//! The generated clients. With `APIFAULT_CLIENTS_FOLDER` set, they are written there, each beside
//! responses to read, for `tests/interop` to run.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use apifault::envelope::{Empty, PlainText};
use apifault::layer::ErrorLayer;
use apifault::reference::Reference;
use apifault::{ApiError, Catalog, Details};
use apifault_tests::scenarios::ShopError;
use bytes::Bytes;
use http::Response;
use serde_json::{Value, json};

/// A response, and the members that a client must read from it.
pub fn sample(response: &Response<Bytes>, expected: Value) -> Value {
    let headers =
        response.headers().iter().map(|(name, value)| (name.as_str(), value.to_str().unwrap()));
    json!({
        "status": response.status().as_u16(),
        "headers": BTreeMap::from_iter(headers),
        "body": str::from_utf8(response.body()).unwrap(),
        "expected": expected,
    })
}

pub fn write_clients(name: &str, reference: &Reference, samples: &[Value]) {
    let Some(folder) = std::env::var_os("APIFAULT_CLIENTS_FOLDER") else { return };
    let (typescript, python) = (reference.to_typescript_client(), reference.to_python());
    for (ending, text) in [("ts", typescript), ("py", python), ("json", json!(samples).to_string())]
    {
        std::fs::write(Path::new(&folder).join(format!("{name}.{ending}")), text).unwrap();
    }
}

#[derive(Debug, serde::Serialize, utoipa::ToSchema)]
enum Size {
    #[serde(rename = "\"\"\" */")]
    Odd,
}

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Awkward {
    /// It ends */ a comment, """ a docstring and \
    #[api(code = "__proto__", type = "class")]
    Proto {
        #[api(detail = "__proto__")]
        first: u8,
        #[api(detail = "\"'\\ */ \u{2028}")]
        second: Option<Vec<Size>>,
        #[api(detail)]
        from: BTreeMap<String, Option<bool>>,
    },
    #[api(code = "constructor", type = "None")]
    Keyword,
    #[api(code = "404", type = "404")]
    Digits,
    #[api(code = "sold_out", type = "sold_out")]
    SoldOut,
    #[api(code = "sold-out", type = "sold-out")]
    SameClass,
    #[api(code = "a\"b'c\\", type = "é")]
    Quoted,
    TimeoutError,
    ResponseError,
    RateLimit,
}

#[test]
#[expect(deprecated, reason = "the clients must mark it")]
fn a_deprecated_code_is_marked_and_a_released_class_keeps_its_name() {
    #[derive(Debug, ApiError)]
    #[api(status = 410)]
    enum Retired {
        #[deprecated]
        Withdrawn,
        RetryClient,
    }

    let reference = Reference::new("Retired", Retired::catalog());
    assert!(reference.to_typescript_client().contains(r#"type DeprecatedCode = "withdrawn";"#));
    let python = reference.to_python();
    assert_eq!(python.matches("\n@_deprecated(").count(), 1);
    assert!(
        python.contains("class RetryClient(ResponseError)")
            && python.contains("class RetryClient_(")
    );
    let samples = [Retired::Withdrawn, Retired::RetryClient]
        .map(|error| sample(&error.to_response(), json!({ "code": error.code() })));
    write_clients("retired", &reference, &samples);
}

fn class_names(catalog: Catalog) -> Vec<String> {
    let python = Reference::new("Errors", catalog).to_python();
    let names = python
        .lines()
        .filter_map(|line| line.strip_prefix("class ")?.strip_suffix("(ResponseError):"));
    names.map(str::to_owned).collect()
}

#[test]
fn any_code_gives_a_class_of_its_own() {
    let expected = "Class None_ Code404 SoldOut SoldOut_sold_2dout Code TimeoutError_ ResponseError_ RateLimit";
    assert_eq!(class_names(Awkward::catalog()).join(" "), expected);

    let from = BTreeMap::from([("a".to_owned(), None)]);
    let errors = [
        Awkward::Proto { first: 1, second: Some(vec![Size::Odd]), from },
        Awkward::Keyword,
        Awkward::Digits,
        Awkward::SoldOut,
        Awkward::SameClass,
        Awkward::Quoted,
        Awkward::TimeoutError,
        Awkward::ResponseError,
        Awkward::RateLimit,
    ];
    let samples = errors.map(|error| {
        let expected = json!({ "code": error.code(), "message": error.message(), "details": Details::of(&error) });
        sample(&error.to_response(), expected)
    });
    write_clients(
        "awkward",
        &Reference::new("coding: rot13 */\n\"\"\"", Awkward::catalog()),
        &samples,
    );
}

#[test]
fn a_later_code_renames_no_class() {
    #[derive(Debug, ApiError)]
    #[api(status = 400)]
    #[expect(dead_code, reason = "only the catalog is used")]
    enum Later {
        #[api(code = "SOLD_OUT", type = "sold_out")]
        Third,
        #[api(code = "later", type = "timeout_error")]
        Reserved,
    }

    let before = class_names(Awkward::catalog());
    let after = class_names(Awkward::catalog().merge(Later::catalog()).unwrap());
    assert_eq!(after[..before.len()], before);
    assert_eq!(after[before.len()..], ["SoldOut_SOLD_5fOUT", "TimeoutError_later"]);
}

#[test]
fn no_class_has_the_name_of_an_export() {
    let python = Reference::new("Nothing", Catalog::default()).to_python();
    let classes = python
        .lines()
        .filter_map(|line| line.trim().strip_prefix("class ")?.split(['(', ':']).next());
    let is_reserved = |name: &&str| !name.starts_with('_') && !name.ends_with("RetryClient");
    let exported: Vec<_> = classes.filter(is_reserved).collect();

    #[derive(Debug, ApiError)]
    #[api(status = 400)]
    #[expect(dead_code, reason = "only the catalog is used")]
    enum Same {
        RateLimitInfo,
        ResponseError,
        Budget,
        Clock,
        RetryEvent,
        RetryPolicy,
        RetryError,
        RequestTimeout,
        RetryTransport,
        AsyncRetryTransport,
        RetryAdapter,
    }
    assert_eq!(
        class_names(Same::catalog()),
        Vec::from_iter(exported.iter().map(|name| format!("{name}_")))
    );
    write_clients("nothing", &Reference::new("Nothing", Catalog::default()), &[]);
}

#[test]
fn without_a_code_a_fixed_message_tells_it() {
    #[derive(Debug, ApiError)]
    #[api(body(problem = message), status = 409)]
    enum Old {
        Taken,
        #[api(envelope = PlainText, message = "404")]
        Text,
        #[api(envelope = Empty)]
        Silent,
    }

    let reference = Reference::new("Old", Old::catalog());
    assert!(
        reference.to_python().contains(r#""taken": _Code(Taken, "taken", 409, "never", "Taken"),"#)
    );
    let samples = [(Old::Taken, Some("taken")), (Old::Text, Some("text")), (Old::Silent, None)];
    let samples =
        samples.map(|(error, code)| sample(&error.to_response(), json!({ "code": code })));
    write_clients("old", &reference, &samples);
    write_clients("shop", &Reference::new("Shop", ShopError::catalog()), &[]);
}

/// The variable belongs to the process, so the test runs itself again as a child.
#[test]
fn a_stale_file_fails_until_it_is_rewritten() {
    const TEXT: &str = "one\ntwo\n";
    if let Some(path) = std::env::var_os("FILE_UNDER_TEST") {
        return apifault::lock::assert_generated(TEXT, path);
    }
    let cases: [(Option<&[u8]>, _, _); 6] = [
        (None, "", Err("does not exist")),
        (Some(b"one\n"), "", Err("is out of date")),
        (Some(b"\xff"), "", Err("is out of date")),
        (Some(b"one\r\ntwo\r\n"), "", Ok("one\r\ntwo\r\n")),
        (None, "update", Ok(TEXT)),
        (Some(b"one\n"), "update", Ok(TEXT)),
    ];
    for (before, mode, expected) in cases {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("errors.py");
        before.inspect(|bytes| std::fs::write(&path, bytes).unwrap());
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.arg("a_stale_file_fails").env("FILE_UNDER_TEST", &path).env("APIFAULT_LOCK", mode);
        let (output, after) = (child.output().unwrap(), std::fs::read(&path).ok());
        assert_eq!(output.status.success(), expected.is_ok());
        assert_eq!(after.as_deref(), expected.map(str::as_bytes).ok().or(before));
        assert!(String::from_utf8_lossy(&output.stdout).contains(expected.err().unwrap_or("ok")));
    }
}

#[test]
fn a_class_changes_its_code_or_its_name_only_with_consent() {
    #[derive(Debug, ApiError)]
    #[api(status = 404, code = "BSE4040")]
    struct NotFound;

    let python = |first: Catalog| {
        Reference::new("Shop", first.merge(ErrorLayer::new().catalog()).unwrap()).to_python()
    };
    let (before, after) = (python(Catalog::default()), python(NotFound::catalog()));
    if let Some(path) = std::env::var_os("FILE_UNDER_TEST") {
        return apifault::lock::assert_generated(&after, path);
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shop.py");
    std::fs::write(&path, before.replace('\n', "\r\n")).unwrap();
    for (mode, is_written) in [("", false), ("update", false), ("accept-breaking", true)] {
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.arg("a_class_changes_its").env("FILE_UNDER_TEST", &path).env("APIFAULT_LOCK", mode);
        let report = String::from_utf8(child.output().unwrap().stdout).unwrap();
        assert_eq!(
            report.contains(r#"`NotFound` was "not_found" and is now "BSE4040""#),
            !is_written
        );
        assert_eq!(std::fs::read_to_string(&path).unwrap() == after, is_written);
    }
}
