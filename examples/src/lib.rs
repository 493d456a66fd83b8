//! Four services whose errors are modelled on published references, each with its client.
//!
//! The codes, statuses and retry flags are those APIs' own. The routes and all wording are not.

pub mod anthropic;
pub mod babysea;
pub mod beatra;
pub mod bluefly;
mod connection;
mod credentials;
mod pages;
pub mod queue;
mod service;

pub use crate::connection::ClientError;
pub use crate::service::{Service, listen, spawn};
