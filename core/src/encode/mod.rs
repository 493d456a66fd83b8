//! From a value to status, headers and bytes. It logs nothing and knows of no request.

mod body;
mod example;
mod resolved;
pub(crate) mod response;
mod template;
mod writer;

pub(crate) use self::resolved::Resolved;
pub(crate) use self::response::Stamp;
