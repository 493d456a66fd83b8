//! A chat API that OpenAI's SDKs can call: pointers to the field at fault, structured details,
//! internal codes, idempotency keys and an error in mid-stream.

mod client;
mod errors;
mod idempotency;
mod samples;
mod server;

pub use self::client::Client;
pub use self::errors::{Code, Error};
pub use self::server::{app, contract, openapi};
