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

pub struct Account;

impl apifault_facade::errors::Rejects for Account {
    type Error = apifault_facade::SharedError;
}

#[apifault_facade::errors::utoipa::errors(crate = apifault_facade::errors, AppError(Missing))]
#[utoipa::path(get, path = "/listed", responses((status = 404, description = "Not here.")))]
pub fn listed(_: Account) {}

/// # Errors
///
/// Always.
#[apifault_facade::errors::utoipa::errors(crate = apifault_facade::errors)]
#[utoipa::path(get, path = "/returned")]
pub fn returned() -> Result<impl Sized, AppError> {
    Err::<(), _>(AppError::Missing("cake"))
}

#[test]
fn a_handlers_errors_reach_through_a_facade() {
    #[derive(utoipa::OpenApi)]
    #[openapi(paths(listed, returned))]
    struct Api;

    for item in <Api as utoipa::OpenApi>::openapi().paths.paths.into_values() {
        assert!(item.get.unwrap().responses.responses.keys().eq(["401", "404"]));
    }
}

#[test]
fn codes_reach_through_a_facade_and_a_renamed_dependency() {
    use apifault_facade::SharedCode;
    use apifault_facade::errors::catalog::Code;

    assert_eq!(AppError::Missing("cake").message(), "No cake.");
    assert_eq!(AppError::catalog().len(), 2);
    assert_eq!(AppCode::from_code("signed_out"), Some(AppCode::Shared(SharedCode::SignedOut)));
}
