use axum::response::{IntoResponse, Response};

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/")]
async fn a_response() -> Response {
    ().into_response()
}

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/")]
async fn another_error() -> Result<impl IntoResponse, std::io::Error> {
    Ok(())
}

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/")]
async fn any_error() -> Result<(), Box<dyn apifault::ApiError>> {
    Ok(())
}

#[apifault::utoipa::errors]
#[utoipa::path(get, path = "/")]
async fn nothing() {}

fn main() {}
