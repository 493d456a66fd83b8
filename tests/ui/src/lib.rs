//! Errors for the tests to nest from another crate.

include!(concat!(env!("OUT_DIR"), "/parts.rs"));

#[derive(Debug, apifault::ApiError)]
pub enum AuthError {
    #[api(status = 401)]
    Denied,
}
