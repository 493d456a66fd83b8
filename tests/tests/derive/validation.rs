use std::collections::BTreeMap;

use apifault::validation::Violations;
use serde::Deserialize;
use serde_json::json;

fn pointers(violations: &Violations) -> Vec<&str> {
    violations.as_slice().iter().map(|violation| violation.pointer().as_str()).collect()
}

#[test]
fn a_validator_report_has_pointers_and_no_values() {
    use validator::{Validate, ValidationError};

    #[derive(Validate)]
    #[validate(schema(function = never, skip_on_field_errors = false))]
    struct Form {
        #[validate(must_match(other = "repeat"), length(min = 10))]
        password: String,
        repeat: String,
        #[validate(nested)]
        rows: Vec<Vec<Cell>>,
    }

    #[derive(Validate)]
    struct Cell {
        #[validate(range(max = 9))]
        r#type: u32,
    }

    fn never(_: &Form) -> Result<(), ValidationError> {
        Err(ValidationError::new("whole").with_message("is wrong as a whole".into()))
    }

    let rows = vec![vec![], vec![Cell { r#type: 1 }, Cell { r#type: 31337 }]];
    let form = Form { password: "hunter2".into(), repeat: "hunter3".into(), rows };
    let violations = Violations::from(form.validate().unwrap_err());
    assert_eq!(pointers(&violations), ["", "/password", "/password", "/rows/1/1/type"]);
    let text = json!(violations).to_string();
    assert!(!text.contains("hunter") && !text.contains("31337"), "{text}");
    assert_eq!(
        json!(violations)[3],
        json!({ "pointer": "/rows/1/1/type", "code": "range", "message": "must be at most 9" })
    );
}

#[test]
fn a_garde_report_has_pointers_and_no_values() {
    use garde::Validate;

    #[derive(Validate)]
    struct Form {
        #[garde(dive)]
        rows: Vec<Vec<Cell>>,
        #[garde(dive)]
        named: BTreeMap<String, Option<Cell>>,
    }

    #[derive(Validate)]
    struct Cell {
        #[garde(range(max = 9))]
        r#type: u32,
    }

    let bad = || Cell { r#type: 31337 };
    let form =
        Form { rows: vec![vec![], vec![bad()]], named: [("a.b/c".to_owned(), Some(bad()))].into() };
    let violations = Violations::from(form.validate().unwrap_err());
    assert_eq!(pointers(&violations), ["/named/a.b~1c/type", "/rows/1/0/type"]);
    assert!(!json!(violations).to_string().contains("31337"));
}

#[test]
fn a_json_error_is_traced_to_its_field() {
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    #[expect(dead_code, reason = "it is only deserialized")]
    struct Item {
        id: u8,
        tags: Option<BTreeMap<String, Vec<bool>>>,
    }

    let cases = [
        (r#"[{"id":1},{"id":"hunter2"}]"#, "/1/id: expected u8"),
        (r#"[{"id":31337}]"#, "/0/id: expected u8"),
        (r#"[{"id":[1]}]"#, "/0/id: expected u8"),
        (r#"[{"id":"a, expected hunter2 at line 1 column 1"}]"#, "/0/id: expected u8"),
        (r#"[{"id":1},{},{"id":2}]"#, "/1/id: is required"),
        (r#"[{"id":1,"extra":0}]"#, "/0/extra: is not a known field"),
        (
            "[\r\n {\"id\": 1,\n  \"tags\": {\"é\\\"]/\": [true,\n 0]}}]",
            "/0/tags/é\"]~1/1: expected a boolean",
        ),
        ("7", "expected a sequence"),
    ];
    for (body, expected) in cases {
        let error = serde_json::from_str::<Vec<Item>>(body).unwrap_err();
        assert_eq!(Violations::from_json_error(&error, body.as_bytes()).to_string(), expected);
    }
}

#[test]
fn an_item_that_is_refused_once_whole_is_the_one_named() {
    #[derive(Debug, Deserialize)]
    #[serde(try_from = "String")]
    struct Email;

    impl TryFrom<String> for Email {
        type Error = String;

        fn try_from(text: String) -> Result<Self, String> {
            if text.contains('@') { Ok(Self) } else { Err(format!("{text} is no address")) }
        }
    }

    let body = r#"["a@b", "hunter2", "c@d"]"#;
    let error = serde_json::from_str::<Vec<Email>>(body).unwrap_err();
    assert_eq!(
        Violations::from_json_error(&error, body.as_bytes()).to_string(),
        "/1: is not valid"
    );
}
