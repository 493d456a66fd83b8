//! What the catalog, the examples and the reference know of details.

#![expect(dead_code, reason = "only the catalogs are used")]

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use apifault::reference::Reference;
use apifault::validation::Violations;
use apifault::{ApiError, Catalog, Pointer};
use serde::Serialize;
use serde_json::{Value, json};

fn listed(catalog: &Catalog, code: &str) -> Vec<String> {
    let details = catalog.get(code).unwrap().details().into_iter().map(|detail| {
        let mark = if detail.is_optional() { "?" } else { "" };
        format!("{}{mark}: {}", detail.key().unwrap_or("*"), detail.json_type())
    });
    details.collect()
}

#[derive(Debug, Serialize)]
struct Opaque;

#[derive(Debug, Serialize, utoipa::ToSchema)]
struct Plan {
    seats: u32,
    tier: Tier,
}

#[derive(Debug, Serialize, utoipa::ToSchema)]
enum Tier {
    Free,
    Paid,
}

#[derive(Debug, Serialize, schemars::JsonSchema)]
struct Tree {
    leaves: Vec<Tree>,
}

type Maybe = Option<Vec<Option<u8>>>;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Typed<'a, T: std::fmt::Debug> {
    Builtin {
        #[api(detail)]
        count: &'a u64,
        #[api(detail = "share")]
        ratio: Option<f32>,
        #[api(detail)]
        names: HashSet<Cow<'a, str>>,
        #[api(detail)]
        flags: BTreeMap<String, Box<[bool]>>,
        #[api(detail)]
        aliased: Maybe,
        #[api(detail)]
        nullable: &'a Option<Pointer>,
        #[api(param, detail)]
        errors: Violations,
        secret: String,
    },
    /// Has `types` of its own.
    #[api(help = "Pay <b>more</b> | `now`.", retry_after = "1s", header("link", "<a>"))]
    Own {
        #[api(detail)]
        opaque: Vec<Opaque>,
        #[api(detail)]
        plans: Vec<Plan>,
        #[api(detail)]
        tree: Tree,
        #[api(detail)]
        generic: Option<T>,
    },
    Whole(#[api(details)] Vec<&'a str>),
}

#[test]
fn each_entry_knows_its_keys_and_their_types() {
    let catalog = Typed::<u8>::catalog();
    assert_eq!(
        listed(&catalog, "builtin"),
        [
            "count: integer",
            "share?: number",
            "names: list<string>",
            "flags: map<list<boolean>>",
            "aliased?: list<integer | null>",
            "nullable: string | null",
            "errors: list<{pointer: string, code: string, message: string}>",
        ]
    );
    assert_eq!(
        listed(&catalog, "own"),
        ["opaque: list<any>", "plans: list<any>", "tree: any", "generic?: any"]
    );
    assert_eq!(listed(&catalog, "whole"), ["*: list<string>"]);
}

#[test]
fn a_users_type_has_its_librarys_schema_or_none() {
    let details = Typed::<u8>::catalog().get("own").unwrap().details();
    assert_eq!(details[0].schema(), json!({ "type": "array", "items": {} }));
    assert_eq!(details[1].schema()["items"]["properties"]["tier"]["enum"], json!(["Free", "Paid"]));
    assert_eq!(
        details[2].schema()["properties"]["leaves"],
        json!({ "type": "array", "items": {} })
    );
}

