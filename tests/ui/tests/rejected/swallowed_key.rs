use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(axmu, code_format = "E#")]
enum Error {
    #[api(code = "E1" status = 404)]
    AfterValue,
    #[api(status = 404 code = "E2")]
    BeforeCode,
    #[api(code = "E3", retryable status = 404)]
    AfterWord,
    #[api(code = "E4", retryable_if = |e| e.count < 3, status = 404)]
    AfterClosure,
}

fn main() {
    let _: axum::Router = axum::Router::new().route("/", axum::routing::get(async || Error::AfterWord));
}
