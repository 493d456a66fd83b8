//! Sending an error in a server: the layer, written once, and a thin adapter for each framework.

#[cfg(feature = "actix")]
pub mod actix;
#[cfg(feature = "axum")]
pub mod axum;
mod embedded;
#[cfg(any(feature = "tower", feature = "actix"))]
pub mod layer;
mod located;
#[cfg(any(feature = "axum", feature = "actix"))]
mod only;
mod reply;
#[cfg(any(feature = "tower", feature = "reqwest"))]
pub(crate) mod resumed;
#[cfg(feature = "tower")]
pub mod tower;

pub use self::embedded::Embedded;
pub use self::located::{Located, Widen};
#[cfg(any(feature = "axum", feature = "actix"))]
pub(crate) use self::reply::Recipient;
pub use self::reply::Reply;
