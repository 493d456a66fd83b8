//! reqwest 0.13: errors that keep their body, and a middleware that retries by what they mean.
//!
//! No TLS back end is switched on here: choose one in your own `reqwest` dependency.
//!
//! ```no_run
//! use apifault::client::RetryPolicy;
//! use apifault::reqwest::{ResponseExt, RetryMiddleware, send, watch_redirects};
//! use reqwest::redirect::Policy;
//!
//! # async fn example() -> Result<(), Box<dyn std::error::Error>> {
//! let url = "http://127.0.0.1:3000/items/1";
//! let once = reqwest::get(url).await?.error_for_api().await?;
//!
//! let http = reqwest::Client::builder().redirect(watch_redirects(Policy::default())).build()?;
//! let client = reqwest_middleware::ClientBuilder::new(http)
//!     .with(RetryMiddleware::new(RetryPolicy::new()))
//!     .build();
//! let with_retries = send(client.get(url)).await?;
//! # Ok(())
//! # }
//! ```

#[path = "adapter.rs"]
mod adapter;

use {::reqwest, ::reqwest_middleware};

pub use self::adapter::*;
