use apifault::ApiError;

#[apifault::sets(
    Misspelt(NoSuchItme),
    Unknown(Zebra, ..Giraffe),
    MisspeltSet(..Mispelt),
    Confused(Misspelt, ..SoldOut),
    Empty(),
    Twice(SoldOut, SoldOut),
    Twice(NoSuchItem),
    ShopError(SoldOut),
    Itself(..Itself, SoldOut),
    First(..Second),
    Second(..First, SoldOut),
    Qualified(ShopError::SoldOut),
    NoList,
    #[derive(Clone)]
    Derived(SoldOut),
)]
#[derive(Debug, ApiError)]
enum ShopError {
    #[api(status = 404)]
    NoSuchItem,
    #[api(status = 409)]
    SoldOut,
}

#[apifault::sets]
#[derive(Debug, ApiError)]
enum WithoutSets {}

fn uses_them(error: Misspelt, _: Empty, _: NoList) -> Result<(), MisspeltSet> {
    let Misspelt::NoSuchItem = error;
    let _ = (First::SoldOut.code(), ShopError::from(Confused::SoldOut));
    Err(error)?
}

fn main() {}
