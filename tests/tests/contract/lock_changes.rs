//! Which changes of a declaration the lock calls breaking.

use apifault::envelope::{Google, OAuth, Problem};
use apifault::lock::LockErrorKind::{Breaking, Outdated};
use apifault::lock::Mode::{Update, Verify};
use apifault::reference::Reference;
use apifault::{ApiError, Catalog, ProviderError, RateLimit};
use serde::Serialize;

use crate::lock::File;

/// The catalog of one code, with these keys and fields.
macro_rules! declared {
    ($($keys:meta),* ; $($fields:tt)*) => {{
        #[derive(Debug, ApiError)]
        #[api(code = "refused", status = 400, $($keys),*)]
        struct Refused { $($fields)* }
        Refused::catalog()
    }};
}

macro_rules! detail {
    ($type:ty) => { declared!(; #[api(detail)] value: $type) };
}

/// A struct with a schema from utoipa, one with a schema from schemars, and one without any.
macro_rules! own_types {
    ($by_utoipa:ident $by_schemars:ident $without:ident $($shape:tt)+) => {
        #[derive(Debug, Serialize, utoipa::ToSchema)]
        struct $by_utoipa $($shape)+
        #[derive(Debug, Serialize, schemars::JsonSchema)]
        struct $by_schemars $($shape)+
        #[derive(Debug, Serialize)]
        struct $without $($shape)+
    };
}

own_types!(Id IdBySchemars BareId (u64););
own_types!(Name NameBySchemars BareName (String););
own_types!(Plan PlanBySchemars BarePlan { seats: u32, note: Option<String>, tags: Vec<bool> });
own_types!(Wider WiderBySchemars BareWider { seats: u64, note: Option<String>, tags: Vec<bool> });
own_types!(Renamed RenamedBySchemars BareRenamed { places: u32, note: Option<String>, tags: Vec<bool> });

fn locked(catalog: &Catalog) -> File {
    let file = File::missing();
    file.passes(catalog, Update);
    file
}

fn plan_as_fields() -> Catalog {
    declared!(; #[api(detail)] seats: u32, #[api(detail)] note: Option<String>, #[api(detail)] tags: Vec<bool>)
}

#[test]
fn these_break_clients() {
    let plain = || declared!(;);
    let cases = [
        (
            declared!(envelope = Problem, docs_url = "https://a.example/{code}";),
            declared!(envelope = Problem, docs_url = "https://b.example/{code}";),
            "problem type was https://a.example/refused",
        ),
        (
            declared!(envelope = Problem;),
            declared!(envelope = Problem, docs_url = "https://b.example/{code}";),
            "problem type was about:blank",
        ),
        (
            declared!(envelope = Google, domain = "a.example";),
            declared!(envelope = Google, domain = "b.example";),
            "domain was a.example",
        ),
        (declared!(; #[api(param)] at: String), plain(), "param is gone"),
        (
            declared!(; #[api(provider_errors)] all: Vec<ProviderError>),
            plain(),
            "provider_errors is gone",
        ),
        (declared!(header("x-shelf", "1");), plain(), "header x-shelf is gone"),
        (declared!(; #[api(header = "x-shelf")] shelf: u8), plain(), "header x-shelf is gone"),
        (declared!(; #[api(rate_limit)] limit: RateLimit), plain(), "rate limit is gone"),
        (plain(), declared!(; #[api(status)] status: u16), "the status now varies"),
        (plain(), declared!(; #[api(code)] code: String), "the code now varies"),
        (detail!((u8, String)), detail!((String, u8)), "/value/0 was u8 and is now string"),
        (detail!(Vec<(u8, u8)>), detail!(Vec<(u8,)>), "/value/*/1 is gone"),
        (detail!((u8, u8)), detail!((u8, u8, u8)), "/value/2 is new"),
        (detail!(u8), detail!(u16), "was u8 and is now u16"),
        (detail!(u64), detail!(i64), "was u64 and is now i64"),
        (detail!(i32), detail!(u32), "was i32 and is now u32"),
        (detail!(u32), detail!(Id), "was u32 and is now own u64"),
        (detail!(u64), detail!(Name), "was u64 and is now own string"),
        (detail!(u64), detail!(serde_json::Value), "was u64 and is now any"),
        (detail!(BareId), detail!(Option<BareId>), "is now optional"),
        (detail!(Plan), detail!(Renamed), "/value/seats is gone"),
        (detail!(PlanBySchemars), detail!(RenamedBySchemars), "/value/seats is gone"),
        (detail!(Plan), detail!(Wider), "/value/seats was own u8..u32 and is now own u64"),
        (detail!(PlanBySchemars), detail!(WiderBySchemars), "/value/seats was own u8..u32"),
        (plan_as_fields(), declared!(; #[api(details)] all: Option<Plan>), "is now optional"),
    ];
    for (before, after, words) in cases {
        locked(&before).fails(&after, &[Verify, Update], Breaking, words);
    }
}

#[test]
fn these_send_the_same_and_pass() {
    let cases = [
        (detail!(u64), detail!(Id)),
        (detail!(u64), detail!(IdBySchemars)),
        (detail!(u64), detail!(usize)),
        (detail!(String), detail!(Name)),
        (detail!(String), detail!(NameBySchemars)),
        (plan_as_fields(), declared!(; #[api(details)] all: Plan)),
        (plan_as_fields(), declared!(; #[api(details)] all: PlanBySchemars)),
        (declared!(envelope = OAuth;), declared!(envelope = OAuth, r#type = "renamed";)),
        (
            declared!(envelope = OAuth; #[api(param)] never_sent: String),
            declared!(envelope = OAuth;),
        ),
    ];
    for (before, after) in cases {
        locked(&before).passes(&after, Verify);
        locked(&after).passes(&before, Verify);
    }
}

#[test]
fn these_ask_only_for_an_update() {
    let cases = [
        (detail!(u64), detail!(u32), "was u64 and is now u32"),
        (declared!(;), declared!(; #[api(param)] at: String), "param is new"),
        (declared!(; #[api(status)] status: u16), declared!(;), "no longer varies"),
        (detail!(u64), detail!(BareId), "was u64 and is now a type without a schema"),
        (detail!(String), detail!(BareName), "was string and is now a type without a schema"),
        (plan_as_fields(), declared!(; #[api(details)] all: BarePlan), "a type without a schema"),
    ];
    for (before, after, words) in cases {
        let file = locked(&before);
        file.fails(&after, &[Verify], Outdated, words);
        file.passes(&after, Update);
        file.passes(&after, Verify);
    }
}

/// To the catalog, a type whose feature is off is a type without a schema.
#[test]
fn a_file_does_not_flip_with_the_features() {
    // Without a schema, no change can be seen.
    for changed in [detail!(BareWider), detail!(BareRenamed)] {
        locked(&detail!(Plan)).passes(&changed, Verify);
    }
    let ways = [detail!(BarePlan), detail!(Plan), detail!(PlanBySchemars)];
    for first in &ways {
        let file = locked(first);
        ways.iter().for_each(|other| file.passes(other, Verify));
        file.passes(&ways[1], Update);
        let with_the_schema = file.text();
        for other in &ways {
            file.passes(other, Update);
            assert_eq!(file.text(), with_the_schema);
        }
        file.fails(&detail!(Renamed), &[Verify], Breaking, "/value/seats is gone");
    }
}

/// docs/lock.md states this limit, and the way around it.
#[test]
#[expect(dead_code, reason = "only the schemas are used")]
fn a_variant_inside_the_details_is_not_locked_but_is_in_the_typescript() {
    #[derive(Debug, Serialize, utoipa::ToSchema)]
    enum Two {
        Free,
        Paid,
    }
    #[derive(Debug, Serialize, utoipa::ToSchema)]
    enum One {
        Free,
    }
    let (before, after) = (detail!(Two), detail!(One));
    locked(&before).passes(&after, Verify);
    let has_paid = |catalog| Reference::new("", catalog).to_typescript().contains(r#""Paid""#);
    assert_eq!([before, after].map(has_paid), [true, false]);
}
