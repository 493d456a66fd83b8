use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, envelope = "problem", rename_all = "SCREAMING_SNAKE_CASE")]
enum Error {
    #[api(rename = "gone")]
    Renamed(#[api(rename = "itemId")] u64, #[api(flatten)] u64),
    #[api(flatten)]
    Flattened(apifault_ui_tests::AuthError),
}

fn main() {}
