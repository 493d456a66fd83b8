use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, axum07)]
struct OnlyTheOtherIsOn;

#[derive(Debug, ApiError)]
#[api(status = 400, axum, axum07, utoipa, utoipa5)]
struct NeitherIsMeant;

fn main() {
    let _: axum::routing::MethodRouter = axum::routing::get(async || OnlyTheOtherIsOn);
}
