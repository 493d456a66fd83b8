use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(domain = "shop.example", status = 409)]
enum Shop {
    #[api(grpc = FAILED_PRECONDITON)]
    Misspelt,
    #[api(grpc = OK)]
    Success,
    SoldOut,
    #[api(code = "SOLD-OUT")]
    Twin,
}

#[derive(Debug, ApiError)]
#[api(status = 409)]
struct SoldOut;

#[derive(Debug, ApiError)]
#[api(domain = "shop.example", status = 409)]
enum Nested {
    #[api(code = "SoldOut")]
    Twin,
    #[api(transparent)]
    Inner(SoldOut),
}

#[derive(Debug, ApiError)]
#[api(status = 409)]
enum TwoMeanings {
    #[api(grpc = ABORTED)]
    SoldOut,
    #[api(transparent)]
    Inner(SoldOut),
}

#[derive(Debug, ApiError)]
#[api(tonic, status = 400)]
struct NoDomain;

fn main() {}
