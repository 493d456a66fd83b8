use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, actix, utoipa, aide)]
struct Error;

fn main() {}
