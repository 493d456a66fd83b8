//! What an error is: the trait, the declared table, the catalog, and the description of an envelope.

pub mod catalog;
pub(crate) mod declared;
pub mod envelope;
pub(crate) mod error;
pub mod grpc;
pub mod headers;
mod pointer;
mod provider;
mod rate_limit;
mod reading;
mod retry;
#[cfg(feature = "_retryable")]
pub(crate) mod retryable;
pub mod sources;
pub mod text;
pub(crate) mod writers;

pub use self::catalog::Catalog;
pub use self::error::ApiError;
pub use self::pointer::Pointer;
pub(crate) use self::pointer::dotted_path;
pub use self::provider::ProviderError;
pub use self::rate_limit::RateLimit;
pub use self::retry::Retry;
pub use self::writers::{Details, Headers};
pub(crate) use self::writers::{MessageWriter, json};
