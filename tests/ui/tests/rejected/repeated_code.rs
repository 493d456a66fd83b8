use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    #[api(code = "E1")]
    First,
    #[api(code = "E1")]
    Second,
    NotFound,
    #[api(code = "not_found")]
    Missing,
}

fn main() {}
