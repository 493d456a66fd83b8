//! A job queue with a `success` flag: unfinished work is a 202, and a failed task is a 200.
//!
//! Its domain is a crate of its own, `examples/task-queue`, whose sets the routes' sets hold.

mod client;
mod errors;
mod server;

pub use self::client::{Client, Finish};
pub use self::errors::Error;
pub use self::server::{app, contract, openapi};
