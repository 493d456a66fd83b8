//! Sending an error: the current request, the log event and the hook.

#[cfg(feature = "tracing")]
mod backtrace;
#[cfg(feature = "tracing")]
pub(crate) mod cause;
mod embedded;
pub(crate) mod located;
#[cfg(feature = "tracing")]
pub(crate) mod log;
#[cfg(feature = "tracing")]
pub(crate) mod one_line;
mod reply;
#[cfg(any(feature = "tower", feature = "actix"))]
pub(crate) mod request;
#[cfg(feature = "tracing")]
pub(crate) mod summary;

pub use self::embedded::Embedded;
pub use self::located::Located;
#[cfg(any(feature = "axum", feature = "actix"))]
pub(crate) use self::reply::Recipient;
pub use self::reply::Reply;
