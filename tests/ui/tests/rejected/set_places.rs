use apifault::ApiError;

#[derive(Debug, ApiError)]
#[apifault::sets(FindError(NoSuchItem))]
enum BelowTheDerive {
    #[api(status = 404)]
    NoSuchItem,
}

#[apifault::sets(OfAStruct(SoldOut))]
#[derive(Debug, ApiError)]
#[api(status = 409)]
struct SoldOut;

#[apifault::sets(OfAFunction(SoldOut))]
fn main() {
    let _ = (FindError::NoSuchItem.code(), OfAStruct::catalog());
}
