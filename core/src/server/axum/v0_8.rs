//! axum 0.8: `#[api(axum)]` makes an error a response, and these impls do the rest.
//!
//! ```
//! use std::time::Duration;
//!
//! use apifault::{ApiError, RateLimit};
//! use axum::{Router, routing::get};
//!
//! #[derive(Debug, ApiError)]
//! #[api(axum, status = 404)]
//! struct NotFound;
//!
//! async fn show() -> Result<(RateLimit, &'static str), NotFound> {
//!     Ok((RateLimit::resetting_in(60, 59, Duration::from_secs(60)), "found"))
//! }
//!
//! let app: Router = Router::new().route("/", get(show)).layer(apifault::layer::ErrorLayer::new());
//! ```

mod adapter;

use ::axum;

pub use self::adapter::*;
