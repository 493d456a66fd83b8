//! What the trait's methods write a value's message, details and headers into.

mod details;
mod headers;
pub mod json;
#[allow(missing_debug_implementations, reason = "only generated code sees it")]
mod message;

pub use self::details::Details;
pub use self::headers::Headers;
pub(crate) use self::message::MessageWriter;
