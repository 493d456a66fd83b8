//! What is made from a catalog: the reference, OpenAPI and the lock file.

#[cfg(feature = "aide")]
pub mod aide;
#[cfg(feature = "reference")]
pub mod lock;
#[cfg(any(feature = "reference", feature = "utoipa", feature = "aide"))]
mod markdown;
#[cfg(any(feature = "utoipa", feature = "aide"))]
mod openapi;
#[cfg(feature = "reference")]
pub mod reference;
#[cfg(feature = "utoipa")]
pub mod utoipa;
#[cfg(any(feature = "reference", feature = "utoipa", feature = "aide"))]
mod wording;
