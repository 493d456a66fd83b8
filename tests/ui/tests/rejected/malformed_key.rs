use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    #[api(status = 404)]
    #[api(status = 410)]
    Repeated,
    #[api("E1")]
    StrayLiteral,
    #[api(retryable())]
    EmptyParentheses,
    #[api(code)]
    NoValue,
    #[api(pending = true)]
    NeedlessValue,
    #[api(code = "E2" retryable)]
    NoComma,
    #[api]
    NoList,
}

fn main() {}
