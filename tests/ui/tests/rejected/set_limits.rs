use std::fmt;

use apifault::ApiError;

#[apifault::sets(FindError(NoSuchItem), OrderError(NoSuchItem, SoldOut))]
#[derive(Debug, ApiError)]
#[api(status = 409)]
enum ShopError {
    NoSuchItem,
    SoldOut,
}

fn names_another_variant() -> FindError {
    FindError::SoldOut
}

fn narrows(order: Result<(), OrderError>) -> Result<(), FindError> {
    Ok(order?)
}

fn widens_without_the_dots(find: Result<(), FindError>) -> Result<(), OrderError> {
    Ok(find?)
}

#[apifault::sets(Shown(Slow))]
#[derive(Debug, ApiError)]
enum ByHand {
    #[api(status = 408)]
    Slow,
}

impl fmt::Display for ByHand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("slow")
    }
}

#[apifault::sets(Sourced(Slow))]
#[derive(Debug, ApiError)]
enum BothByHand {
    #[api(status = 408)]
    Slow,
}

impl fmt::Display for BothByHand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("slow")
    }
}

impl std::error::Error for BothByHand {}

trait Store<K> {
    type Error: fmt::Debug;
}

#[apifault::sets(WithoutKey(Db))]
#[derive(Debug, ApiError)]
#[api(status = 500)]
enum Generic<K, S: Store<K>> {
    Db(S::Error),
    Missing(K),
}

fn main() {}
