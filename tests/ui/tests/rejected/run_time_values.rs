use apifault::ApiError;

#[derive(Debug, ApiError)]
enum Error {
    NoOwnStatus(#[api(status)] u16),
    #[api(pending)]
    Pending(#[api(status)] u16),
    #[api(status = 400)]
    Twice(#[api(code)] String, #[api(code)] String),
    #[api(status = 400, type)]
    OnTheVariant(String),
    Beside(#[api(transparent)] apifault_ui_tests::AuthError, #[api(status)] u16),
}

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum WrongTypes {
    Status(#[api(status)] i32),
    Code(#[api(code)] u32),
}

fn main() {}
