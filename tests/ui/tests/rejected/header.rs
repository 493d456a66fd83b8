use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    #[api(header("x name", "a"))]
    BadName,
    #[api(header("x-name", "a\r\nb"))]
    BadValue,
    #[api(header("x-name"))]
    NoValue,
    #[api(header("Retry-After", "1"))]
    Owned,
    OwnedByField(#[api(header = "content-type")] String),
}

fn main() {}
