use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, actix, aide)]
struct Error;

fn main() {}
