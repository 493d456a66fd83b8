//! The enum of codes, and what is documented when variants share a code.

use apifault::catalog::{Code as _, HasCodes};
use apifault::envelope::{Envelope, Member, Members, OAuth, OpenAi};
use apifault::reference::Reference;
use apifault::{ApiError, Catalog};
use serde_json::{Value, json};

#[derive(Debug, ApiError)]
#[api(codes = UserCode, status = 404)]
enum UserError {
    /// No such user.
    NotFound,
}

#[derive(Debug, ApiError)]
#[api(codes = OrderCode, status = 404)]
enum OrderError {
    /// No such order.
    NotFound,
    #[api(status = 502)]
    Passed(#[api(status)] u16, #[api(code)] &'static str),
}

#[derive(Debug, ApiError)]
#[api(status = 401)]
struct SignedOut;

#[derive(Debug, ApiError)]
#[api(codes = Code, codes_derive(FromStr, Serialize, serde::Deserialize))]
enum Error {
    #[api(transparent)]
    User(UserError),
    #[api(transparent)]
    Order(OrderError),
    Auth(#[api(transparent)] SignedOut, #[api(header = "x-realm")] &'static str),
    #[api(status = 400)]
    Bad,
    #[api(same_as = Bad, envelope = OAuth, header("x-why", "grant"))]
    BadGrant,
}

fn responses(catalog: &Catalog) -> Value {
    json!(apifault::utoipa::responses(catalog))
}

#[test]
fn a_code_is_listed_parsed_serialized_and_found_from_a_value() {
    let all = Code::all();
    assert_eq!(json!(all), json!(["bad", "not_found", "passed", "signed_out"]));
    assert_eq!(serde_json::from_value::<Vec<Code>>(json!(all)).unwrap(), all);
    assert_eq!("passed".parse(), Ok(Code::Order(OrderCode::Passed)));
    assert_eq!("new".parse::<Code>().unwrap_err().to_string(), r#"unknown error code "new""#);
    assert!(serde_json::from_value::<Code>(json!("new")).is_err());

    assert_eq!([Error::Bad.as_code(), Error::BadGrant.as_code()], [Some(Code::Bad); 2]);
    assert_eq!(Error::User(UserError::NotFound).as_code(), Some(Code::User(UserCode::NotFound)));
    assert_eq!(
        Error::Order(OrderError::NotFound).as_code(),
        Some(Code::Order(OrderCode::NotFound))
    );
    assert_eq!(Error::Auth(SignedOut, "").as_code().unwrap().as_str(), "signed_out");
    assert_eq!(Error::Order(OrderError::Passed(409, "foreign")).as_code(), None);
}

#[test]
fn a_route_has_the_description_of_the_type_that_it_names() {
    let (user, order) = (Code::User(UserCode::NotFound), Code::Order(OrderCode::NotFound));
    let merged = UserError::catalog().merge(OrderError::catalog()).unwrap();
    for catalog in [Error::catalog(), merged] {
        let described =
            |codes: &[Code]| responses(&catalog.only(codes))["404"]["description"].take();
        assert_eq!(described(&[order]), "- `not_found`: No such order.");
        assert_eq!(described(&[user]), "- `not_found`: No such user.");
        assert_eq!(
            described(&[order, user]),
            "- `not_found`: No such order.\n- `not_found`: No such user."
        );
        assert_eq!(catalog.only(&[order, user]).len(), 1);
    }
    assert_eq!(OrderError::NotFound.message(), "No such order.");
}

#[test]
fn the_reference_has_one_entry_with_each_description_and_says_what_varies() {
    let reference = Reference::new("Shop", Error::catalog());
    let (markdown, html) = (reference.to_markdown(), reference.to_html());
    assert!(markdown.contains("| 404 | no | No such user.<br>No such order. |"));
    assert!(markdown.contains("| 502 | no | Passed (The status and code may vary.) |"));
    assert!(html.contains("<p>No such user.</p>\n<p>No such order.</p>"));
    assert!(html.contains("<p>The status and code may vary.</p>"));
    assert_eq!(html.matches(r#"id="not_found""#).count(), 1);

    let errors = serde_json::from_str::<Value>(&reference.to_json()).unwrap()["errors"].take();
    assert_eq!(errors[1]["other_descriptions"], json!(["No such order."]));
    assert_eq!(
        (&errors[2]["varying"], errors[0].get("varying")),
        (&json!(["status", "code"]), None)
    );
}

#[test]
fn openapi_has_the_shapes_and_headers_of_every_variant_with_the_code() {
    let responses = responses(&Error::catalog());
    assert_eq!(
        responses["400"]["description"],
        "- `bad`: Bad\n- `passed` (status and code may vary): Passed"
    );
    let shapes = &responses["400"]["content"]["application/json"]["schema"]["anyOf"];
    assert_eq!(
        [&shapes[0]["required"], &shapes[1]["required"]],
        [&json!(["error"]), &json!(["error", "error_description"])]
    );
    assert!(responses["400"]["headers"]["x-why"].is_object());
    assert!(responses["401"]["headers"]["x-realm"].is_object());
    assert_eq!(responses["502"]["description"], "- `passed` (status and code may vary): Passed");
}

#[test]
fn both_libraries_keep_the_schema_of_every_member() {
    struct Everything;

    impl Envelope for Everything {
        const BODY: Members = &[
            ("openai", Member::Object(OpenAi::BODY)),
            ("list", Member::Array(&[Member::Null, Member::Number(3), Member::Detail("a")])),
            ("empty", Member::Array(&[])),
            ("ignored", Member::FlatDetails),
            ("maybe", Member::OptionalObject(&[("wait", Member::RetryAfterMs)])),
            ("code", Member::CodeNumber),
        ];
    }

    let catalog = SignedOut::catalog().in_envelope::<Everything>();
    let mut operation = aide::openapi::Operation::default();
    apifault::aide::add_to_operation(&mut operation, &catalog);
    for responses in [responses(&catalog), json!(operation)["responses"].take()] {
        let schema = &responses["401"]["content"]["application/json"]["schema"];
        assert_eq!(schema["required"], json!(["openai", "list", "empty", "code"]));
        let members = &schema["properties"];
        assert_eq!(apifault_tests::keys(members), ["code", "empty", "list", "maybe", "openai"]);
        assert_eq!(members["list"]["items"]["anyOf"][1]["enum"], json!([3]));
        let param = &members["openai"]["properties"]["error"]["properties"]["param"];
        assert_eq!(param["anyOf"][1], json!({ "type": "null" }));
    }
}

#[test]
fn plain_text_is_documented_as_text() {
    struct Plain;

    impl Envelope for Plain {
        const BODY: Members = &[];
        const CONTENT_TYPE: &str = "text/plain";
        const PLAIN_TEXT: bool = true;
    }

    let catalog = UserError::catalog().in_envelope::<Plain>();
    let content = responses(&catalog)["404"]["content"]["text/plain"].take();
    assert_eq!(content["schema"]["type"], "string");
    assert_eq!(content["examples"]["not_found"]["value"], "No such user.");
    assert!(Reference::new("Users", catalog).to_html().contains("<pre>No such user.</pre>"));
}

#[test]
fn a_type_that_is_nested_twice_has_both_shapes() {
    #[derive(Debug, ApiError)]
    #[expect(dead_code, reason = "only the catalog is used")]
    enum Twice {
        #[api(transparent)]
        Plain(SignedOut),
        #[api(transparent, envelope = OAuth)]
        Shaped(SignedOut),
    }
    let schema =
        responses(&Twice::catalog())["401"]["content"]["application/json"]["schema"].take();
    assert_eq!((Twice::catalog().len(), schema["anyOf"].as_array().unwrap().len()), (1, 2));
}