#[test]
fn a_schema_from_schemars_reaches_the_pages_the_spec_the_clients_and_the_lock() {
    #[derive(Debug, Serialize, schemars::JsonSchema)]
    struct Quota {
        seats_left: u64,
    }

    #[derive(Debug, ApiError)]
    #[api(status = 402)]
    struct Full(#[api(detail = "quota")] Quota);

    let mut spec = json!({ "paths": { "/": { "get": {} } } });
    apifault::openapi::add_to_all(&mut spec, &Full::catalog()).unwrap();
    apifault::openapi::share(&mut spec, &Full::catalog()).unwrap();
    let details = &spec["components"]["schemas"]["FullError"]["properties"]["details"];
    assert_eq!(details["properties"]["quota"]["properties"]["seats_left"]["format"], "int64");

    let lock = crate::lock::File::missing();
    lock.passes(&Full::catalog(), apifault::lock::Mode::Update);
    let reference = Reference::new("Errors", Full::catalog());
    for (text, typed) in [
        (reference.to_markdown(), "`quota` (object)"),
        (reference.to_typescript_client(), "seats_left: number;"),
        (reference.to_python(), r#""seats_left": int"#),
        (lock.text(), "/quota/seats_left"),
    ] {
        assert!(text.contains(typed), "{typed} in {}", &text[text.len().saturating_sub(2000)..]);
    }
}

#[test]
fn an_example_shows_details_and_param() {
    let example = |code| {
        let text = Typed::<u8>::catalog().get(code).unwrap().example();
        serde_json::from_str::<Value>(&text).unwrap()["error"].take()
    };
    assert_eq!(example("builtin")["param"], "/field");
    assert_eq!(example("builtin")["details"]["flags"], json!({ "key": [true] }));
    assert_eq!(example("own")["details"]["plans"], json!([{ "seats": 1, "tier": {} }]));
    assert_eq!(example("whole")["details"], json!(["string"]));
}

#[test]
fn the_example_of_a_conditional_code_is_not_retryable() {
    #[derive(Debug, ApiError)]
    #[api(status = 503, retry_after = "30s")]
    struct Busy(#[api(retryable)] Option<bool>);

    assert!(Busy(None).is_retryable());
    let example = Busy::catalog().get("busy").unwrap().example();
    assert!(example.contains(r#""retryable":false"#), "{example}");
}

#[derive(Debug, ApiError)]
enum Inner {
    #[api(status = 409)]
    Taken {
        #[api(detail)]
        id: u32,
        #[api(detail)]
        name: String,
    },
    #[api(same_as = Taken)]
    AlsoTaken(#[api(detail = "id")] f64, #[api(detail = "since")] u64),
    #[api(status = 503)]
    Busy(#[api(detail = "load")] u8),
    #[api(public_as = Busy)]
    PoolEmpty(u8),
}

#[derive(Debug, ApiError)]
struct Middle(#[api(transparent)] Inner, #[api(detail = "shard")] u8);

#[derive(Debug, ApiError)]
struct Outer(#[api(transparent)] Middle, #[api(detail = "region")] Option<Box<str>>);

#[test]
fn details_cover_every_variant_that_sends_the_code_and_every_wrapper() {
    assert_eq!(
        listed(&Inner::catalog(), "taken"),
        ["id: number", "name?: string", "since?: integer"]
    );
    assert_eq!(
        listed(&Outer::catalog(), "busy"),
        ["load?: integer", "shard: integer", "region?: string"]
    );
    let example = Outer::catalog().get("busy").unwrap().example();
    assert!(example.contains(r#""details":{"load":1,"shard":1,"region":"string"}"#), "{example}");
}

#[test]
fn every_format_shows_help_details_and_headers_as_text() {
    let reference = Reference::new("Errors", Typed::<u8>::catalog());
    let pages = [
        (
            reference.to_markdown(),
            [
                r"Pay &lt;b&gt;more&lt;/b&gt; \| \`now\`.",
                "`tree` (object)",
                "`retry-after`, `retry-after-ms`, `link`",
            ],
        ),
        (
            reference.to_html(),
            [
                "Pay &lt;b&gt;more&lt;/b&gt; | `now`.",
                "<code>generic</code> (any, optional)",
                "<code>link</code>",
            ],
        ),
        (
            reference.to_typescript(),
            [
                r#"help: "Pay <b>more</b> | `now`.""#,
                r#"tier: "Free" | "Paid";"#,
                "retry-after-ms, link",
            ],
        ),
    ];
    for (page, facts) in pages {
        assert!(facts.iter().all(|fact| page.contains(fact)) && !page.contains("secret"), "{page}");
    }
    let own = serde_json::from_str::<Value>(&reference.to_json()).unwrap()["errors"][1].take();
    assert_eq!(own["help"], "Pay <b>more</b> | `now`.");
    assert_eq!(own["headers"], json!(["retry-after", "retry-after-ms", "link"]));
    assert_eq!(
        own["details"][3],
        json!({ "key": "generic", "optional": true, "type": "any", "schema": {} })
    );
}

#[test]
fn text_cannot_leave_a_typescript_string_or_comment() {
    #[derive(Debug, ApiError)]
    #[doc = "@ts-nocheck\u{2028}alert(1)"]
    #[api(code = "a\"b", status = 400, help = "c\nalert(2)")]
    struct Awkward(#[api(detail = "d-\"e")] u8);

    let module = Reference::new("f\nalert(3)", Awkward::catalog()).to_typescript();
    for text in [
        "// ts-nocheck alert(1)",
        r#"code: "a\"b";"#,
        r#""c\nalert(2)""#,
        r#""d-\"e": number;"#,
        "// f alert(3)",
    ] {
        assert!(module.contains(text), "{text} in {module}");
    }
}

#[test]
fn a_type_that_utoipa_cannot_walk_still_has_a_reference_and_a_spec() {
    #[derive(Debug, Serialize, utoipa::ToSchema)]
    struct Chain {
        links: Vec<Chain>,
    }

    #[derive(Debug, ApiError)]
    #[api(status = 400)]
    struct Tangled(#[api(detail = "chain")] Chain);

    let reference = Reference::new("Errors", Tangled::catalog());
    let spec = json!(apifault::utoipa::responses(&Tangled::catalog())).to_string();
    for page in [reference.to_markdown(), reference.to_html(), reference.to_json(), spec] {
        assert!(page.contains("links"), "{page}");
    }
}
