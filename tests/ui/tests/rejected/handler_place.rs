#[utoipa::path(get, path = "/")]
#[apifault::utoipa::errors]
fn below() {}

#[apifault::utoipa::errors]
struct NoHandler;

#[derive(Debug, apifault::ApiError)]
enum Unfinished {
    NoStatus,
}

#[apifault::utoipa::errors(Unfinished(NoStatus))]
#[utoipa::path(get, path = "/")]
fn adds_no_second_error() {}

#[derive(utoipa::OpenApi)]
#[openapi(paths(below))]
struct Api;

fn main() {}
