use apifault::ApiError;

#[derive(Debug, ApiError)]
enum ShopError {
    #[api(status = 409)]
    SoldOut,
    #[api(public_as = SoldOut)]
    WarehouseEmpty,
}

#[apifault::utoipa::errors(ShopError(SoldOt))]
#[utoipa::path(get, path = "/")]
fn misspelt() {}

#[apifault::utoipa::errors(ShopError(SoldOut, WarehouseEmpty))]
#[utoipa::path(get, path = "/")]
fn internal() {}

#[apifault::utoipa::errors(String)]
#[utoipa::path(get, path = "/")]
fn no_error_type() {}

#[apifault::utoipa::errors(ShopError(), ShopError SoldOut)]
#[utoipa::path(get, path = "/")]
fn malformed() {}

#[derive(utoipa::OpenApi)]
#[openapi(paths(misspelt, internal, no_error_type, malformed))]
struct Api;

fn main() {}
