//! Sending an error: the current request, the log event and the hook.

mod embedded;
#[cfg(feature = "tracing")]
pub(crate) mod log;
mod reply;
#[cfg(any(feature = "tower", feature = "actix"))]
pub(crate) mod request;
#[cfg(feature = "tracing")]
pub(crate) mod summary;

pub use self::embedded::Embedded;
#[cfg(any(feature = "axum", feature = "actix"))]
pub(crate) use self::reply::Recipient;
pub use self::reply::Reply;
