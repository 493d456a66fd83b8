#![doc = include_str!("../README.md")]
#![warn(missing_docs, missing_debug_implementations, unreachable_pub)]

#[cfg(any(feature = "reference", feature = "openapi"))]
mod common;
#[cfg(any(feature = "reference", feature = "openapi"))]
#[doc(hidden)]
pub mod interop;
#[cfg(feature = "reference")]
pub mod lock;
#[cfg(feature = "openapi")]
pub mod openapi;
#[cfg(feature = "reference")]
pub mod reference;
#[cfg(any(feature = "reference", feature = "openapi"))]
mod terms;
