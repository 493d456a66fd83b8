//! The layer, written once, and a thin adapter for each framework.

#[cfg(feature = "actix")]
pub mod actix;
#[cfg(feature = "axum")]
pub mod axum;
#[cfg(any(feature = "tower", feature = "actix"))]
pub mod layer;
#[cfg(any(feature = "axum", feature = "actix"))]
mod only;
#[cfg(any(feature = "tower", feature = "reqwest"))]
pub(crate) mod resumed;
#[cfg(feature = "tower")]
pub mod tower;
