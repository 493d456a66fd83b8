#![doc = include_str!("../../docs/recipes.md")]

#[doc = include_str!("../../docs/monitoring.md")]
pub mod monitoring {}

/// The error type that the samples of `monitoring.md` share.
#[derive(Debug, thiserror::Error, apifault::ApiError)]
#[api(axum)]
pub enum AppError {
    #[error("internal")]
    #[api(status = 500)]
    Internal,
    #[error("query failed")]
    #[api(public_as = Internal)]
    Database(#[from] std::io::Error),
    #[error("bad count")]
    #[api(public_as = Internal)]
    Corrupt(#[from] std::num::ParseIntError),
}
