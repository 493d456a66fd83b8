//! A completion API whose responses never say whether to retry: its client goes by the catalog.

mod client;
mod errors;
mod samples;
mod server;

pub use self::client::{Client, text_for_users};
pub use self::errors::{Code, Error};
pub use self::server::{app, contract, openapi};
