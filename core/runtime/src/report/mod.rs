//! Sending an error: finding the layer, and the log event.

#[cfg(feature = "tracing")]
mod backtrace;
#[cfg(feature = "tracing")]
pub(crate) mod cause;
pub(crate) mod location;
#[cfg(feature = "tracing")]
pub(crate) mod log;
#[cfg(feature = "tracing")]
mod logged;
pub(crate) mod outgoing;
#[cfg(feature = "tracing")]
pub(crate) mod summary;
