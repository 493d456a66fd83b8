use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, codes_derive(FromStr))]
struct NoEnum;

#[derive(Debug, ApiError)]
#[api(status = 400, codes = Code, codes_derive(Ord))]
struct OtherTrait;

fn main() {}
