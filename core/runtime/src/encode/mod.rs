//! From a value to status, headers and bytes. It logs nothing and knows of no request.

mod example;
#[cfg(feature = "tonic-server")]
pub(crate) mod grpc;
mod resolved;
pub(crate) mod response;
mod standard_details;
mod template;
mod writer;

pub(crate) use self::resolved::Resolved;
pub(crate) use self::response::ResponseOptions;
