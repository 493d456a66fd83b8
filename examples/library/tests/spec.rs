//! Each route's spec lists exactly the codes that its handler can return.

use std::collections::BTreeSet;

use apifault::ApiError;
use library::error::{Error, NoCard, Result};

fn one_of_each_variant() -> [Error; 5] {
    [
        Error::NoBook { id: 7 },
        Error::Database(sqlx::Error::PoolClosed),
        Error::Duplicate(sqlx::Error::PoolClosed),
        Error::Busy,
        Error::Auth(NoCard),
    ]
}

#[track_caller]
fn check<In, Out, Set>(_handler: impl AsyncFn(In) -> Result<Out, Set>, expected: &[&str])
where
    Set: ApiError + TryFrom<Error>,
{
    let mut operation = serde_json::json!({});
    apifault::openapi::add_to_operation(&mut operation, &Set::catalog()).unwrap();
    let responses = operation["responses"].as_object().unwrap().values();
    let examples = responses.map(|response| &response["content"]["application/json"]["examples"]);
    let listed: BTreeSet<_> =
        examples.flat_map(|all| all.as_object().unwrap().keys().cloned()).collect();

    let possible = one_of_each_variant().into_iter().filter_map(|error| Set::try_from(error).ok());
    assert_eq!(listed, possible.map(|error| error.code().to_owned()).collect());
    assert_eq!(Vec::from_iter(listed), expected);
}

#[test]
fn each_route_lists_what_its_handler_can_return() {
    check(async |(pool, id)| library::show(pool, id).await, &["busy", "internal", "no_book"]);
    check(
        async |(pool, title)| library::add(pool, title).await,
        &["busy", "duplicate", "internal"],
    );
    check(library::loans, &["no_card"]);
    check(library::back_up, &["busy", "internal"]);
}
