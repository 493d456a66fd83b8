//! Sending an error: what is known around it, and the log event.

#[cfg(feature = "tracing")]
mod backtrace;
#[cfg(feature = "tracing")]
pub(crate) mod cause;
#[cfg(feature = "tracing")]
pub(crate) mod log;
pub(crate) mod respond;
pub mod scope;
#[cfg(feature = "tracing")]
pub(crate) mod summary;
