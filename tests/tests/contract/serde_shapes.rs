//! A value of each of serde's shapes fits the schema that is published for it.

use std::collections::BTreeMap;

use apifault::reference::Reference;
use apifault::{ApiError, openapi};
use apifault_tests::{body_of, seeded};
use proptest::collection::{btree_map, vec};
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use serde::Serialize;
use serde_json::{Value, json};

/// The same types and test for each library. `$recursive` goes on a field that holds its own type.
macro_rules! shapes {
    ($library:ident, $schema:path, $recursive:meta) => {
        mod $library {
            use super::*;

            #[derive(Debug, Clone, Serialize, $schema)]
            pub struct Limit {
                max: u8,
                #[serde(skip_serializing_if = "Option::is_none")]
                note: Option<String>,
            }

            #[derive(Debug, Clone, Serialize, $schema)]
            #[serde(rename_all = "kebab-case")]
            pub enum Unit {
                PerDay,
                PerMonth,
            }

            #[derive(Debug, Clone, Serialize, $schema)]
            pub enum External {
                Free,
                One(Limit),
                Two(u8, bool),
                Named { unit: Unit },
            }

            #[derive(Debug, Clone, Serialize, $schema)]
            #[serde(tag = "kind")]
            pub enum Internal {
                Free,
                Daily(Limit),
                Monthly(Limit),
                Named { unit: Option<Unit> },
                Nested(Adjacent),
            }

            #[derive(Debug, Clone, Serialize, $schema)]
            #[serde(tag = "t", content = "c")]
            pub enum Adjacent {
                Free,
                One(Limit),
                Many(Vec<Unit>),
            }

            /// Each choice but the last overlaps another.
            #[derive(Debug, Clone, Serialize, $schema)]
            #[serde(untagged)]
            pub enum Untagged {
                Small(u8),
                Fraction(f64),
                Limited(Limit),
                Ranged { min: u8, max: u8 },
                Text(String),
            }

            #[derive(Debug, Clone, Serialize, $schema)]
            pub struct Chain {
                #[$recursive]
                next: Option<Box<Chain>>,
                #[$recursive]
                branches: Vec<Chain>,
            }

            #[derive(Debug, Clone, Serialize, $schema)]
            pub struct Maybe(Option<Limit>);

            #[derive(Debug, Clone, Serialize, $schema)]
            pub struct Scalars(char, i64, u128, (u8, String), [bool; 2]);

            #[derive(Debug, Clone, Serialize, $schema)]
            #[serde(deny_unknown_fields)]
            pub struct Strict {
                level: i8,
            }

            #[derive(Debug, Clone, Serialize, $schema)]
            #[serde(tag = "kind")]
            pub enum Guarded {
                Strict(Strict),
                Counts(BTreeMap<String, u8>),
            }

            #[derive(Debug, Clone, Serialize, $schema)]
            pub struct Flat {
                #[serde(flatten)]
                limit: Limit,
                #[serde(flatten)]
                quota: Internal,
                /// A comment stands beside the reference.
                maybe: Option<Maybe>,
                anything: Option<Value>,
                by_number: BTreeMap<u16, External>,
            }

            #[derive(Debug, Clone, ApiError)]
            #[api(status = 409)]
            pub enum Error {
                External(#[api(detail = "it")] External),
                Internal(#[api(detail = "it")] Internal),
                Adjacent(#[api(detail = "it")] Adjacent),
                Untagged(#[api(detail = "it")] Untagged),
                Chain(#[api(detail = "it")] Chain),
                Flat(#[api(details)] Flat),
                Scalars(#[api(detail = "it")] Scalars),
                Guarded(#[api(detail = "it")] Guarded),
            }

            fn errors() -> impl Strategy<Value = Error> {
                let limit = || {
                    (any::<u8>(), option::of("[ab]?")).prop_map(|(max, note)| Limit { max, note })
                };
                let unit = || prop_oneof![Just(Unit::PerDay), Just(Unit::PerMonth)];
                let external = || {
                    prop_oneof![
                        Just(External::Free),
                        limit().prop_map(External::One),
                        any::<(u8, bool)>().prop_map(|(a, b)| External::Two(a, b)),
                        unit().prop_map(|unit| External::Named { unit }),
                    ]
                };
                let adjacent = || {
                    prop_oneof![
                        Just(Adjacent::Free),
                        limit().prop_map(Adjacent::One),
                        vec(unit(), 0..3).prop_map(Adjacent::Many),
                    ]
                };
                let internal = || {
                    prop_oneof![
                        Just(Internal::Free),
                        limit().prop_map(Internal::Daily),
                        limit().prop_map(Internal::Monthly),
                        option::of(unit()).prop_map(|unit| Internal::Named { unit }),
                        adjacent().prop_map(Internal::Nested),
                    ]
                };
                let untagged = prop_oneof![
                    any::<u8>().prop_map(Untagged::Small),
                    (0.0..9.0).prop_map(Untagged::Fraction),
                    limit().prop_map(Untagged::Limited),
                    any::<(u8, u8)>().prop_map(|(min, max)| Untagged::Ranged { min, max }),
                    "[ab]?".prop_map(Untagged::Text),
                ];
                let end = Just(Chain { next: None, branches: Vec::new() });
                let chain = end.prop_recursive(3, 8, 2, |inner| {
                    (option::of(inner.clone().prop_map(Box::new)), vec(inner, 0..2))
                        .prop_map(|(next, branches)| Chain { next, branches })
                });
                let flat = (
                    limit(),
                    prop_oneof![Just(Internal::Free), adjacent().prop_map(Internal::Nested)],
                    option::of(option::of(limit()).prop_map(Maybe)),
                    option::of(apifault_tests::any_json()),
                    btree_map(any::<u16>(), external(), 0..3),
                )
                    .prop_map(|(limit, quota, maybe, anything, by_number)| Flat {
                        limit,
                        quota,
                        maybe,
                        anything,
                        by_number,
                    });
                prop_oneof![
                    external().prop_map(Error::External),
                    internal().prop_map(Error::Internal),
                    adjacent().prop_map(Error::Adjacent),
                    untagged.prop_map(Error::Untagged),
                    chain.prop_map(Error::Chain),
                    flat.prop_map(Error::Flat),
                    any::<(char, i64, u64, (u8, String), [bool; 2])>()
                        .prop_map(|(a, b, c, d, e)| Error::Scalars(Scalars(a, b, c.into(), d, e))),
                    any::<i8>().prop_map(|level| Error::Guarded(Guarded::Strict(Strict { level }))),
                    btree_map("[ab]", any::<u8>(), 0..3)
                        .prop_map(|all| Error::Guarded(Guarded::Counts(all))),
                ]
            }

            #[test]
            fn each_value_fits() {
                assert_each_fits(errors());
            }

            #[test]
            fn a_tagged_enum_keeps_its_tag_and_stays_a_one_of() {
                for code in ["external", "internal", "adjacent"] {
                    let schema = Error::catalog().get(code).unwrap().details()[0].schema();
                    assert!(schema["oneOf"].is_array(), "{schema}");
                }
                let reference = Reference::new("", Error::catalog());
                for typescript in [reference.to_typescript(), reference.to_typescript_client()] {
                    assert!(typescript.contains(r#"kind: "Monthly";"#), "{typescript}");
                }
            }
        }
    };
}

shapes!(by_utoipa, utoipa::ToSchema, schema(no_recursion));
shapes!(by_schemars, schemars::JsonSchema, schemars());

/// Under `oneOf`, a code with typed details cannot pass as the open choice.
fn assert_each_fits<E: ApiError>(errors: impl Strategy<Value = E>) {
    let mut spec = json!({ "paths": { "/": { "get": {} } } });
    openapi::add_to_all(&mut spec, &E::catalog()).unwrap();
    openapi::share(&mut spec, &E::catalog()).unwrap();
    openapi::use_one_of(&mut spec);
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.add_resource("urn:spec", spec).unwrap();
    let body = compiler.compile("urn:spec#/components/schemas/ErrorBody", &mut schemas).unwrap();

    let result = TestRunner::new(seeded(600)).run(&errors, |error| {
        let mut sent = body_of(&error);
        if let Err(fault) = schemas.validate(&sent, body) {
            return Err(TestCaseError::fail(format!("{sent}\n{fault:#}")));
        }
        sent["error"]["details"] = json!({ "it": [] });
        prop_assert!(schemas.validate(&sent, body).is_err(), "the details are not typed");
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
}
