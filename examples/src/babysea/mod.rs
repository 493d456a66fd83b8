//! An image API in front of several providers: five nested enums under one code format, failover,
//! rate limits, a body limit, and a firewall that knows nothing of envelopes.

mod client;
mod errors;
pub mod grpc;
mod limits;
mod samples;
mod server;

pub use self::client::{Client, advice};
pub use self::errors::*;
pub use self::server::{Generation, app, contract, openapi};
