//! Sending an error in a server: the layer, written once, and a thin adapter for each framework.

#[cfg(feature = "actix")]
pub mod actix;
#[cfg(feature = "axum")]
#[path = "axum/v0_8.rs"]
pub mod axum;
#[cfg(feature = "axum07")]
#[path = "axum/v0_7.rs"]
pub mod axum07;
#[cfg(any(
    feature = "axum",
    feature = "axum07",
    feature = "actix",
    all(feature = "tower", any(feature = "openapi", feature = "reference"))
))]
mod declared_code;
mod embedded;
#[cfg(any(feature = "tower", feature = "actix"))]
pub mod layer;
mod located;
#[cfg(any(feature = "axum", feature = "axum07", feature = "actix"))]
mod only;
mod reply;
#[cfg(any(feature = "tower", feature = "reqwest", feature = "reqwest012"))]
pub(crate) mod resumed;
#[cfg(feature = "tower")]
pub mod tower;

pub use self::embedded::Embedded;
pub use self::located::{Located, Widen};
#[cfg(any(feature = "axum", feature = "axum07", feature = "actix"))]
pub(crate) use self::reply::Recipient;
pub use self::reply::Reply;
