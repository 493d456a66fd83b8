#![deny(warnings, clippy::pedantic)]

pub use faults as errors;

#[derive(Debug, faults::ApiError)]
#[api(crate = faults, codes = SharedCode)]
pub enum SharedError {
    #[api(status = 401)]
    SignedOut,
}
