#![deny(warnings)]
#![forbid(deprecated)]

use apifault::ApiError;
use apifault_ui_tests::AuthError;

#[derive(Debug, ApiError)]
#[api(status = 500)]
pub enum Error {
    Auth(AuthError),
    Boxed { source: Box<dyn ApiError> },
    Io(std::io::Error),
    /// No item has the id {id}.
    #[api(status = 404)]
    NoItem { id: u64 },
    #[api(code = "sold_out ")]
    SoldOut,
    #[api(code = "a\nb")]
    Broken,
}

#[derive(Debug, ApiError)]
#[api(status = 500, expose)]
pub enum OnlyServerErrors {
    Database(#[api(status)] u16),
}

#[derive(Debug, ApiError)]
#[api(expose)]
pub enum OnlyNested {
    #[api(transparent)]
    Auth(AuthError),
}

fn main() {}
