#![deny(warnings, clippy::pedantic)]

use apifault_facade::errors::ApiError;

#[derive(Debug, ApiError)]
#[api(crate = apifault_facade::errors, codes = AppCode)]
pub enum AppError {
    #[api(status = 404, message = "No {0}.")]
    Missing(#[api(detail = "what")] &'static str),
    #[api(transparent)]
    Shared(apifault_facade::SharedError),
}

#[test]
fn codes_reach_through_a_facade_and_a_renamed_dependency() {
    use apifault_facade::SharedCode;
    use apifault_facade::errors::catalog::Code;

    assert_eq!(AppError::Missing("cake").message(), "No cake.");
    assert_eq!(AppError::catalog().len(), 2);
    assert_eq!(AppCode::from_code("signed_out"), Some(AppCode::Shared(SharedCode::SignedOut)));
}
