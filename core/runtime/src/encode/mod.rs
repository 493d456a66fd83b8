//! From a value to status, headers and bytes. It logs nothing and knows of no request.

pub(crate) mod example;
pub(crate) mod resolved;
pub(crate) mod response;
pub(crate) mod standard_details;
mod template;
mod writer;

pub(crate) use self::resolved::Resolved;
