//! The stored formats that have details and the envelope.

#![expect(dead_code, reason = "only the catalogs are used")]

use apifault::envelope::{Envelope, Member, Members, Problem};
use apifault::layer::ErrorLayer;
use apifault::lock::LockErrorKind::{Breaking, Damaged, Outdated};
use apifault::lock::Mode::{AcceptBreaking, Update, Verify};
use apifault::{ApiError, Catalog};

use crate::lock::{self, EVERY_MODE, FORMAT_1, File, without_lines};

const FORMAT_2: &str = include_str!("../../data/format-2.lock");
const FORMAT_3: &str = include_str!("../../data/format-3.lock");

struct Usual;

impl Envelope for Usual {
    const BODY: Members = &[
        ("ok", Member::Bool(false)),
        ("error", Member::Object(&[("code", Member::Code), ("details", Member::Details)])),
    ];
}

struct Odd;

impl Envelope for Odd {
    const BODY: Members = &[
        ("v", Member::Text("1")),
        ("errors", Member::Array(&[Member::CodeNumber])),
        ("why", Member::OrNull(&Member::Detail("why"))),
        ("", Member::FlatDetails),
    ];
}

#[derive(Debug, serde::Serialize, utoipa::ToSchema)]
struct Plan(u32);

#[derive(Debug, ApiError)]
#[api(envelope = Usual)]
enum Published {
    #[api(status = 503, retryable, help = "Help is not locked.", header("x-queue", "main"))]
    Busy(#[api(status)] u16),
    #[api(status = 400, envelope = Odd)]
    Denied(#[api(details)] Option<String>),
    #[api(status = 402)]
    NoCredit {
        #[api(detail)]
        needed: u32,
        #[api(detail = "a/é")]
        names: Option<Vec<Option<String>>>,
        #[api(detail)]
        plan: Plan,
    },
}

#[test]
fn format_2_passes_as_it_is_and_is_migrated_with_its_comments_and_retired_codes() {
    let file = File::with(FORMAT_2);
    file.passes(&Published::catalog(), Verify);
    assert_eq!(file.text(), FORMAT_2);
    file.passes(&Published::catalog(), Update);
    assert_eq!(file.text(), FORMAT_3);
}

#[test]
fn format_3_is_read_and_written() {
    File::with(FORMAT_3).passes(&Published::catalog(), Verify);
    for code in ["busy", "denied", "no_credit"] {
        let file = File::with(without_lines(FORMAT_3, code));
        file.passes(&Published::catalog(), Update);
        assert_eq!(file.text(), FORMAT_3);
    }
}

#[test]
fn format_2_may_hold_a_flat_detail_that_was_never_sent() {
    #[derive(Debug, ApiError)]
    #[api(status = 400)]
    struct Denied(#[api(detail = "v")] Vec<u8>);

    let envelope = FORMAT_2.lines().find_map(|line| line.split_once(r#"string"}, "#)).unwrap().1;
    let code = r#""code": "denied", "status": 400, "type": "denied", "retry": "never""#;
    let text = format!(
        "apifault-lock 2\n{{{code}, \"details\": {{\"/v\": \"list<integer>\"}}, {envelope}\nend\n"
    );
    File::with(text).passes(&Denied::catalog().in_envelope::<Odd>(), Verify);
}

#[test]
fn format_2_may_call_a_bare_message_json() {
    struct Bare;

    impl Envelope for Bare {
        const BODY: Members = &[];
        const PLAIN_TEXT: bool = true;
    }

    #[derive(Debug, ApiError)]
    #[api(envelope = Bare, status = 400)]
    struct Denied;

    let lines = [
        r#"{"envelope": {"body": "message", "content-type": "application/json"}}"#,
        r#"{"code": "denied", "status": 400, "type": "denied", "retry": "never"}"#,
    ];
    let file = |format| File::with(format!("apifault-lock {format}\n{}\nend\n", lines.join("\n")));
    file(2).passes(&Denied::catalog(), Verify);
    file(3).fails(&Denied::catalog(), &[Verify], Breaking, "content-type was application/json");
}

#[test]
fn removing_renaming_or_retyping_breaks() {
    for (now, before, words) in [
        (
            r#""/needed""#,
            r#""/required""#,
            "details /required is gone, details /needed is new: u32",
        ),
        (
            r#""/needed": "integer""#,
            r#""/needed": "string""#,
            "details /needed was string and is now u32",
        ),
        ("optional string", "string", "details was string and is now optional string"),
        (r#""/ok""#, r#""/success""#, r#"changed: "busy" and 1 more (envelope /success is gone"#),
        ("application/json", "text/json", "envelope content-type was text/json"),
        (r#""always""#, r#""always", "grpc": "UNAVAILABLE""#, "gRPC code is gone"),
    ] {
        let file = File::with(FORMAT_2.replace(now, before));
        file.fails(&Published::catalog(), &[Verify, Update], Breaking, words);
        file.passes(&Published::catalog(), AcceptBreaking);
        file.passes(&Published::catalog(), Verify);
    }
}

#[test]
fn adding_asks_for_an_update() {
    for (now, before, words) in [
        (r#", "/plan": "any""#, "", r#"extended: "no_credit" (details /plan is new: own u8..u32)"#),
        (r#""/needed": "integer""#, r#""/needed": "optional integer""#, "is now u32"),
        (r#", "/ok": "false""#, "", "envelope /ok is new: false"),
    ] {
        let file = File::with(FORMAT_2.replace(now, before));
        file.fails(&Published::catalog(), &[Verify], Outdated, words);
        file.passes(&Published::catalog(), Update);
        file.passes(&Published::catalog(), Verify);
    }
}

#[test]
fn a_retired_code_cannot_return_with_other_details() {
    #[derive(Debug, ApiError)]
    #[api(status = 410)]
    struct Legacy(#[api(detail = "since")] String);

    let catalog = Published::catalog().merge(Legacy::catalog()).unwrap();
    File::with(FORMAT_2).fails(
        &catalog,
        &EVERY_MODE,
        Breaking,
        "/since was integer and is now string",
    );
}

#[test]
fn format_1_locks_only_what_it_has_recorded() {
    let file = File::with(
        r#"apifault-lock 1
        {"code": "busy", "status": 503, "type": "busy", "retry": "always"}
        {"code": "denied", "status": 400, "type": "denied", "retry": "never"}
        {"code": "no_credit", "status": 402, "type": "no_credit", "retry": "never"}
        end"#,
    );
    let changed = Published::catalog().in_envelope::<Problem>();
    file.passes(&changed, Verify);
    file.passes(&Published::catalog(), Update);
    file.fails(&changed, &[Verify], Breaking, "envelope /error is gone");
}

#[test]
fn damage_to_the_new_parts_is_named() {
    for (text, words) in [
        (without_lines(FORMAT_2, r#"{"envelope""#), "it has no `envelope` line"),
        (FORMAT_2.replace("end\n", "{\"envelope\": {}}\nend\n"), "line 11 has the envelope again"),
        (FORMAT_2.replace(r#""any""#, "1"), "line 10 has no valid `details`"),
        (FORMAT_2.replace(r#""NOT_FOUND""#, "5"), "line 9 has no valid `grpc`"),
        (FORMAT_3.replace("u32", "u"), "has no valid `details`"),
        (FORMAT_3.replace(r#"["status"]"#, "1"), "line 6 has no valid `varying`"),
        (FORMAT_3.replace("lock 3", "lock 2"), "line 6 has the unknown member"),
        (FORMAT_2.replace("lock 2", "lock 1"), "line 5 has no valid `status`"),
    ] {
        File::with(text).fails(&Published::catalog(), &EVERY_MODE, Damaged, words);
    }
}

#[test]
fn a_second_shape_for_a_code_breaks_and_a_detail_that_is_never_sent_is_not_locked() {
    #[derive(Debug, ApiError)]
    #[api(envelope = Usual)]
    enum Twice {
        #[api(transparent)]
        AsBefore(Published),
        #[api(transparent, envelope = Odd)]
        Otherwise(Published),
    }

    let file = File::with(FORMAT_2);
    file.fails(
        &Twice::catalog(),
        &[Update],
        Breaking,
        "/error/code was code and is now absent or code",
    );
    file.passes(&Published::catalog().in_envelope::<apifault::envelope::OAuth>(), AcceptBreaking);
    assert!(!file.text().contains("needed"));
}

fn with_the_codes_of(layer: ErrorLayer) -> Catalog {
    Published::catalog().merge(layer.catalog()).unwrap()
}

#[test]
fn a_file_of_any_format_takes_in_the_codes_of_the_layer() {
    for (text, own) in [
        (FORMAT_1, lock::Published::catalog()),
        (FORMAT_2, Published::catalog()),
        (FORMAT_3, Published::catalog()),
    ] {
        let (file, all) = (File::with(text), own.merge(ErrorLayer::new().catalog()).unwrap());
        file.fails(&all, &[Verify], Outdated, r#"new: "not_found""#);
        file.passes(&all, Update);
        file.passes(&all, Verify);
    }
}

#[test]
fn another_envelope_or_mapper_in_the_layer_breaks() {
    let file = File::missing();
    file.passes(&with_the_codes_of(ErrorLayer::new()), Update);
    for (layer, words) in [
        (ErrorLayer::new().envelope::<Problem>(), "envelope /error is gone"),
        (ErrorLayer::new().map_some_failures(|_| None::<Published>), "envelope /ok is new"),
        (ErrorLayer::new().map_failures(|_| Published::Busy(503)), r#"renamed: "not_found""#),
    ] {
        file.fails(&with_the_codes_of(layer), &[Verify, Update], Breaking, words);
    }
}
