//! What is made from a catalog: the reference, TypeScript, OpenAPI and the lock file.

#[cfg(feature = "aide")]
pub mod aide;
#[cfg(any(feature = "reference", feature = "openapi"))]
mod common;
#[cfg(feature = "reference")]
pub mod lock;
#[cfg(feature = "openapi")]
pub mod openapi;
#[cfg(feature = "reference")]
pub mod reference;
#[cfg(feature = "utoipa")]
pub mod utoipa;
