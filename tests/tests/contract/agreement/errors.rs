//! One error type with many kinds of details, and seeded values of it.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use apifault::validation::{Violation, Violations};
use apifault::{ApiError, Pointer, ProviderError};
use apifault_tests::{any_json, any_text};
use proptest::collection::{btree_map, hash_map, vec};
use proptest::option;
use proptest::prelude::*;
use serde::Serialize;
use serde_json::Value;

#[derive(Debug, Clone, Serialize, utoipa::ToSchema)]
pub struct Plan {
    name: String,
    seats: u64,
    note: Option<String>,
    by_shelf: HashMap<u32, bool>,
}

#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
#[serde(tag = "kind")]
pub enum Limit {
    Seats { left: u32 },
    Regions { by_id: BTreeMap<u16, String> },
}

#[derive(Debug, Clone, ApiError)]
#[api(domain = "shop.example")]
pub enum Error {
    #[api(code = "404", status = 404, type = "missing")]
    CodeIsTheStatus,
    #[api(code = "a.b#C", status = 409, message = "{0}")]
    CodeLooksQualified(String),
    #[api(pending, retry_after = "1500ms")]
    Packing,
    #[api(status = 400)]
    Plain {
        #[api(detail)]
        id: u64,
        #[api(detail)]
        retry_after: u8,
        #[api(detail)]
        balance: Option<i64>,
        #[api(detail)]
        pair: (bool, String),
        #[api(detail)]
        took: Duration,
    },
    #[api(same_as = Plain)]
    Twin(#[api(detail = "more")] Vec<Option<String>>),
    #[api(status = 422)]
    Invalid(#[api(param, detail = "faults")] Violations),
    #[api(status = 402)]
    Struct(#[api(details)] Plan),
    #[api(status = 403)]
    Map(#[api(details)] BTreeMap<String, u32>),
    #[api(status = 429, retryable)]
    Nested(#[api(detail = "limits")] Vec<Limit>, #[api(detail = "plan")] Option<Plan>),
    #[api(status = 502)]
    Passed(#[api(status)] u16, #[api(detail = "upstream")] Value),
    #[api(status = 503)]
    AllFailed(#[api(provider_errors)] Vec<ProviderError>),
}

/// One value of each variant.
pub fn errors() -> impl Strategy<Value = Vec<Error>> {
    let plan = || {
        (
            any_text(),
            any::<u64>(),
            option::of(any_text()),
            hash_map(any::<u32>(), any::<bool>(), 1..3),
        )
            .prop_map(|(name, seats, note, by_shelf)| Plan { name, seats, note, by_shelf })
    };
    let limit = prop_oneof![
        any::<u32>().prop_map(|left| Limit::Seats { left }),
        btree_map(any::<u16>(), any_text(), 1..3).prop_map(|by_id| Limit::Regions { by_id }),
    ];
    let plain = (any::<(u64, u8, Option<i64>, bool, u32)>(), any_text()).prop_map(
        |((id, retry_after, balance, flag, millis), text)| Error::Plain {
            id,
            retry_after,
            balance,
            pair: (flag, text),
            took: Duration::from_millis(millis.into()),
        },
    );
    let invalid = any_text().prop_map(|key| {
        let fault = Violation::new(Pointer::root().join(key), "required", "It is missing.");
        Error::Invalid([fault].into_iter().collect())
    });
    vec![
        Just(Error::CodeIsTheStatus).boxed(),
        any_text().prop_map(Error::CodeLooksQualified).boxed(),
        Just(Error::Packing).boxed(),
        plain.boxed(),
        vec(option::of(any_text()), 0..3).prop_map(Error::Twin).boxed(),
        invalid.boxed(),
        plan().prop_map(Error::Struct).boxed(),
        btree_map("code|message|shelf|x[a-z]", any::<u32>(), 1..4).prop_map(Error::Map).boxed(),
        (vec(limit, 0..3), option::of(plan()))
            .prop_map(|(limits, plan)| Error::Nested(limits, plan))
            .boxed(),
        (400..600_u16, any_json()).prop_map(|(status, body)| Error::Passed(status, body)).boxed(),
        any_text()
            .prop_map(|why| Error::AllFailed(vec![ProviderError::new("north", "down", why)]))
            .boxed(),
    ]
}
