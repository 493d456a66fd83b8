//! Sending an error: the current request, the log event and the hook.

mod embedded;
#[cfg(feature = "tracing")]
pub(crate) mod log;
mod reply;
#[cfg(any(feature = "tower", feature = "actix"))]
pub(crate) mod scope;

pub use self::embedded::Embedded;
pub use self::reply::Reply;
