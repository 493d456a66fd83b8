//! A job queue with a `success` flag: unfinished work is a 202, and a failed task is a 200.

mod client;
mod errors;
mod server;

pub use self::client::{Client, Finish};
pub use self::errors::{Code, Error};
pub use self::server::{app, contract, openapi};
