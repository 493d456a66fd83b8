use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 429)]
enum Error {
    #[api(retry_after = "30")]
    NoUnit,
    #[api(retry_after = "1.5s")]
    Fraction,
    #[api(retry_after = "99999999999999999999m")]
    Enormous,
}

fn main() {}
