//! reqwest 0.12, with reqwest-middleware 0.4: errors that keep their body, and a middleware that
//! retries by what they mean.
//!
//! No TLS back end is switched on here: choose one in your own `reqwest` dependency.
//!
//! ```
//! # use {reqwest012 as reqwest, reqwest_middleware04 as reqwest_middleware};
//! use apifault::client::RetryPolicy;
//! use apifault::reqwest012::{RetryMiddleware, watch_redirects};
//! use reqwest::redirect::Policy;
//!
//! let http = reqwest::Client::builder().redirect(watch_redirects(Policy::default())).build()?;
//! let client = reqwest_middleware::ClientBuilder::new(http)
//!     .with(RetryMiddleware::new(RetryPolicy::new()))
//!     .build();
//! # Ok::<(), reqwest::Error>(())
//! ```
//!
//! The items here are those of `apifault::reqwest`, and their samples use that name.

// Each version compiles the one adapter, with all its modules.
#![allow(clippy::duplicate_mod)]

#[path = "adapter.rs"]
mod adapter;

use {::reqwest_middleware04 as reqwest_middleware, ::reqwest012 as reqwest};

pub use self::adapter::*;
