//! The derive's output must raise no lint.

#![deny(warnings, missing_docs, rust_2018_idioms, unused_qualifications, unused_results)]
#![deny(clippy::pedantic)]
#![forbid(unsafe_code)]

#[path = "../accepted/mod.rs"]
pub mod accepted;
