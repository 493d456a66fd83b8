use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(axum, codes = Code)]
enum Error {
    #[api(status = 4040)]
    NotFound,
}

#[derive(Debug, ApiError)]
#[api(axum, transparent, codes = OuterCode)]
struct Outer(Error);

async fn first() -> Result<(), Error> {
    Err(Error::NotFound)
}

async fn second() -> Result<(), Outer> {
    let _ = (Error::NotFound.code(), Error::catalog(), OuterCode::Outer(Code::NotFound));
    Err(Outer(Error::NotFound))
}

pub fn app() -> axum::Router {
    axum::Router::new().route("/", axum::routing::get(first).post(second))
}

fn main() {}
